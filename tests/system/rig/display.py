# SPDX-License-Identifier: GPL-2.0-only
"""A simulated display that is plugged into the guest."""

import contextlib
import re
from pathlib import PurePath
from typing import Any

from .agent import Process
from .buses import BUSES
from .guest import Guest
from .qemu import SLOTS
from .sim import Sim
from .wait import wait_until

TWINS = "/sys/module/smartlcd/parameters/twins"


class Display:
    """Paths are the guest's, as strings, and None for what the display does not have.

    wire:     options of an I2C or SPI controller: see ../bridge/main.c
    attach:   further arguments of "smartlcdctl attach" on a serial bus; False not to run it
    load:     False leaves loading the bus driver to udev or to the test
    splash:   True leaves the boot splash on the glass, which otherwise starts out black
    settings: the simulator's
    """

    def __init__(self, guest: Guest, model: str, bus: str, wire: dict[str, int] | None = None,
                 attach: str | bool = "", load: bool = True, splash: bool = False,
                 **settings: Any) -> None:
        self.guest = guest
        self.model = model
        self.bus = bus
        self.sysfs: str | None = None
        self.attach: Process | None = None
        self._attach_arguments = attach
        self._load = load
        self._splash = splash
        self._connected = False
        self.slot = next((slot for slot in range(SLOTS) if slot not in guest.slots), None)
        assert self.slot is not None, f"the guest has room for {SLOTS} displays"
        kind, options = BUSES[bus]
        self.wire = kind(guest, self.slot, **options, **(wire or {}))
        if self.slot:
            settings.setdefault("serial", f"SIM{self.slot:05}")
        self._load_driver()
        self.sim = Sim(model, self.wire.sim_bus, **settings)
        with contextlib.ExitStack() as stack:
            stack.callback(self.sim.close)
            self.wire.open(self.sim.path)
            stack.pop_all()
        guest.slots[self.slot] = self

    def __repr__(self) -> str:
        return f"<{self.model} on {self.bus} at {self.sysfs}>"

    def _load_driver(self) -> None:
        if self._load:
            self.guest.load(self.wire.module)

    def connect(self, wait: bool = True) -> None:
        """Let the guest find the display; with wait, until the driver and udev are done."""
        self._connected = True
        self.wire.connect(self.model)
        if self.tty and self._attach_arguments is not False:
            self.attach = self.guest.start(
                f"smartlcdctl attach {self.tty} --model {self.model} {self._attach_arguments}")
        if wait:
            self.wait_ready()

    def find(self) -> str | None:
        """The class device that is behind this display's wire now, ready or not."""
        for path in self.guest.glob("/sys/class/smartlcd/smartlcd*", resolve=True):
            if self.wire.anchor in path:
                return f"/sys/class/smartlcd/{PurePath(path).name}"
        return None

    def _ready(self) -> bool:
        if self.attach and self.attach.status is not None:
            raise RuntimeError(f"attaching failed: {self.attach!r}")
        self.sysfs = self.find()
        return bool(self.sysfs) and self.read("state") == "ready"

    def wait_ready(self) -> None:
        """Also for after a test has made the driver bind anew, since the names may change."""
        wait_until(self._ready, f"the driver to take {self.model} on {self.bus}")
        if not self._splash:
            self._end_splash()
        self.guest.settle()

    def _end_splash(self) -> None:
        """One black pixel does it. udev may be replacing the frame buffer meanwhile."""
        with contextlib.suppress(OSError):
            if fb := self.fb:
                self.guest.put(fb, bytes(4))
            elif self.guest.kernel.lacks("FB_DEVICE"):
                self.guest.run(["paint", self.card], input="keep\n")

    def draw(self, pixels: bytes) -> None:
        """Leave these XRGB pixels on the glass, through the card if there is no /dev/fbN."""
        if fb := self.fb:
            self.guest.put(fb, pixels)
        else:
            self.guest.put("/tmp/drawing", pixels)
            self.guest.run(["paint", self.card], check=True, input="flip /tmp/drawing\nkeep\n")

    def unplug(self) -> None:
        """Pull the cable, and wait until the driver has let go."""
        self._connected = False
        self.sim.unplug()
        self.wire.disconnect()
        if self.attach:
            self.attach.stop()
            self.attach = None
        wait_until(lambda: not self.find(), f"{self!r} to go")

    def replug(self, wait: bool = True) -> None:
        """Plug the cable back in, after pulling it if it was in."""
        if self._connected:
            self.unplug()
        self._load_driver()
        self.sim.plug()
        self.connect(wait)

    def close(self) -> None:
        """Unplug, end the simulator and free the slot."""
        try:
            if self._connected:
                self.unplug()
            self.wire.close()
        finally:
            del self.guest.slots[self.slot]
            self.sim.close()

    def read(self, attribute: str) -> str:
        return self.guest.read(f"{self.sysfs}/{attribute}")

    def write(self, attribute: str, value: object) -> None:
        self.guest.write(f"{self.sysfs}/{attribute}", value)

    def _node(self, directory: str, pattern: str) -> str | None:
        found = self.guest.glob(pattern)
        return f"{directory}/{PurePath(found[0]).name}" if found else None

    def _input(self, absolute: bool) -> str | None:
        for path in self.guest.glob(f"{self.sysfs}/{{,input/}}input[0-9]*"):
            if (self.guest.read(f"{path}/capabilities/abs") != "0") == absolute and \
                    self.guest.read(f"{path}/capabilities/key") != "0":
                return self._node("/dev/input", f"{path}/event*")
        return None

    @property
    def name(self) -> str:
        return PurePath(self.sysfs).name

    @property
    def dev(self) -> str:
        return f"/dev/{self.name}"

    @property
    def card(self) -> str | None:
        return self._node("/dev/dri", f"{self.sysfs}/{{,drm/}}card[0-9]*")

    @property
    def fb(self) -> str | None:
        return self._node("/dev", f"{self.sysfs}/{{,graphics/}}fb[0-9]*")

    @property
    def keypad(self) -> str | None:
        return self._input(absolute=False)

    @property
    def touch(self) -> str | None:
        return self._input(absolute=True)

    @property
    def watchdog(self) -> str | None:
        return self._node("/dev", f"{self.sysfs}/{{,watchdog/}}watchdog[0-9]*")

    @property
    def hwmon(self) -> list[str]:
        """The chips' directories, in the order of their registration."""
        found = self.guest.glob(f"{self.sysfs}/{{,hwmon/}}hwmon[0-9]*")
        return sorted((f"/sys/class/hwmon/{PurePath(path).name}" for path in found),
                      key=lambda path: (len(path), path))

    @property
    def tty(self) -> str | None:
        return getattr(self.wire, "tty", None)


def tidy(guest: Guest, allowed_violations: list[str]) -> list[str]:
    """Put the guest back as it was, and return what went wrong during the test."""
    displays = list(guest.slots.values())
    problems = [f"{display!r} violation: {text}" for display in displays
                for text in display.sim.violations()
                if not any(re.search(pattern, text) for pattern in allowed_violations)]
    guest.stop_processes()
    for display in displays:
        display.close()
    with contextlib.suppress(FileNotFoundError):
        if guest.read(TWINS):
            guest.write(TWINS, "\n")
            guest.sh("rm -f /etc/modprobe.d/smartlcd-twins.conf")
    guest.write("/dev/tty1", "\033[2J\033[H")  # or the next display starts out with this text
    if complaints := guest.complaints():
        problems += [f"kernel: {text}" for text in complaints]
        problems += ["", "The whole kernel log:", *guest.log()[-200:]]
    guest.forget_log()
    return problems
