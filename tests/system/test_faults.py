# SPDX-License-Identifier: GPL-2.0-only
"""After a fault, the driver recovers by itself."""

import contextlib

import pytest

import glass
from inputs import CRYSTALFONTZ_KEYS, check_keys
from rig import wait_until

pytestmark = [pytest.mark.any_kernel, pytest.mark.allow_log(
    "does not answer", "command \\d+ failed", "refused a command",
    "data-ready line is stuck")]

KEYS = {"cfa835": CRYSTALFONTZ_KEYS, "cfa039a0": CRYSTALFONTZ_KEYS, "glk": {"Y": "KEY_ENTER"}}


class Patient:
    """A display with a picture, a setting and, where it has one, a thermometer."""

    def __init__(self, plug, model, bus, **options):
        if model.startswith("cfa"):
            options["fbscabs"] = 1
        self.display = glass.without_console(plug(model, bus, **options))
        self.sim, self.guest = self.display.sim, self.display.guest
        self.display.write("refresh_seconds", 1)
        self.guest.write(f"/sys/class/backlight/{self.display.name}/brightness", 7)
        self.temperature = None
        if self.display.hwmon:
            self.sim.command("temp 0 0 21.5" if model.startswith("cfa") else "temp 21.5")
            self.temperature = f"{self.display.hwmon[0]}/temp1_input"
        self.seed = 0

    def change(self):
        self.seed += 1
        self.picture = glass.patches(self.display, self.seed, count=5)
        glass.write_fb(self.display, self.picture)

    def is_well(self):
        with contextlib.suppress(OSError):
            if self.temperature and (value := self.guest.read(self.temperature)) != "21500":
                pytest.fail(f"a wrong number reached hwmon: {value}")
        return (self.display.read("state") == "ready" and self.sim.module()["backlight"] == 7 and
                self.sim.glass_crc() == glass.crc(self.display, self.picture))

    def recovers_from(self, *faults):
        for fault in faults:
            self.sim.command(fault)
            self.change()
            wait_until(lambda: self.is_well() and not self.sim.status()["faults_armed"],
                       f"recovery from '{fault}'")

    def still_works(self):
        if self.display.model in KEYS:
            check_keys(self.display, KEYS[self.display.model])
        if self.temperature:
            assert wait_until(lambda: self.guest.read(self.temperature)) == "21500"


@pytest.mark.parametrize("model, bus", [
    ("cfa835", "serial"), ("cfa039a0", "i2c"), ("glk", "serial"), ("pdscreen", "serial")])
def test_damaged_bytes_and_a_silent_restart(plug, model, bus):
    patient = Patient(plug, model, bus)
    patient.recovers_from("fault drop in nth=20", "fault flip in nth=30", "fault double in nth=25",
                          "fault drop out nth=2", "fault double out nth=2", "restart silent")
    patient.still_works()


@pytest.mark.parametrize("model, bus", [("cfa835", "usb"), ("glk", "i2c-polled")])
def test_a_module_that_goes_mute_and_comes_back(plug, model, bus):
    patient = Patient(plug, model, bus)
    patient.sim.set(mute=1)
    patient.change()
    wait_until(lambda: patient.display.read("state") == "lost", "the driver to notice")
    with pytest.raises(OSError):
        patient.display.write("contrast", 1)
    patient.recovers_from("set mute=0")
    patient.still_works()


def test_wrong_replies_a_stuck_line_and_what_others_left_behind(plug):
    patient = Patient(plug, "cfa835", "spi", do=("inject in 41542b474d490d287c02",))
    patient.recovers_from("fault short 37/4", "fault long 37/4", "fault late 37/4 ms=2000",
                          "set irq=stuck", "set key_mask=0 errors=0")
    wait_until(lambda: patient.sim.module()["key_masks"] == [63, 63], "key reports")
    patient.still_works()


@pytest.mark.allow_log("cannot use fbscab")
def test_an_fbscab_that_stops_answering(guest, plug):
    display = plug("cfa835", "usb", fbscabs=2)
    display.sim.command("fbscab 0 silent")
    with pytest.raises(OSError):
        guest.read(f"{display.hwmon[0]}/temp1_input")
    assert any("the FBSCAB does not answer" in line for line in guest.log())
    assert guest.read(f"{display.hwmon[1]}/temp1_input") == "25000"
    display.sim.command("fbscab 0 answer")
    assert wait_until(lambda: guest.read(f"{display.hwmon[0]}/temp1_input")) == "25000"


def test_wrong_usb_descriptors_are_refused(guest, plug):
    for layout in "bad-union", "no-data", "no-in", "interrupt", "zero-packet":
        display = plug("cfa835", "usb", wait=False, usb_layout=layout)
        wait_until(lambda: guest.exists("/sys/bus/usb/devices/1-1:1.0"), "enumeration")
        guest.settle()
        assert not display.find() and not display.sim.counters()["bytes_in"]
        display.close()
        wait_until(lambda: not guest.exists("/sys/bus/usb/devices/1-1"), "the port to be free")
