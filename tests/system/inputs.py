# SPDX-License-Identifier: GPL-2.0-only
"""Input devices, as evtest sees them."""

import re
import signal

from rig import wait_until

CRYSTALFONTZ_KEYS = {"up": "KEY_UP", "down": "KEY_DOWN", "left": "KEY_LEFT", "right": "KEY_RIGHT",
                     "enter": "KEY_ENTER", "exit": "KEY_ESC"}


class Evtest:
    def __init__(self, guest, device):
        self.process = guest.start(["evtest", "--grab", device])
        self.header = self.process.wait_for(r"(?s)(.*)Testing")[1]
        # It says so before it grabs the device, and sleeps only after that.
        wait_until(lambda: ") S " in guest.read(f"/proc/{self.process.pid}/stat"), "the grab")

    def events(self, prefix=""):
        """Each as (name, value), without autorepeats."""
        found = re.findall(r"code \d+ \((\w+)\), value (-?\w+)\n", self.process.stdout)
        return [(name, int(value, 16 if name == "MSC_SCAN" else 10)) for name, value in found
                if name.startswith(prefix) and not (name.startswith("KEY") and value == "2")]

    def stop(self):
        """It misses a SIGTERM that comes just before it waits for the next event."""
        self.process.stop(signal.SIGKILL)

    def held(self):
        """Whether any key or finger is down."""
        return any(dict(self.events("KEY") + self.events("BTN")).values())

    def wait_for(self, events, prefix="KEY"):
        __tracebackhide__ = True

        def arrived():
            assert self.events(prefix) == events, self.events(prefix)
            return True
        wait_until(arrived)


def taps(names):
    return [(name, value) for name in names for value in (1, 0)]


def check_keys(display, keys=CRYSTALFONTZ_KEYS):
    """Tap every key, and see each go down and up."""
    evtest = Evtest(display.guest, display.keypad)
    # A few at a time, as evdev's buffer is small.
    for count, key in enumerate(keys, 1):
        display.sim.key(key)
        if count % 6 == 0 or count == len(keys):
            evtest.wait_for(taps(list(keys.values())[:count]))
    evtest.stop()
    return evtest
