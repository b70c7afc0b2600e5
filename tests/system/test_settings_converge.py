# SPDX-License-Identifier: GPL-2.0-only
"""Lights, contrast and pins that are set while the module cannot be reached."""

import contextlib

import pytest

import cooling
import glass
import outages
from pins import SysfsPin
from rig import wait_until
from rig.systemd import Systemd

pytestmark = [pytest.mark.without_udev, pytest.mark.allow_log("does not answer")]


def try_to_set_levels(display):
    for path, level in [(f"/sys/class/backlight/{display.name}/brightness", 42),
                        (f"{display.sysfs}/contrast", 99)]:
        with contextlib.suppress(OSError):
            display.guest.write(path, level)


def test_while_the_link_is_lost(guest, plug):
    display = plug()
    with SysfsPin(guest, display.name, 0) as pin:
        pin.write("direction", "high")
        with outages.lost(display):
            try_to_set_levels(display)
            guest.write(f"/sys/class/leds/{display.name}::kbd_backlight/brightness", 33)
            pin.write("value", 0)
        wait_until(lambda: display.sim.module().items() >= {
            "backlight": 42, "contrast": 99, "keypad_light": 33}.items(), "the levels")
        wait_until(lambda: not display.sim.module()["gpio"][0]["high"], "the pin")
    assert any("cannot set H1.11" in line for line in guest.log())


def test_while_the_link_is_claimed(guest, plug):
    display = plug("glk", "serial", type=0x7a)
    with SysfsPin(guest, display.name, 0) as pin:
        pin.write("direction", "high")
        with outages.calibrating(display):
            try_to_set_levels(display)
            pin.write("value", 0)
        wait_until(lambda: display.sim.module().items() >= {
            "backlight": 42, "contrast": 99, "outputs": 0}.items(), "the settings")
    assert any("cannot set GPO1" in line for line in guest.log())


def test_a_pin_of_a_silent_board(guest, plug):
    display = plug(fbscabs=1)
    with SysfsPin(guest, cooling.Chip(display)["name"], 1) as pin:
        pin.write("direction", "low")
        with outages.silent_board(display):
            pin.write("value", 1)
        wait_until(lambda: cooling.board(display)["gpio"][1]["high"], "the pin")


def test_a_request_that_fails_leaves_the_pin_undriven(guest, plug):
    display = plug()
    with SysfsPin(guest, display.name, 0) as pin:
        # The first command asks what the pin is now.
        display.sim.command("fault lose 34 nth=2 count=3")
        with pytest.raises(OSError):
            pin.write("direction", "high")
        assert not display.sim.status()["faults_armed"]
        wait_until(lambda: not display.sim.module()["gpio"][0]["user"], "the pin to be let go")


@pytest.mark.core
@pytest.mark.parametrize("model, bus", [("cfa835", "usb"), ("glk", "serial")])
def test_blanking_does_not_show_in_the_level_that_systemd_saves(guest, plug, model, bus):
    display = glass.without_console(plug(model, bus))
    backlight = f"/sys/class/backlight/{display.name}"
    guest.write(f"{backlight}/brightness", 42)
    for switch in *guest.glob(f"{display.sysfs}/fb*/blank"), f"{backlight}/bl_power":
        guest.write(switch, 4)
        wait_until(lambda: display.sim.module()["backlight"] == 0, "the light to go off")
        assert guest.read(f"{backlight}/actual_brightness") == "42"
        guest.write(switch, 0)
        wait_until(lambda: display.sim.module()["backlight"] == 42, "the light to return")


@pytest.mark.reboot
@pytest.mark.stock_kernel
@pytest.mark.without_udev(False)
def test_systemd_leaves_the_keypad_of_a_cfa039a0_as_it_is(guest, plug):
    display = plug("cfa039a0", self_powered=1)
    guest.sh(["files-device", display.dev, bytes([14, 0, 0x3f, 0, 0, 255]).hex()])
    display.unplug()
    systemd = Systemd(guest)
    display.replug()
    unit = f"systemd-backlight@leds:{display.name}:rgb:kbd_backlight.service"
    wait_until(lambda: systemd.ctl(f"show -P ActiveState {unit}") == "active", unit)
    assert guest.read(f"/sys/class/leds/{display.name}:rgb:kbd_backlight/brightness") == "255"
    assert display.sim.module()["key_leds"] == [[0, 0, 255]] * 6
