# SPDX-License-Identifier: GPL-2.0-only
"""A light that the driver has dimmed or blanked is never taken for the owner's choice."""

import signal

import pytest

import glass
from rig import wait_until

pytestmark = [pytest.mark.without_udev, pytest.mark.allow_log("does not answer")]


def lights(display):
    """The backlight, and the keypad's."""
    state = display.sim.module()
    return [state[name] for name in ("backlight", "keypad_light", "key_leds") if name in state]


def brightness(display):
    return f"/sys/class/backlight/{display.name}/brightness"


def set_own_levels(display):
    guest = display.guest
    before = lights(display)
    guest.write(brightness(display), 7)
    keypads = guest.glob(f"/sys/class/leds/{display.name}:*:kbd_backlight")
    for keypad in keypads:
        if "rgb" in keypad:
            guest.write(f"{keypad}/multi_intensity", "255 40 0")
        guest.write(f"{keypad}/brightness", 90)
    if keypads:
        wait_until(lambda: lights(display)[-1] != before[-1] and max_keypad(display) == 90)
    return lights(display)


def max_keypad(display):
    keypad = lights(display)[-1]
    return keypad if isinstance(keypad, int) else max(keypad[0])


def lose_the_driver(display, unload):
    """The module keeps its power, and hears no farewell."""
    guest = display.guest
    if display.attach:
        display.sim.set(mute=1)
        display.attach.stop(signal.SIGKILL)
    display.unplug()
    display.sim.set(mute=0)
    if unload:
        guest.sh("modprobe -r $(lsmod | grep -o '^smartlcd_\\(usb\\|tty\\|i2c\\|spi\\|serdev\\)')")
        assert not guest.exists("/sys/module/smartlcd")
    display.replug()


@pytest.mark.parametrize("model, bus, options, unload", [
    ("cfa835", "usb", {}, True), ("cfa039a0", "usb", {}, False), ("glk", "serial", {}, True),
    pytest.param("glk", "serial", {"firmware": "8.1"}, False, marks=pytest.mark.slow),
    ("pdscreen", "serial", {}, False)])
def test_after_dimming(guest, plug, model, bus, options, unload):
    display = glass.without_console(plug(model, bus, self_powered=1, **options))
    glass.show(display, glass.patches(display, 1, count=1))
    own = set_own_levels(display)
    display.write("idle", 1)
    wait_until(lambda: all(now != was for now, was in zip(lights(display), own)), "dim lights")
    lose_the_driver(display, unload)
    assert lights(display) == own and guest.read(brightness(display)) == "7"


@pytest.mark.parametrize("how", [pytest.param("blank", marks=pytest.mark.needs("FB_DEVICE")),
                                 "bl_power"])
def test_after_blanking(guest, plug, how):
    display = glass.without_console(plug(self_powered=1))
    glass.show(display, glass.patches(display, 1, count=1))
    own = set_own_levels(display)
    guest.write(f"/sys/class/graphics/{display.fb[5:]}/blank" if how == "blank" else
                f"/sys/class/backlight/{display.name}/bl_power", 4)
    wait_until(lambda: not lights(display)[0], "the backlight to go off")
    lose_the_driver(display, False)
    assert lights(display) == own

    # The note has served its purpose.
    guest.sh("smartlcdctl send backlight 30 40")
    lose_the_driver(display, False)
    assert lights(display) == [30, 40]


def test_the_note_leaves_the_special_characters_as_they_were(guest, plug):
    display = plug()
    rows = "15" * 8
    for index in 3, 4:
        guest.sh(f"smartlcdctl send --seconds 0 character {index} {rows}")
    display.write("idle", 1)
    wait_until(lambda: lights(display) == [13, 13], "dim lights")
    display.write("idle", 0)
    for index in 3, 4:
        wait_until(lambda: rows in guest.sh(f"smartlcdctl send character-get {index}"))
