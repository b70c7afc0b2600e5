# SPDX-License-Identifier: GPL-2.0-only
"""What the tests of udev, roles and desktops share."""

import random
import struct
import zlib
from pathlib import Path

import pytest

from rig.wait import TIMEOUT, wait_until

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "Documentation/examples"
# For whatever loads many libraries.
STARTUP = 3 * TIMEOUT


def _grey16(rng):
    level = rng.randrange(16)
    return (17 * level,) * 3, bytes([level << 4])


def _rgb565(rng):
    r, g, b = rng.randrange(32), rng.randrange(64), rng.randrange(32)
    return ((r << 3 | r >> 2, g << 2 | g >> 4, b << 3 | b >> 2),
            struct.pack("<H", r << 11 | g << 5 | b))


def _rgb888(rng):
    colour = rng.choice([b"\x12\x34\x56", b"\xfe\xdc\xba", b"\x01\xff\x80"])
    return tuple(colour), colour


# To add a model: its usual bus, and a random colour with the bytes that it has on the glass.
BUS = {"cfa835": "usb", "cfa039a0": "usb", "pdscreen": "serial"}
COLOUR = {"cfa835": _grey16, "cfa039a0": _rgb565, "pdscreen": _rgb888}
MODELS = ["cfa835", "cfa039a0"]


class Picture:
    """Noise in colours that the display can show exactly."""

    def __init__(self, display, seed=1):
        rng = random.Random(seed)
        self.display = display
        self.width, self.height = display.sim.glass()[:2]
        pairs = [COLOUR[display.model](rng) for _ in range(self.width * self.height)]
        self.rgb = [rgb for rgb, _ in pairs]
        self.glass = b"".join(data for _, data in pairs)

    def xrgb(self):
        return b"".join(bytes([b, g, r, 0]) for r, g, b in self.rgb)

    def xwd(self):
        """A version 7 window dump: 24-bit TrueColor in little-endian words, without a name."""
        size = self.width, self.height
        return struct.pack(">25I4x", 104, 7, 2, 24, *size, 0, 0, 32, 0, 32, 32, 4 * self.width, 4,
                           0xff0000, 0xff00, 0xff, 8, 256, 0, *size, 0, 0, 0) + self.xrgb()

    def wait_shown(self, *processes):
        def shown():
            if any(process.status is not None for process in processes):
                raise RuntimeError(f"ended early: {processes}")
            assert self.display.sim.glass_crc() == zlib.crc32(self.glass), processes
            return True
        wait_until(shown, "the picture on the glass", timeout=STARTUP)
        assert self.display.sim.glass().data == self.glass


def identity(display):
    return f"{display.model}-{display.read('serial')}"


def example(name, **replacements):
    """A file of the documentation, with its placeholders filled in as a reader would."""
    text = (EXAMPLES / name).read_text()
    for placeholder, value in replacements.items():
        placeholder = placeholder.replace("_", "-")
        assert placeholder in text
        text = text.replace(placeholder, value)
    return text


def properties(guest, node):
    """What udev has stored for a device node; tags are under TAGS."""
    kernel = dict(line.split("=", 1) for line in guest.read(f"{sysfs(guest, node)}/uevent").split())
    lines = guest.read(f"/run/udev/data/c{kernel['MAJOR']}:{kernel['MINOR']}").splitlines()
    found = dict(line[2:].split("=", 1) for line in lines if line.startswith("E:"))
    return {**found, "TAGS": {line[2:] for line in lines if line.startswith("Q:")}}


def sysfs(guest, node):
    return guest.glob(f"/sys/class/*/{Path(node).name}")[0]


def set_role(display, *role):
    return display.guest.sh(["smartlcdctl", "-d", display.name, "role", *role])


def reload_udev(guest):
    """A busy udevd sometimes drops the connection before it answers."""
    wait_until(lambda: guest.run("udevadm control --reload").status == 0, "udev to reload")


def is_blank(display):
    return not any(display.sim.glass().data)


@pytest.fixture
def etc(guest):
    """etc(path, text) writes a file below /etc; afterwards those and all roles are forgotten."""
    written = []

    def write(path, text):
        path = Path("/etc", path)
        if not guest.exists(path.parent):
            guest.sh(["mkdir", "-p", path.parent])
        guest.put(path, text)
        written.append(path)
        if path.suffix == ".rules":
            reload_udev(guest)
        return path

    yield write
    guest.sh(["rm", "-rf", "/etc/smartlcd/displays", *written])
    if any(path.suffix == ".rules" or "modprobe.d" in path.parts for path in written):
        reload_udev(guest)
