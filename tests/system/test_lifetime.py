# SPDX-License-Identifier: GPL-2.0-only
"""Unplugging, unloading, resetting and suspending."""

import random
import subprocess
import time

import pytest

import cooling
import glass
import outages
import pins
from glass import Painter, without_console
from inputs import Evtest, check_keys
from rig import wait_until
from rig.kernel import BUILD, ROOT

pytestmark = pytest.mark.without_udev

UNLOAD = "modprobe -r smartlcd-usb smartlcd-i2c smartlcd-spi smartlcd-tty smartlcd-serdev smartlcd"


def busy(display):
    """Start a user of every interface, and return those that must notice an unplug."""
    guest = display.guest
    guest.write(f"{display.hwmon[0]}/pwm1", 77)
    guest.start(f"while cat {display.hwmon[0]}/temp1_input; do :; done >/dev/null")
    mapped = display.fb and Painter(display, display.fb)
    flipper = Painter(display, display.card)
    flipper.flip(glass.noise(display, 1))
    flipper.send("flips", 1000000)
    return mapped, [flipper.process, Evtest(guest, display.keypad).process,
                    guest.start(["cat", display.dev])]


@pytest.mark.parametrize("model", ["cfa835", "cfa039a0"])
@pytest.mark.core
def test_unplug_with_files_open(guest, plug, model):
    display = plug(model, "usb", fbscabs=1)
    for seed in range(2):
        mapped, users = busy(display)
        time.sleep(random.Random(seed).random() / 10)
        display.unplug()
        assert all(user.wait() for user in users)
        # The mapping outlives the display; a write to it may kill the writer, and nothing else.
        if mapped:
            guest.put(mapped.file, glass.noise(display, 2).tobytes())
            mapped.send("flip", mapped.file)
            mapped.process.close_stdin()
            mapped.process.wait()
        display.replug()
    glass.show(without_console(display), glass.patches(display, 3))


@pytest.mark.slow
@pytest.mark.stress
@pytest.mark.reboot
def test_unplug_with_files_open_where_the_kernel_has_no_ttm_helper(guest, plug):
    """The driver then uses the other flavour of fbdev; see compat.h."""
    output = BUILD / "modules-without-ttm"
    subprocess.run([ROOT / "scripts/build-modules", ROOT / "kernel", output, guest.kernel.name,
                    "-s", "W=1", "CONFIG_DRM_TTM_HELPER="], check=True)
    core = output / guest.kernel.release / "smartlcd.ko"
    assert b"drm_fbdev_ttm" not in core.read_bytes()
    guest.sh(UNLOAD)
    guest.put(f"/lib/modules/{guest.kernel.release}/extra/smartlcd.ko", core.read_bytes())
    test_unplug_with_files_open(guest, plug, "cfa835")


@pytest.mark.core
@pytest.mark.stock_kernel
def test_only_6_12_needs_the_other_flavour_of_fbdev(guest):
    borrowed = "drm_ttm_helper" in guest.sh("modinfo -F depends smartlcd")
    assert borrowed == guest.kernel.release.startswith("6.12.")


@pytest.mark.core
def test_an_open_clock_survives_an_unplug(guest, plug):
    display = plug("pdscreen", "i2c")
    display.write("use_clock", 1)
    clock, = guest.glob(f"{display.sysfs}/{{,rtc/}}rtc[0-9]*")
    # "test -t" is an ioctl that the RTC core passes on to the driver.
    user = guest.start(f"exec 3</dev/{clock.split('/')[-1]}; echo open; "
                       f"while [ -e {clock} ]; do test -t 3; done; test -t 3; echo survived")
    user.wait_for("open")
    display.unplug()
    user.wait_for("survived")
    assert user.wait() == 0


def test_a_line_that_is_requested_across_an_unplug_does_not_pin_the_module(guest, plug):
    def other_users():
        return int(guest.read("/sys/module/smartlcd/refcnt")) - \
            len(guest.glob("/sys/module/smartlcd/holders/*"))

    display = without_console(plug())
    before = other_users()
    holder = guest.start([pins.tools() / "gpioset", "H1.7=1"])
    wait_until(lambda: display.sim.module()["gpio"][19]["high"], "the line")
    display.unplug()
    holder.stop()
    wait_until(lambda: other_users() <= before, "the reference to go")


@pytest.mark.allow_log("does not answer", "-ENOLINK: cannot add")
def test_unplug_during_probe(guest, plug):
    display = plug("cfa835", "usb", fbscabs=1)
    for command in "40/2", "37/3":
        display.unplug()
        display.sim.command("fault unplug", command)
        display.replug(wait=False)
        wait_until(lambda: not display.sim.status()["plugged"], f"command {command}")
    display.replug()
    cooling.check_sensors(display)


@pytest.mark.parametrize("bus", ["usb", *(
    pytest.param(bus, marks=[pytest.mark.slow, pytest.mark.stress])
    for bus in ("i2c", "spi-polled", "serdev"))])
@pytest.mark.core
def test_rmmod_under_load_hands_everything_back(guest, plug, bus):
    display = plug("cfa835", bus, fbscabs=1)
    mapped, users = busy(display)
    guest.sh(["rmmod", display.wire.module])
    assert all(user.wait() for user in users)
    assert cooling.fan(display).items() >= {"power": 100, "failsafe": False}.items()
    assert not display.sim.module()["manual_flush"] and display.sim.module()["backlight"]

    assert guest.run("rmmod smartlcd").status, "a mapped frame buffer must pin the module"
    guest.stop_processes()
    wait_until(lambda: not guest.run(UNLOAD).status, "the module to be free")
    assert not guest.exists("/sys/class/smartlcd")
    display.replug()
    check_keys(display)


@pytest.mark.slow
def test_readers_in_a_loop_do_not_starve_the_picture(guest, plug):
    display = without_console(plug("cfa835", "serial", pace=1))
    readers = [guest.start(f"while read level <{display.sysfs}/contrast; do :; done")
               for _ in range(4)]
    wait_until(lambda: display.sim.status()["commands"].get("13", 0) > 50, "the readers")
    glass.show(display, glass.noise(display, 1))
    assert all(reader.status is None for reader in readers)


def change_settings(display):
    picture = glass.patches(display, 1)
    glass.show(without_console(display), picture)
    display.guest.write(f"/sys/class/backlight/{display.name}/brightness", 42)
    display.guest.write(f"{display.hwmon[0]}/pwm1", 51)
    display.guest.write(f"{display.hwmon[0]}/pwm2_enable", 2)
    if display.model == "cfa835":
        display.write("contrast", 99)
    return picture


def check_restored(display, picture):
    glass.wait_for(display, picture)

    def restored():
        state = display.sim.module()
        assert state["backlight"] == 42
        assert state["contrast"] == 99 if display.model == "cfa835" else state["touch_mode"] == 3
        assert cooling.fan(display, 1).items() >= {"power": 20, "failsafe": True}.items()
        return cooling.fan(display, 2)["auto"]
    wait_until(restored)
    check_keys(display)


@pytest.mark.parametrize("model", ["cfa835", "cfa039a0"])
@pytest.mark.core
def test_usb_reset_restores_settings_and_picture(guest, plug, model):
    display = plug(model, "usb", fbscabs=1, usb_reset_restarts=1)
    picture = change_settings(display)
    restarts = display.sim.counters()["restarts"]
    guest.sh(outages.usb_reset_command(display))
    assert display.sim.counters()["restarts"] > restarts
    check_restored(display, picture)


@pytest.mark.core
def test_resume_restores_settings_and_picture(guest, plug):
    displays = [plug(model, bus, fbscabs=1) for model, bus in [
        ("cfa835", "usb"), ("cfa039a0", "i2c"), ("cfa835", "spi-polled"), ("cfa039a0", "serial")]]
    for _ in range(3):
        pictures = [change_settings(display) for display in displays]
        start = len(guest.log())
        with guest.suspended():
            for display in displays:
                display.sim.command("restart silent")
        # Now and then QEMU's USB controller fails to resume, and the module comes as a new one.
        if not any("not accepting address" in line for line in guest.log()[start:]):
            break
        displays[0].replug()
    for display, picture in zip(displays, pictures):
        check_restored(display, picture)
