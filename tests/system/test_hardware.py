# SPDX-License-Identifier: GPL-2.0-only
"""The lights, pins, ADCs, watchdog and user flash of the Crystalfontz models."""

import pytest

import cooling
import glass
from pins import Pins
from reset_line import close_watchdog, open_watchdog
from rig import wait_until

pytestmark = pytest.mark.without_udev

both_models = pytest.mark.parametrize("model", ["cfa835", "cfa039a0"])


def set_led(display, name, brightness, *intensities):
    path = f"/sys/class/leds/{display.name}:{name}"
    if intensities:
        display.guest.write(f"{path}/multi_intensity", " ".join(map(str, intensities)))
    display.guest.write(f"{path}/brightness", brightness)
    return path


@pytest.mark.core
@pytest.mark.needs("LEDS_CLASS_MULTICOLOR")
def test_cfa835_lights(guest, plug):
    display = plug("cfa835", "usb")
    top = f"/sys/class/leds/{display.name}:multicolor:status-0"
    assert (guest.read(f"{top}/brightness"), guest.read(f"{top}/multi_intensity")) == \
        ("100", "0 100")

    def levels(*pins):
        return [display.sim.module()["gpio"][pin]["level"] for pin in pins]

    path = set_led(display, "multicolor:status-3", 50, 100, 20)
    wait_until(lambda: levels(6, 5) == [50, 10], "the bottom light")
    set_led(display, ":kbd_backlight", 33)
    guest.sh(f"brightnessctl --device {display.name} --class backlight set 44")
    wait_until(lambda: display.sim.module()["keypad_light"] == 33, "the keypad's light")
    assert display.sim.module()["backlight"] == 44

    guest.load("ledtrig-timer")
    guest.write(f"{path}/trigger", "timer")
    for level in 0, 50, 0:
        wait_until(lambda: levels(6) == [level], "the light to blink")
    assert levels(12, 11) == [0, 100]


@pytest.mark.needs("LEDS_CLASS_MULTICOLOR")
def test_cfa039a0_lights(guest, plug):
    display = plug("cfa039a0", "usb")
    set_led(display, "rgb:status-1", 255, 1, 2, 3)
    set_led(display, "rgb:kbd_backlight", 255, 200, 0, 100)
    wait_until(lambda: display.sim.module()["key_leds"] == [[200, 0, 100]] * 6, "the keypad")
    wait_until(lambda: display.sim.module()["status_leds"][1] == [1, 2, 3], "the status light")
    guest.sh(f"brightnessctl --device {display.name} --class backlight set 44")
    state = display.sim.module()
    assert state["status_leds"][:3] == [[0, 255, 0], [1, 2, 3], [0, 0, 0]]
    assert state["backlight"] == 44 and state["key_leds"][0] == [200, 0, 100]


@both_models
def test_pins_and_adcs(guest, plug, model):
    display = plug(model, "i2c", fbscabs=1)
    chip = Pins(guest, display.name)
    board = Pins(guest, f"fbscab_{cooling.board(display)['serial']}")
    assert (chip.find("H1.7"), board.find("J8.4")) == (11, 3)

    chip.set({11: 1})
    board.set({2: 1})
    assert display.sim.module()["gpio"][19].items() >= {"user": True, "high": True}.items()
    assert cooling.board(display)["gpio"][2].items() >= {"user": True, "high": True}.items()

    for pins in chip, board:
        assert (pins.get(0, "pull-up"), pins.get(0, "pull-down")) == (1, 0)
    display.sim.command("gpio 0 low")
    assert chip.get(0, "pull-up") == 0

    # Serial, I2C with its interrupt, the 1-Wire bus, and ATX once it is in use.
    chip.get(3)
    watchdog = open_watchdog(display)
    for pins, line in (chip, 7), (chip, 9), (chip, 4), (board, 4), (chip, 3):
        assert "busy" in guest.run(pins.set_command({line: 1})).stderr
    close_watchdog(watchdog)

    adc = guest.glob(f"{display.sysfs}/iio:device*")[0]
    display.sim.command("adc 1 2048")
    chip.get(6)
    scale = float(guest.read(f"{adc}/in_voltage_scale"))
    assert round(int(guest.read(f"{adc}/in_voltage1_raw")) * scale) == 1650
    chip.set({5: 1})
    with pytest.raises(OSError, match="busy"):
        guest.read(f"{adc}/in_voltage0_raw")
    assert display.sim.counters()["nv_writes"] == 0


def test_pins_that_are_open_across_an_unplug(guest, plug):
    display = plug("cfa835", "usb")
    node = "/dev/" + Pins(guest, display.name).name
    guest.start(f"exec <{node}; echo open; exec sleep 1000").wait_for("open")
    display.replug()
    assert Pins(guest, display.name).find("H1.7") == 11


@pytest.mark.allow_log("watchdog did not stop")
@pytest.mark.parametrize("file", ["open", pytest.param("closed", marks=pytest.mark.stock_kernel)])
def test_watchdog(guest, plug, file):
    """If it goes while running and closed, the watchdog core leaks; see robustness.rst."""
    display = plug("cfa835", "usb")
    display.write("use_watchdog", 1)
    assert "smartlcd" in guest.sh(f"wdctl --settimeout 30 {display.watchdog}")
    watchdog = open_watchdog(display)
    assert display.sim.module()["watchdog"] == 30
    close_watchdog(watchdog)
    assert display.sim.module()["watchdog"] == 0

    watchdog = open_watchdog(display)
    if file == "closed":
        close_watchdog(watchdog, magic=False)
    assert display.sim.counters()["host_resets"] == 0
    display.sim.command("advance 31000")
    wait_until(lambda: display.sim.counters()["host_resets"] == 1, "the reset")

    # A timer that was left running must not pin the module.
    display.unplug()
    users = guest.glob("/sys/module/smartlcd/holders/*")
    wait_until(lambda: int(guest.read("/sys/module/smartlcd/refcnt")) == len(users))


@pytest.mark.parametrize("bus, pin", [("usb", 1), ("usb", 2), ("usb", 3), ("spi", None)])
def test_a_watchdog_that_could_reset_nothing_does_not_start(guest, plug, bus, pin):
    display = plug("cfa835", bus)
    display.write("use_watchdog", 1)
    if pin:
        Pins(guest, display.name).set({pin: 1})
    with pytest.raises(OSError, match="busy"):
        guest.write(display.watchdog, "V")
    assert display.sim.module()["watchdog"] == 0


def test_watchdog_pings_overtake_a_frame(guest, plug):
    """The frame takes a quarter of a minute at this rate; the pings go out during it."""
    display = glass.without_console(plug("cfa039a0", "serial"))
    watchdog = open_watchdog(display)
    glass.wait_for(display, glass.blank(display))
    display.sim.set(pace=1)
    before = display.sim.status()["commands"]
    glass.write_fb(display, glass.noise(display, 1))
    wait_until(lambda: display.sim.status()["commands"]["42/3"] > before["42/3"], "the frame")
    for ping in range(1, 4):
        watchdog.write(".")
        wait_until(lambda: display.sim.status()["commands"]["29"] == before["29"] + ping, "a ping")
    assert display.sim.status()["commands"]["42/3"] - before["42/3"] < 128
    close_watchdog(watchdog)


@both_models
def test_user_flash(guest, plug, model):
    display = plug(model, "usb")
    flash = f"/sys/bus/nvmem/devices/{display.name}-flash/nvmem"
    blank = guest.get(flash)
    assert len(blank) == 124
    for _ in range(2):
        guest.sh(f"printf hello | dd of={flash} bs=5 seek=3 conv=notrunc")
    assert display.sim.counters()["nv_writes"] == 1
    display.replug()
    assert guest.get(flash) == blank[:15] + b"hello" + blank[20:]
