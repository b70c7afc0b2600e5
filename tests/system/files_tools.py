# SPDX-License-Identifier: GPL-2.0-only
"""What the file tests share.

A new model is a subclass of Volume, and it or a new bus is a row of TARGETS.

PYTEST_DONT_REWRITE: tests import this before it is loaded as a plugin.
"""

import binascii
import contextlib
import json
import random
import signal

import pytest

from rig import wait_until

STATE = "/var/lib/smartlcd"
OUTSIDER = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"]
MEMBER = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--groups=smartlcd"]
MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def noise(size, seed=0):
    return random.Random(f"{size} {seed}").randbytes(size)


def packet(kind, data=b""):
    """A Crystalfontz packet."""
    body = bytes([kind, len(data)]) + bytes(data)
    crc = binascii.crc_hqx(body.translate(MIRRORED), 0xFFFF) ^ 0xFFFF
    return body + crc.to_bytes(2, "big").translate(MIRRORED)


class Volume:
    """One volume of a simulated Crystalfontz module, as the simulator has it."""

    OPEN, SEEK, READ, WRITE = "39/0", "39/1", "39/2", "39/3"
    settings = {"fbscabs": 1}

    def __init__(self, sim, directory, prefix):
        self.sim = sim
        self.directory = directory
        self.prefix = prefix

    def name(self, word):
        """The remote name, as smartlcdctl prints it, of the file that a test calls word."""
        return self.prefix + word

    def path(self, word):
        return self.sim.storage / self.directory / word

    def content(self, word):
        """None if there is no such file."""
        return self.path(word).read_bytes() if self.path(word).exists() else None

    def store(self, word, data):
        """Put a file there behind the host's back."""
        self.path(word).parent.mkdir(parents=True, exist_ok=True)
        self.path(word).write_bytes(data)

    def count(self, command):
        return self.sim.status()["commands"].get(command, 0)

    def eject(self):
        self.sim.set(card="absent")

    def limit(self, kib):
        self.sim.set(**{f"{self.directory}_kib": kib})

    @contextlib.contextmanager
    def slowed(self):
        """Make a megabyte take half a minute on USB."""
        self.sim.set(pace=30, patience=30)
        yield
        self.sim.set(pace=0)

    @contextlib.contextmanager
    def held(self, command, nth, start):
        """Call start(), and lose every reply to command from the nth until the block ends."""
        faults = self.sim.counters()["faults"]
        self.sim.command(f"fault lose {command} nth={nth} count=100000")
        process = start()
        wait_until(lambda: self.sim.counters()["faults"] > faults, f"{command} number {nth}")
        yield process
        self.sim.command("fault clear")


# model, bus, the kind of volume, and its arguments
TARGETS = {
    "cfa835": ("cfa835", "usb", Volume, "card", ""),
    "cfa039a0": ("cfa039a0", "usb", Volume, "flash", "a:/"),
    "cfa039a0-card": ("cfa039a0", "usb", Volume, "card", "b:/"),
    "cfa835-serial": ("cfa835", "serial", Volume, "card", ""),
    "cfa835-spi": ("cfa835", "spi", Volume, "card", ""),
    "cfa039a0-i2c": ("cfa039a0", "i2c", Volume, "flash", "a:/"),
}
MODELS = ["cfa835", "cfa039a0"]


def on(*targets):
    """Run a test for these rows of TARGETS instead of the first."""
    return pytest.mark.parametrize("files", targets, indirect=True)


class Files:
    """A display, smartlcdd, and a directory for local files."""

    def __init__(self, guest, plug, shared, target):
        model, bus, kind, *arguments = TARGETS[target]
        self.guest = guest
        self.local = shared
        self.display = plug(model, bus, **kind.settings)
        self.sim = self.display.sim
        self.volume = kind(self.sim, *arguments)
        self.id = f"{model}-{self.display.read('serial')}"
        self.state = f"{STATE}/{self.id}"
        self.daemon = None

    def start_daemon(self):
        self.daemon = self.guest.start(["smartlcdd"])
        self.daemon.wait_for("listening")

    def wait_for_idle_daemon(self):
        """A thread looks for a manifest at the start, and may do so after "listening"."""
        wait_until(lambda: len(self.guest.glob(f"/proc/{self.daemon.pid}/task/*")) == 1,
                   "the daemon's threads to end")

    def file(self, name, data):
        path = self.local / name
        path.write_bytes(data)
        return path

    def start(self, *arguments):
        return self.guest.start(["smartlcdctl", *arguments])

    def ctl(self, *arguments, status=0, prefix=(), **options):
        __tracebackhide__ = True
        result = self.guest.run([*prefix, "smartlcdctl", *arguments], **options)
        assert result.status == status, f"{result!r}\n{self.daemon!r}"
        return result

    def json(self, *arguments, **options):
        """Every line of the output."""
        lines = self.ctl("--json", *arguments, **options).stdout.splitlines()
        return [json.loads(line) for line in lines]

    def put(self, word, data, **options):
        return self.ctl("put", self.file("up", data), self.volume.name(word), **options)

    def start_put(self, word, data):
        return self.start("put", self.file("up", data), self.volume.name(word))

    def get(self, word, **options):
        return self.ctl("get", self.volume.name(word), "-", **options).data

    def journal(self):
        return self.guest.glob(f"{self.state}/journal*")

    def write_manifest(self, data, name=None):
        self.guest.sh(["mkdir", "-p", "/etc/smartlcd"])
        self.guest.put(f"/etc/smartlcd/{name or self.id}.manifest", data)


@pytest.fixture
def files(request, guest, plug, shared):
    files = Files(guest, plug, shared, getattr(request, "param", MODELS[0]))
    files.start_daemon()
    yield files
    files.daemon.stop(signal.SIGKILL)
    guest.sh(f"rm -rf {STATE} /run/smartlcd /etc/smartlcd/*.manifest")
