# SPDX-License-Identifier: GPL-2.0-only
"""Displays that suffer faults, and what must be true of them afterwards."""

import contextlib
import itertools
import traceback
from concurrent.futures import ThreadPoolExecutor

import pytest

import glass
from inputs import Evtest
from rig import wait_until

BACKLIGHT = 7
RPM = 1500
ROWS = 32
# Arguments of "smartlcdctl attach" that spare it the search for the rate.
AT_ITS_RATE = {"cfa835": "--baud 115200", "cfa039a0": "--baud 115200", "glk": "--baud 19200",
               "pdscreen": "--baud 921600"}
MODEM_PROBE = b"AT+GMI\r~\x00\x78\xf0~ATE1 E0\r".hex()
# Each announces more bytes than follow.
HALF_A_COMMAND = {"cfa835": "287c02", "cfa039a0": "287c02", "glk": "fe640000f02855aa",
                  "pdscreen": b"show_pic_up;\0\0\0\0\xe8\x03BM".hex()}


def side_by_side(job, subjects):
    """Most of the time goes on timeouts, so let the displays sit them out together."""
    __tracebackhide__ = True
    with ThreadPoolExecutor(len(subjects)) as pool:
        errors = [pool.submit(job, subject) for subject in subjects]
    report = [f"{subject!r}\n" + "".join(traceback.format_exception(error.exception(), limit=-4))
              for subject, error in zip(subjects, errors) if error.exception()]
    if report:
        pytest.fail("\n".join(report), pytrace=False)


class WrongNumber(Exception):
    """Not an AssertionError, which wait_until() would forgive."""


class Patient:
    """A display with a picture, a setting, sensors, and a key or a finger to hold down.

    It is found as an earlier program left it: in mid-command, and with its reports off.
    """

    def __init__(self, plug, model, bus, **options):
        self.crystalfontz = model.startswith("cfa")
        leftovers = [f"inject in {MODEM_PROBE}", f"inject in {HALF_A_COMMAND[model]}"]
        if self.crystalfontz:
            options.update(fbscabs=1, reports=0, errors=0, key_mask=0)
            leftovers += ["temp 0 0 21.5", f"fan 0 0 {RPM}"]
        elif model == "glk":
            leftovers.insert(0, "inject in fe4ffe8700")
        else:
            leftovers += ["temp 21.5"]
        attach = "" if self.crystalfontz else AT_ITS_RATE[model]
        self.display = plug(model, bus, wait=False, attach=attach, do=leftovers, **options)
        self.model, self.bus = model, bus
        self.sim, self.guest = self.display.sim, self.display.guest
        self.down = False
        self.seeds = itertools.count()
        self.fault = "what it was found with"

    def __repr__(self):
        return f"{self.display!r} after {self.fault}"

    def admit(self):
        display = self.display
        display.wait_ready()
        glass.without_console(display)
        self.guest.write(f"/sys/class/backlight/{display.name}/brightness", BACKLIGHT)
        self.numbers = {f"{chip}/temp1_input": 21500 for chip in display.hwmon}
        if self.crystalfontz:
            self.numbers[f"{display.hwmon[0]}/fan1_input"] = RPM
        self.watch_input()
        assert display.read("refresh_seconds") == ("0" if self.bus == "usb" else "60")
        if self.bus != "usb":
            display.write("refresh_seconds", 1)
        self.picture = glass.blank(display)
        glass.write_fb(display, self.picture)
        self.change()
        self.recover()

    def watch_input(self):
        self.inputs = {node: Evtest(self.guest, node)
                       for node in (self.display.keypad, self.display.touch) if node}
        self.key = self.display.keypad and ("enter" if self.crystalfontz else "Y")
        self.finger = bool(self.display.touch)

    def press(self, down):
        self.down = down
        if self.key:
            self.sim.key(self.key, "down" if down else "up")
        if self.finger:
            self.sim.command("touch 0 down 50 40" if down else "touch 0 up")

    def hold(self):
        """This also shows that reports get through."""
        def held():
            # A PD.Screen does not tell the order of an up and a down, until the finger moves.
            if self.finger:
                self.sim.command("touch 0 move", next(places), 40)
            return all(evtest.held() for evtest in self.inputs.values())

        def seen():
            if self.down:
                self.press(False)
            self.press(True)
            return wait_until(held, timeout=1)
        places = itertools.cycle([51, 50])
        wait_until(seen, "a key and a finger to go down")

    def change(self):
        """Only the top rows, since a whole PD.Screen is slow to write under emulation."""
        seed = next(self.seeds)
        top = self.picture[:ROWS]
        top[:] = glass.patches(self.display, seed, count=4)[:ROWS]
        top[seed % 20:, :40][:8] = glass.noise(self.display, seed)[:8, :40]
        glass.write_fb(self.display, top)

    def sensors_answer(self):
        """An error is fine while the fault lasts; a wrong number never is."""
        answers = 0
        for path, number in self.numbers.items():
            with contextlib.suppress(OSError):
                if (value := int(self.guest.read(path))) != number:
                    raise WrongNumber(f"{path} gave {value} for {number}")
                answers += 1
        return answers == len(self.numbers)

    def recover(self):
        def is_well():
            assert self.sensors_answer(), "a sensor does not answer"
            assert self.display.read("state") == "ready"
            assert self.sim.module()["backlight"] == BACKLIGHT, "the backlight is not restored"
            assert self.sim.glass_crc() == glass.crc(self.display, self.picture), "wrong picture"
            assert not any(evtest.held() for evtest in self.inputs.values()), "a key is stuck"
            return True
        wait_until(is_well)

    def keep_busy_until(self, condition, what):
        def step():
            self.sensors_answer()
            if condition():
                return True
            self.change()
        wait_until(step, what)

    @contextlib.contextmanager
    def suffering(self, fault, cure=None):
        """A key is let go just as the fault begins, and the picture changes."""
        self.hold()
        self.fault = f"'{fault}'"
        self.sim.command(fault)
        self.press(False)
        self.change()
        yield
        if cure:
            self.sim.command(cure)
        self.recover()

    def survive(self, *faults):
        """Each of these passes by itself."""
        for fault in faults:
            with self.suffering(fault):
                self.keep_busy_until(lambda: not self.sim.status()["faults_armed"], "the fault")
