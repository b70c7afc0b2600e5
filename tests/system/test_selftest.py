# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdctl selftest, with an owner who answers by looking at the simulated glass."""

import itertools
import json
import re
import signal
import string
import struct
import zlib

import numpy as np
import pytest

import glass
from cooling import board
from rig import wait_until

pytestmark = pytest.mark.without_udev

CRYSTALFONTZ_KEYS = ["up", "down", "left", "right", "enter", "exit"]
REPORT = "/tmp/selftest.txt"
# How long the owner waits for a card to come right.
PATIENCE = 4


@pytest.fixture(autouse=True)
def nothing_stored(guest):
    yield
    guest.sh(f"rm -rf /etc/smartlcd/displays {REPORT}*")


def runs(line):
    """The colours along a line of pixels, each run of them once."""
    return [int(colour) for colour, _ in itertools.groupby(line)]


class Owner:
    """Looks at the glass for every answer. `stubborn` questions get one "no" regardless."""

    def __init__(self, display, keys=CRYSTALFONTZ_KEYS, fan=False, store=False, stubborn=None,
                 tap=lambda x, y: (x, y)):
        self.display, self.keys, self.stubborn, self.tap = display, keys, stubborn, tap
        self.answers = {"May fan": fan, "Use the quirks": store, "Did you": True}
        self.white = {"cfa835": 0xf0, "cfa039a0": 0xffff, "glk": 0xff}.get(display.model, 0xffffff)

    def look(self):
        seen = self.display.sim.glass()
        pixels = np.frombuffer(seen.data, "u1").reshape(seen.height, seen.width, -1).astype(int)
        order = pixels[:, :, ::-1] if seen.format == "rgb888" else pixels
        return sum(order[:, :, byte] << 8 * byte for byte in range(order.shape[2])) & self.white

    def marks(self):
        """What differs from the background."""
        pixels = self.look()
        return pixels != pixels[2, 2]

    def bars(self):
        pixels = self.look()
        if pixels[2, 2] == self.white:
            pixels = pixels ^ self.white
        inside = {"cfa835": list(range(0x10, 0x100, 0x10)), "glk": [0xff, 0] * 3 + [0xff],
                  "cfa039a0": [0xf800, 0x07e0, 0x001f, 0xffff],
                  "pdscreen": [0xff0000, 0xff00, 0xff, 0xffffff]}[self.display.model]
        rows = {tuple(runs(row)) for row in np.unique(pixels, axis=0)}
        return rows == {(self.white,), (self.white, 0, self.white),
                        (self.white, 0, *inside, 0, self.white)}

    def triangle(self, growth):
        """One solid shape, each row of it wider than the last by `growth`."""
        marks = self.marks()
        rows = np.flatnonzero(marks.any(axis=1))
        return len(rows) > 30 and all(
            np.ptp(np.flatnonzero(marks[y])) + 1 == marks[y].sum() == 1 + growth * (y - rows[0])
            for y in rows)

    def glow(self):
        red, _, blue = np.moveaxis(glass.to_rgb(self.display.model, self.display.sim.glass().data),
                                   2, 0)
        return np.abs(blue - red - np.linspace(-243, 243, red.shape[1])).max() < 40

    def square(self):
        ys, xs = np.nonzero(self.marks())
        if len(xs) and np.ptp(xs) == np.ptp(ys) and len(xs) == (np.ptp(xs) + 1) ** 2:
            return int(xs.mean()), int(ys.mean())
        return None

    @staticmethod
    def comes_true(condition):
        try:
            return wait_until(condition, timeout=PATIENCE)
        except AssertionError:
            return False

    def answer(self, question):
        if self.stubborn and self.stubborn in question:
            self.stubborn = None
            return False
        if "thin frame" in question:
            return self.comes_true(self.bars)
        if "a glow" in question:
            return self.comes_true(self.glow)
        if "whole triangle" in question:
            return self.comes_true(lambda: self.triangle(2))
        if "smooth slope" in question:
            return self.triangle(1)
        if "lighter" in question:
            return self.look()[0, 0] > self.look()[2, 2]
        return next(answer for words, answer in self.answers.items() if words in question)

    def react(self, process, prompt):
        if prompt.startswith("Press each"):
            for count, key in enumerate(self.keys, 1):
                self.display.sim.key(key)
                process.wait_for(f"^  {count} of ")
            if len(self.keys) < int(prompt.split()[4]):
                process.write("\n")
        elif prompt.startswith("Tap"):
            self.display.sim.command("touch", 0, "down", *self.tap(*wait_until(self.square)))
            self.display.sim.command("touch", 0, "up")
        else:
            process.write("yes\n" if self.answer(prompt) else "no\n")

    def run(self, status=0):
        """Returns the JSON, after checking that the module is as it was."""
        display = self.display
        process = display.guest.start(f"smartlcdctl --json selftest --report {REPORT}", stdin=True)

        def prompts():
            return re.findall(r"(?m)^> (.*?)(?: \[yes/no/skip\]|go on\.)", process.stderr)

        def moved_on():
            assert process.status is not None or len(prompts()) > done, process.stderr
            return True
        done = 0
        while wait_until(moved_on) and process.status is None:
            self.react(process, prompts()[done])
            done += 1
        assert process.status == status, process.stderr
        assert display.sim.counters()["nv_writes"] == 0
        self.result = json.loads(process.stdout)
        assert display.read("quirks").split() == self.result["quirks"] * self.result["stored"]
        return self

    def having(self, result):
        return {name for name, check in self.result["checks"].items() if check["result"] == result}

    def detail(self, name):
        return self.result["checks"][name]["detail"]


def test_cfa835_as_assumed(guest, plug):
    display = plug(fbscabs=1)
    picture = glass.patches(display, 1)
    glass.show(display, picture)
    guest.sh("smartlcdctl send fans 0 100 100 100 40")
    fans = board(display)["fans"]
    guest.put(REPORT, b"my notes")
    owner = Owner(display, fan=True).run()
    assert guest.read(f"{REPORT}.~1~") == "my notes"
    assert owner.having("ok") == set(owner.result["checks"]) >= {
        "usb-id", "throughput", "error-packets", "fan-response", "rle-escape", "rle-runs", "greys",
        "picture", "polarity", "keys", "exit-release"}
    assert not owner.result["quirks"] and not owner.result["invert"]
    assert board(display)["fans"] == fans
    report = guest.read(REPORT)
    assert display.read("version") in report and "223b:0005" in report and "bytes/s" in report
    glass.wait_for(display, picture)


@pytest.mark.without_udev(False)
def test_cfa835_other_readings(guest, plug):
    display = plug("cfa835", "i2c", fbscabs=1, typos=1, short_errors=1, responsiveness_bit=3,
                   rle_escape=4, image_ack="before", greys=32, polarity="inverted", idle_byte=0)
    owner = Owner(display, fan=True, store=True).run()
    assert owner.having("differs") == {"error-packets", "reply-12", "fan-response", "rle-escape",
                                       "greys", "polarity"}
    assert owner.result["quirks"] == ["fan-response-bit3"] and owner.result["invert"]
    display.replug()
    assert display.read("quirks") == "fan-response-bit3"


def test_cfa039a0_as_assumed_but_for_a_dead_key_and_mirrored_touch(plug):
    display = plug("cfa039a0")
    owner = Owner(display, CRYSTALFONTZ_KEYS[1:], tap=lambda x, y: (x, 127 - y)).run(status=1)
    assert owner.having("failed") == {"keys", "touch-left", "touch-right"}
    assert owner.detail("keys").endswith(": up") and not owner.having("differs")
    assert owner.having("ok") >= {"object-ids", "mono-padding", "mono-order", "picture", "png"}


@pytest.mark.allow_violations("42/3")
def test_cfa039a0_other_readings(plug):
    display = plug("cfa039a0", rgb565="big", mono_order="lsb", mono_padding=0, typos=1,
                   refuse="stream", z_ties="older", touch_reports="changed")
    owner = Owner(display).run()
    assert owner.having("differs") == {"reply-12", "reply-40/30", "reply-43/3", "mono-padding",
                                       "mono-order", "picture"}
    assert owner.result["quirks"] == ["rgb565-big-endian"] and not owner.result["stored"]
    assert owner.having("ok") >= {"png", "scroll", "touch-left", "touch-right"}


def test_glk_as_assumed(plug):
    display = plug("glk", "serial")
    owner = Owner(display, string.ascii_uppercase[:25]).run()
    assert owner.having("ok") == set(owner.result["checks"]) >= {"bitmap", "scroll", "keys"}
    assert owner.detail("scroll-rule") == "a positive move goes down and right; the fill is clear"
    # The measurement takes two; the rest are the driver's, for the card.
    assert display.sim.status()["commands"]["89"] > 2


def test_glt_other_readings(plug):
    display = plug("glk", "serial", type=0x7a, scroll_x="left", scroll_y="up", scroll_fill="wrap",
                   read_screen="bytes")
    owner = Owner(display, stubborn="whole triangle").run()
    assert owner.having("differs") == {"read-screen", "scroll"}
    assert owner.detail("scroll-rule") == "a positive move goes up and left; the fill is wrap"
    assert owner.result["quirks"] == ["no-scroll"] and "touch-right" in owner.having("ok")


def store_media(display, entries_beyond_n, crc):
    """One file of four bytes."""
    header = struct.pack("<III", 1 - entries_beyond_n, 24, 4 << 28 | 4)
    image = b"".join(part + struct.pack("<I", crc(part)) for part in (header, b"FN\0\0"))
    (display.sim.storage / "flash.bin").write_bytes(b"\xff" * 4096 + image)


def stm32_crc(data):
    mirrored = bytes(int(f"{byte:08b}"[::-1], 2) for byte in data)
    return int(f"{zlib.crc32(mirrored) ^ 0xffffffff:032b}"[::-1], 2)


def test_pdscreen_as_assumed(plug):
    display = plug("pdscreen", "serial")
    store_media(display, 1, zlib.crc32)
    owner = Owner(display).run()
    assert owner.having("ok") == set(owner.result["checks"]) >= {
        "fill-name", "show-pic", "crc", "media-header", "picture", "jpeg", "scroll", "touch-right"}
    assert display.sim.status()["commands"]["layer_copy"]


@pytest.mark.allow_violations("fill_rect2")
def test_pdscreen_other_readings(plug):
    display = plug("pdscreen", "serial", crc="stm32", show_pic_answers=1, header_entries="n",
                   names="other", overlap="forward")
    store_media(display, 0, stm32_crc)
    owner = Owner(display, store=True).run()
    assert owner.having("differs") == {"fill-name", "show-pic", "crc", "media-header"}
    assert owner.result["quirks"] == ["fill-rect"] and owner.result["stored"]


@pytest.mark.slow
@pytest.mark.allow_log("command 40 failed")
@pytest.mark.parametrize("model, settings", [("pdscreen", {"jpeg_refused": 1}),
                                             ("cfa039a0", {"jpeg": "dropped"})], ids=str)
def test_a_module_that_drops_jpeg_without_a_word(plug, model, settings):
    display = plug(model, "serial", **settings)
    owner = Owner(display).run()
    assert owner.having("differs") == {"jpeg"} and owner.result["quirks"] == ["no-jpeg"]
    assert display.read("rest_ms") == "250"


@pytest.mark.without_udev(False)
def test_unattended_interrupted_and_refused(guest, plug, shared):
    display = plug(rle_escape="none")
    display.write("invert", 1)
    display.write("quirks", "no-rle")
    process = guest.start(f"cd {shared} && exec smartlcdctl selftest", stdin=True)
    process.wait_for("thin frame")
    assert (display.read("invert"), display.read("quirks")) == ("0", "")
    assert process.stop(signal.SIGINT) == 130
    assert (display.read("invert"), display.read("quirks")) == ("1", "no-rle")

    assert "No change of quirks" in guest.sh(f"cd {shared} && smartlcdctl selftest --unattended")
    second, first = (path.read_text() for path in sorted(shared.iterdir()))
    assert "interrupted" in first and re.search("differs +rle-escape +none works", second)

    result = guest.run("setpriv --reuid=65534 --regid=smartlcd --clear-groups smartlcdctl selftest")
    assert result.status == 4 and "run it as root" in result.stderr
