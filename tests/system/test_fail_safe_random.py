# SPDX-License-Identifier: GPL-2.0-only
"""Random requests among random faults. STEPS and SEED choose the long run.

The requests are of a CFA835's fans, watchdog, pins and lights. Among them come native commands,
lost replies, a mute module, a silent board, restarts and sleep. After each step no fan may be
slower than was asked for, the timer must run exactly when userspace believes so, and sysfs must
agree with the module. After a fault, the driver is given time to get there.
"""

import collections
import contextlib
import errno
import os
import random

import pytest

import cooling
import glass
import outages
from pins import SysfsPin
from rig import wait_until

pytestmark = [pytest.mark.without_udev, pytest.mark.allow_log(
    "does not answer", "watchdog did not stop", "cannot use fbscab")]

FULL, MANUAL, AUTO = range(3)
# The fourth fan is left to native commands.
FANS = (1, 2, 3)
# Each fault's weight. Most take seconds, so most steps have none.
FAULTS = {"none": 965, "lost_reply": 10, "lost_replies": 3, "mute": 3, "silent_board": 10,
          "restart": 6, "sleep": 3}


def percent(pwm):
    return max(1, round(pwm * 100 / 255)) if pwm else 0


def attempt(action, *arguments):
    """The errno, or 0."""
    try:
        action(*arguments)
    except OSError as error:
        return error.errno
    return 0


class Owner:
    """Makes the requests, and remembers what it may expect."""

    def __init__(self, display, pins, seed):
        self.display, self.guest, self.sim = display, display.guest, display.sim
        self.chip = cooling.Chip(display)
        self.random = random.Random(seed)
        self.faulty = False
        self.failures = 0
        self.fans = dict.fromkeys(FANS, (FULL, 255))
        self.doubtful_fans = {}
        self.watchdog = False
        self.pins = dict.fromkeys(pins, 0)
        self.levels = {f"/sys/class/backlight/{display.name}/brightness": 100,
                       f"/sys/class/leds/{display.name}::kbd_backlight/brightness": 100,
                       f"/sys/class/leds/{display.name}:multicolor:status-0/brightness": 100}
        for fan in FANS:
            self.chip[f"pwm{fan}_enable"] = FULL
        for pin in pins:
            pin.write("direction", "low")

    def succeeded(self, error):
        assert self.faulty or not error, os.strerror(error)
        self.failures += bool(error)
        return not error

    def set_fan(self):
        fan = self.random.choice([fan for fan in FANS if fan not in self.doubtful_fans] or [None])
        if not fan:
            return
        before = self.fans[fan]
        pwm = self.random.choice([0, self.random.randrange(256)])
        wanted = self.random.choice([(MANUAL, pwm)] * 4 + [(FULL, 255), (AUTO, None)])
        if wanted[0] == MANUAL:
            error = self.chip.error(f"pwm{fan}", pwm)
        else:
            error = self.chip.error(f"pwm{fan}_enable", wanted[0])
        if wanted[0] == MANUAL and before[0] == AUTO:
            assert error == errno.EBUSY
        elif self.succeeded(error):
            self.fans[fan] = wanted
        else:
            self.doubtful_fans[fan] = before, wanted

    def use_watchdog(self):
        """Open, ping and close. Without the magic letter, the timer goes on."""
        run = self.random.random() < 0.6
        if self.succeeded(attempt(self.guest.write, self.display.watchdog, "." if run else "V")):
            self.watchdog = run
        else:
            # It was not started, or only the ping has failed.
            self.watchdog &= run

    def set_pin(self):
        pin, level = self.random.choice(list(self.pins)), self.random.randrange(2)
        request = self.random.choice([("value", level), ("direction", ("low", "high")[level])])
        if self.succeeded(attempt(pin.write, *request)):
            self.pins[pin] = level

    def set_light(self):
        path = self.random.choice(list(self.levels))
        self.levels[path] = self.random.randrange(101)
        self.succeeded(attempt(self.guest.write, path, self.levels[path]))

    def send_native(self):
        """Stop the fans, change a loop, or stop the watchdog."""
        command = self.random.choice([
            [37, 1, 0, 0, 0, 0, 0], [37, 1, 0, 0, 0, 0, 0, 0, 0], [29, 0],
            [37, 8, 0, self.random.randrange(4), self.random.randrange(2)]])
        self.guest.sh(["files-device", self.display.dev, bytes(command).hex()])
        return command[0] == 29

    def request(self):
        """Whether its effect may come a little later."""
        action, = self.random.choices(
            [self.set_fan, self.use_watchdog, self.set_pin, self.set_light, self.send_native],
            [40, 18, 18, 20, 4])
        return action() or action == self.set_light

    @contextlib.contextmanager
    def fault(self, name):
        with contextlib.ExitStack() as stack:
            if name in ("lost_reply", "lost_replies"):
                self.sim.command("fault lose any", f"nth={self.random.randint(1, 3)}",
                                 f"count={1 if name == 'lost_reply' else 5}")
                stack.callback(self.sim.command, "fault clear")
            elif name == "mute":
                stack.enter_context(outages.muted(self.display))
            elif name == "silent_board":
                stack.enter_context(outages.silent_board(self.display))
            elif name == "restart":
                self.sim.command("restart silent")
            else:
                with self.guest.suspended():
                    assert self.sim.module()["watchdog"] == 0
            self.faulty = True
            yield
            self.faulty = False

    def check_fan(self, number, actual):
        mode, pwm = (int(self.chip[f"pwm{number}{name}"]) for name in ("_enable", ""))
        assert actual["auto"] == (mode == AUTO) and actual["failsafe"] == (mode == MANUAL)
        assert mode == AUTO or actual["power"] == percent(pwm)
        reported = (mode, None if mode == AUTO else pwm)
        if number not in self.doubtful_fans:
            assert reported == self.fans[number]
            return

        choices = self.doubtful_fans[number]
        assert reported in choices
        if mode == AUTO:
            assert not any(other == 255 for _, other in choices)
        else:
            assert all(pwm >= (255 if other is None else other) for _, other in choices)
        self.fans[number] = reported

    def check_safety(self, module):
        """From the module alone, since reading hwmon would make the driver put things right."""
        for number, actual in zip(FANS, module["fbscabs"][0]["fans"]):
            choices = self.doubtful_fans.get(number, [self.fans[number]])
            if actual["auto"]:
                assert any(mode == AUTO for mode, _ in choices), f"fan {number}"
            else:
                assert all(actual["power"] >= percent(255 if pwm is None else pwm)
                           for _, pwm in choices), f"fan {number} is too slow"
        assert bool(module["watchdog"]) == self.watchdog

    def check(self):
        module = self.sim.module()
        board = module["fbscabs"][0]
        self.check_safety(module)
        assert [module["gpio"][0]["high"], board["gpio"][1]["high"]] == list(self.pins.values())
        assert [module["backlight"], module["keypad_light"], module["gpio"][11]["level"]] == \
            list(self.levels.values())

        for number, actual in zip(FANS, board["fans"]):
            self.check_fan(number, actual)
        state = self.guest.read(f"/sys/class/watchdog/{self.display.watchdog[5:]}/state")
        assert (state == "active") == self.watchdog
        assert {pin: int(pin.read("value")) for pin in self.pins} == self.pins
        assert {path: int(self.guest.read(path)) for path in self.levels} == self.levels
        self.doubtful_fans.clear()
        return True

    def step(self, fault):
        if fault != "none":
            with self.fault(fault):
                for _ in range(self.random.randint(2, 5)):
                    self.request()
            wait_until(self.check)
        elif self.request():
            wait_until(self.check)
        else:
            self.check()


def run(guest, plug, seed, faults):
    display = glass.without_console(plug("cfa835", "serial", fbscabs=1, stored_power=seed % 2))
    display.write("refresh_seconds", 2)
    display.write("use_watchdog", 1)
    guest.sh(f"wdctl --settimeout 255 {display.watchdog}")
    # A restart is then at its most harmful: it stops every fan.
    guest.sh("smartlcdctl send fans 0 0 0 0 0 && smartlcdctl set --yes save")
    with SysfsPin(guest, display.name, 0) as one, \
            SysfsPin(guest, cooling.Chip(display)["name"], 1) as other:
        owner = Owner(display, [one, other], seed)
        wait_until(owner.check)
        for number, fault in enumerate(faults):
            try:
                owner.step(fault)
            except (AssertionError, OSError) as error:
                raise AssertionError(f"seed {seed}, step {number}, fault {fault}") from error
    guest.write(display.watchdog, "V")
    assert display.sim.counters()["host_resets"] == 0
    assert owner.failures, "no fault has made a request fail"
    print(f"{dict(collections.Counter(faults))}; {owner.failures} requests failed")


def test_every_fault_twice(guest, plug):
    faults = 2 * list(FAULTS) + 150 * ["none"]
    random.Random(1).shuffle(faults)
    run(guest, plug, 1, faults)


@pytest.mark.slow
@pytest.mark.endurance
def test_a_long_run(guest, plug):
    seed, steps = int(os.environ.get("SEED", 2)), int(os.environ.get("STEPS", 10000))
    run(guest, plug, seed, random.Random(seed).choices(list(FAULTS), FAULTS.values(), k=steps))
