# SPDX-License-Identifier: GPL-2.0-only
"""What is particular to the ProtoDevs PD.Screen."""

import errno

import pytest

import cooling
import glass
from inputs import Evtest
from rig import wait_until

pytestmark = pytest.mark.without_udev

both_buses = pytest.mark.parametrize("bus", ["serial", "i2c-polled"])
TAP = [("BTN_TOUCH", 1), ("BTN_TOUCH", 0)]


def polls(display):
    return display.sim.status()["commands"].get("get_touch", 0)


@both_buses
@pytest.mark.core
def test_touch_is_polled_only_while_open_and_no_tap_is_lost(guest, plug, bus):
    display = glass.without_console(plug("pdscreen", bus))
    display.sim.command("touch 0 tap 1 1")
    evtest = Evtest(guest, display.touch)
    display.sim.command("touch 0 tap 700 400")
    evtest.wait_for(TAP, "BTN")

    display.sim.command("touch 0 down 10 20")
    evtest.wait_for(TAP + TAP[:1], "BTN")
    display.sim.command("touch 0 move 30 40")
    evtest.process.wait_for(r"ABS_MT_POSITION_Y\), value 40")
    display.sim.command("touch 0 up")
    evtest.wait_for(TAP + TAP, "BTN")
    assert [value for _, value in evtest.events("ABS_MT_POSITION")] == [700, 400, 10, 20, 30, 40]

    evtest.stop()
    before = polls(display)
    for seed in range(3):
        glass.show(display, glass.patches(display, seed))
    assert polls(display) == before


@both_buses
@pytest.mark.core
def test_backlight_temperature_light_and_clock(guest, plug, bus):
    display = plug("pdscreen", bus, do=("temp -12.34", "light 456", "rtc 1800000000"))
    guest.write(f"/sys/class/backlight/{display.name}/brightness", 3)
    wait_until(lambda: display.sim.module()["backlight"] == 3, "the backlight")

    name = "pdscreen_" + display.read("serial").replace("-", "_")
    assert cooling.sensors(guest)[name]["temp1_input"] == -12.34

    light = guest.glob(f"{display.sysfs}/iio:device*/in_illuminance_input")[0]
    assert guest.read(light) == "456"
    display.sim.command("light unready")
    with pytest.raises(OSError) as error:
        guest.read(light)
    assert error.value.errno == errno.ENODATA

    display.write("use_clock", 1)
    clock = guest.glob(f"{display.sysfs}/{{,rtc/}}rtc[0-9]*")[0]
    assert 0 <= int(guest.read(f"{clock}/since_epoch")) - 1800000000 < 600
    device = "/dev/" + clock.split("/")[-1]
    guest.sh(f"hwclock --rtc {device} --utc --noadjfile --set --date '2031-03-04 05:06:07'")
    assert guest.sh(f"hwclock --rtc {device} --utc --noadjfile").startswith("2031-03-04 05:0")
    assert display.sim.counters()["nv_writes"] == 0


@pytest.mark.core
@pytest.mark.needs("FB_DEVICE")
def test_a_scroll_is_a_copy_and_small_transfers_do(plug):
    display = glass.without_console(plug("pdscreen", "i2c-polled", wire={"max_write": 256}))
    picture = glass.blank(display)
    picture[:, :16] = glass.noise(display, 1)[:, :16]
    glass.show(display, picture)
    display.write("refresh_seconds", 0)
    before = display.sim.counters()["bytes_in"]
    picture[100:400] = picture[93:393].copy()
    glass.show(display, picture)
    assert display.sim.counters()["bytes_in"] - before < 3000
