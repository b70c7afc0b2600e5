# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdctl led and backlight, their keys in a display's file, and the LEDs that screens hold."""

import signal

import pytest

import glass
from desktop_tools import etc, identity  # noqa: F401
from files_tools import MEMBER, OUTSIDER
from panel_tools import all_wires
from rig import wait_until

RED, GREEN, YELLOW, OFF = (1, 0), (0, 1), (1, 1), (0, 0)
BRIGHTEST = {"cfa835": 100, "cfa039a0": 100, "glk": 255, "pdscreen": 10}


def led(display, number):
    """The shares of red and green."""
    state = display.sim.module()
    if display.model == "cfa835":
        return tuple(state["gpio"][pin - 2 * number]["level"] / 100 for pin in (12, 11))
    return tuple(level / 255 for level in state["status_leds"][number][:2])


def wait_for_led(display, number, colour):
    __tracebackhide__ = True
    wait_until(lambda: led(display, number) == colour, f"LED {number} to be {colour}")


def backlight(display):
    return display.sim.module()["backlight"] / BRIGHTEST[display.model]


@pytest.mark.parametrize("model, bus", all_wires("cfa835", "glk"))
def test_commands_and_keys(guest, plug, etc, model, bus):  # noqa: F811
    def ctl(words, user=MEMBER):
        return guest.run([*user, "smartlcdctl", *words.split()])

    display = plug(model, bus)
    has_leds = model.startswith("cfa")
    assert ctl("backlight 40%").status == 0
    wait_until(lambda: backlight(display) == pytest.approx(0.4, abs=0.01))
    assert ctl("backlight 0", OUTSIDER).status == 4
    assert guest.read(f"/sys/class/backlight/{display.name}/brightness") == \
        str(BRIGHTEST[model] * 40 // 100)

    if has_leds:
        # Without the multicolour class, this is the red one of several.
        path = guest.glob(f"/sys/class/leds/{display.name}:*:status-2")[-1]
        guest.load("ledtrig-timer")
        guest.write(f"{path}/trigger", "timer")
        assert ctl("led 2 Red").status == 0 and led(display, 2) == RED
        assert "[none]" in guest.read(f"{path}/trigger")
        if guest.kernel.lacks("LEDS_CLASS_MULTICOLOR"):
            green = f"{path.replace(':red:', ':green:')}/brightness"
            assert guest.read(green) == "0"
            guest.write(green, guest.read(f"{path}/brightness"))
            wait_for_led(display, 2, YELLOW)
        else:
            assert guest.read(f"{path}/multi_intensity").split()[1] == "0"
        assert ctl("led 2 off").status == 0 and led(display, 2) == OFF
        assert ctl("led 2 blue").status == (9 if model == "cfa835" else 0)
    else:
        result = ctl("led 0 red")
        assert result.status == 9 and "has no status LEDs" in result.stderr

    etc(f"smartlcd/displays/{identity(display)}.conf", "backlight = 20\nled1 = ffff00\n")
    display.replug()
    wait_until(lambda: backlight(display) == pytest.approx(0.2, abs=0.01))
    if has_leds:
        wait_for_led(display, 1, YELLOW)
    else:
        result = guest.run("smartlcdctl role panel")
        assert result.status == 1 and ".conf: " in result.stderr and "no status" in result.stderr


@pytest.mark.without_udev
@pytest.mark.parametrize("model", ["cfa835", pytest.param("cfa039a0", marks=pytest.mark.slow)])
def test_a_held_led_goes_back(guest, plug, model):
    def message(colour):
        return guest.start(["smartlcdctl", "message", "--led", colour, colour])

    display = glass.without_console(plug(model, "usb", self_powered=1))
    guest.sh("smartlcdctl led 0 off")
    under = message("yellow")
    wait_for_led(display, 0, YELLOW)
    over = message("red")
    wait_for_led(display, 0, RED)
    guest.sh("smartlcdctl led 0 green")
    assert led(display, 0) == RED
    over.stop(signal.SIGKILL)
    wait_for_led(display, 0, YELLOW)

    # The module keeps the held colour while it is away, which is not its own for that.
    display.replug()
    wait_for_led(display, 0, YELLOW)
    under.stop(signal.SIGKILL)
    wait_for_led(display, 0, GREEN)
