# SPDX-License-Identifier: GPL-2.0-only
"""What the file tests of the GLK and the PD.Screen share: their files have numbers.

It is imported before it is loaded as a plugin, hence PYTEST_DONT_REWRITE.
"""

import io
import re
import signal

import pytest

from files_tools import STATE, Files
from rig import wait_until

QUIET_LOG = pytest.mark.allow_log("does not answer", "not answering", "timed out")


def slow(*values):
    """A case that only varies another, left to make test-slow."""
    return pytest.param(*values, marks=pytest.mark.slow)


def encode(image, kind):
    data = io.BytesIO()
    image.save(data, kind)
    return data.getvalue()


class Numbered(Files):
    """A subclass has MODEL, and content(), which reads the simulator's storage."""

    def __init__(self, guest, plug, shared, bus, **settings):
        self.guest = guest
        self.local = shared
        self.display = plug(self.MODEL, bus, patience=30, **settings)
        self.sim = self.display.sim
        self.volume = self
        self.state = f"{STATE}/{self.MODEL}-{self.display.read('serial')}"
        self.start_daemon()

    def name(self, word):
        return str(word)

    def count(self, command):
        return self.sim.status()["commands"].get(str(command), 0)

    def listing(self):
        [result] = self.json("ls")
        assert result["complete"]
        return [(file["name"], file["size"]) for file in result["files"]]

    def free(self):
        [[volume]] = [result["volumes"] for result in self.json("df")]
        return volume["available"]

    def peak_memory(self):
        status = self.guest.read(f"/proc/{self.daemon.pid}/status")
        return int(re.search(r"VmHWM:\s*(\d+) kB", status)[1])

    def strike(self, fault, start):
        """Arm a fault, call start(), and return its result when the fault has struck."""
        faults = self.sim.counters()["faults"]
        self.sim.command(f"fault {fault}")
        process = start()
        wait_until(lambda: self.sim.counters()["faults"] > faults, fault)
        return process

    def pull_cable(self, command, nth, start):
        """Return what the process that start() gives has to say. The cable stays out."""
        process = self.strike(f"unplug {command} nth={nth}", start)
        self.display.unplug()
        assert process.wait() in (1, 3), process
        return process.stderr

    def kill_daemon(self, command, nth, start):
        process = self.strike(f"lose {command} nth={nth} count=0", start)
        self.daemon.stop(signal.SIGKILL)
        self.sim.command("fault clear")
        assert process.wait() == 10, process

    def wait_for_console(self):
        glass = self.sim.glass_crc()
        self.guest.write("/dev/tty0", "still here\n")
        wait_until(lambda: self.sim.glass_crc() != glass, "the console to go on")

    def settle(self):
        wait_until(lambda: not self.journal(), "the journal to be settled")

    def rescued(self):
        return self.guest.glob(f"{self.state}/rescued/*")


@pytest.fixture
def connect(guest, plug, shared):
    """connect(kind, bus, **settings) plugs in a display and starts smartlcdd."""
    made = []

    def connect(kind, bus, **settings):
        made.append(kind(guest, plug, shared, bus, **settings))
        return made[-1]
    yield connect
    for files in made:
        files.daemon.stop(signal.SIGKILL)
    guest.sh(f"rm -rf {STATE} /run/smartlcd")
