# SPDX-License-Identifier: GPL-2.0-only
"""System sleep and shutdown."""

import contextlib

import pytest

import cooling
import glass
import outages
from desktop_tools import STARTUP, etc  # noqa: F401
from reset_line import open_watchdog
from rig import wait_until
from rig.display import Display
from rig.guest import BRIDGE
from rig.systemd import Systemd

WIRED = [("cfa835", "usb"), ("cfa039a0", "spi"), ("glk", "serial"), ("pdscreen", "i2c")]
GUEST = {"vga": False, "product": True}


def lights(display):
    """The backlight first."""
    state = display.sim.module()
    if display.model == "cfa835":
        return [state["backlight"], state["keypad_light"],
                *(pin["level"] for pin in state["gpio"][5:13])]
    if display.model == "cfa039a0":
        return [state["backlight"], *sum(state["key_leds"] + state["status_leds"], [])]
    return [state["backlight"]]


def is_dark(display):
    return not any(lights(display)) and not any(display.sim.glass().data)


def show_a_picture(display):
    picture = glass.patches(display, 1, count=3)
    glass.show(glass.without_console(display), picture)
    return picture


def dim_natively(display):
    """So that the levels are known to nobody but the module."""
    if display.model.startswith("cfa"):
        display.guest.sh(["files-device", display.dev, bytes([14, 30, 60]).hex()])
    if display.model == "cfa039a0":
        # Its status lights cannot be read, so they return only if they were set here.
        for led in display.guest.glob(f"/sys/class/leds/{display.name}:*:status-0"):
            display.guest.write(f"{led}/brightness", 0)
        wait_until(lambda: not any(display.sim.module()["status_leds"][0]), "the status light")
    return lights(display)


@pytest.mark.core
@pytest.mark.without_udev
def test_dark_in_sleep_and_as_before_afterwards(guest, plug):
    displays = [plug(model, bus) for model, bus in WIRED]
    pictures = [show_a_picture(display) for display in displays]
    before = [dim_natively(display) for display in displays]
    send = f"smartlcdctl -d {displays[0].dev} send"
    guest.sh(f"{send} --seconds 0 character 7 " + "15" * 8)
    with guest.suspended():
        assert [is_dark(display) for display in displays] == [True] * len(displays)
    for display, picture, lit in zip(displays, pictures, before):
        glass.wait_for(display, picture)
        wait_until(lambda: lights(display) == lit, f"the lights of {display}")
        assert display.sim.counters()["nv_writes"] == 0
    assert "15" * 8 in guest.sh(f"{send} character-get 7").replace(" ", "")


def test_the_file_can_keep_it_lit(guest, plug, etc):  # noqa: F811
    display = plug()
    etc(f"smartlcd/displays/cfa835-{display.read('serial')}.conf",
        "Sleep = Keep\nshutdown = keep\n")
    display.replug()
    assert (display.read("sleep"), display.read("shutdown")) == ("keep", "keep")
    picture, lit = show_a_picture(display), lights(display)
    with guest.suspended():
        assert (display.sim.glass_crc(), lights(display)) == (glass.crc(display, picture), lit)
    with pytest.raises(OSError, match="Invalid"):
        display.write("sleep", "on")


@pytest.mark.without_udev
@pytest.mark.allow_log("does not answer")
def test_long_native_commands_do_not_keep_the_system_awake(guest, plug):
    glt, cfa = plug("glk", "serial", type=0x7a), plug()
    cfa.sim.command("fault ignore 63")
    waiting = guest.start(["files-device", cfa.dev, "3f@600000"])
    with outages.calibrating(glt) as calibration:
        wait_until(lambda: not cfa.sim.status()["faults_armed"], "the command")
        with guest.suspended():
            pass
        assert calibration.wait()
        waiting.wait_for("EINTR")
    for display in glt, cfa:
        show_a_picture(display)


@contextlib.contextmanager
def until_the_end(machine):
    """A guest that the test ends. Its simulators outlive it."""
    guest = machine.get(GUEST)
    guest.use_udev(False)
    try:
        yield guest
        assert "Call Trace" not in guest.console()
    finally:
        machine.discard()


def connect(guest, model, bus, **settings):
    display = Display(guest, model, bus, **settings)
    display.connect()
    return display


@pytest.mark.parametrize("how", [
    pytest.param("o", id="poweroff", marks=pytest.mark.core),
    pytest.param("reboot", marks=pytest.mark.slow), pytest.param("halt", marks=pytest.mark.slow)])
def test_shutdown_hands_everything_back(machine, how):
    with until_the_end(machine) as guest:
        displays = [connect(guest, model, bus) for model, bus in WIRED]
        kept = connect(guest, "cfa835", "i2c", fbscabs=1)
        kept.write("shutdown", "keep")
        picture, lit = show_a_picture(kept), lights(kept)
        cooling.Chip(kept)["pwm1"] = 51
        for display in displays:
            show_a_picture(display)
        for display in displays[0], kept:
            open_watchdog(display)

        guest.start("echo o >/proc/sysrq-trigger" if how == "o" else f"{how} --force --no-sync")
        wait_until(lambda: "reboot: " in guest.console(), "the kernel's last word")

        assert [is_dark(display) for display in displays] == [True] * len(displays)
        assert (kept.sim.glass_crc(), lights(kept)) == (glass.crc(kept, picture), lit)
        assert cooling.fan(kept).items() >= {"power": 100, "failsafe": False}.items()
        for display in displays[0], kept:
            assert display.sim.module().items() >= {"watchdog": 0, "manual_flush": False}.items()


@pytest.mark.reboot
@pytest.mark.stock_kernel
def test_serial_displays_go_dark_under_systemd_and_light_up_at_the_next_start(guest, plug):
    systemd = Systemd(guest)
    displays = [plug(model, "serial", attach=False, wait=False) for model, _ in WIRED]
    for display in displays:
        guest.sh("mkdir -p /etc/smartlcd/ports")
        guest.put(f"/etc/smartlcd/ports/{display.tty[5:]}.conf", f"model = {display.model}\n")
        systemd.ctl(f"start smartlcd-attach@{display.tty[5:]}")
        display.wait_ready()
        show_a_picture(display)
    before = [dim_natively(display) for display in displays]

    systemd.run("systemctl halt --no-block")
    for display in displays:
        wait_until(lambda: not display.find(), "the unit to stop")
        assert is_dark(display), lights(display)

    for display, lit in zip(displays, before):
        guest.start(f"smartlcdctl attach {display.tty}")
        display.wait_ready()
        wait_until(lambda: lights(display) == lit, f"the lights of {display}")


def sleep_and_see_the_picture_return(guest, display):
    picture, lit = show_a_picture(display), dim_natively(display)
    instance = guest.sh(f"stat -L -c %i {display.sysfs}")
    with guest.suspended():
        assert is_dark(display)
    wait_until(lambda: guest.run(f"stat -L -c %i {display.find()}").stdout.strip()
               not in ("", instance), "a new display")
    glass.wait_for(display, picture)
    wait_until(lambda: lights(display) == lit, "the lights")


def test_attach_follows_an_adapter_across_a_sleep(guest, plug):
    display = plug("cfa835", "ftdi")
    sleep_and_see_the_picture_return(guest, display)
    assert display.attach.status is None


@pytest.mark.slow
@pytest.mark.reboot
@pytest.mark.stock_kernel
def test_attach_follows_an_adapter_across_a_hibernation(guest, plug):
    """It goes as far as stopping the clocks, but the guest has no disk for an image."""
    display = plug("cfa835", "ftdi")
    picture = show_a_picture(display)
    instance = guest.sh(f"stat -L -c %i {display.sysfs}")
    sleeps = guest.read("/sys/power/suspend_stats/success")
    guest.load(BRIDGE)
    guest.sh("cd /sys/power && echo core >pm_test && echo shutdown >disk && echo disk >state",
             timeout=STARTUP)
    assert guest.read("/sys/power/suspend_stats/success") == sleeps
    wait_until(lambda: guest.run(f"stat -L -c %i {display.find()}").stdout.strip()
               not in ("", instance) or display.attach.status is not None, "a new display")
    assert display.attach.status is None
    glass.wait_for(display, picture)


@pytest.mark.reboot
@pytest.mark.stock_kernel
def test_so_does_its_unit(guest, plug, etc):  # noqa: F811
    etc("udev/rules.d/70-smartlcd-local.rules",
        'SUBSYSTEM=="tty", ATTRS{serial}=="FT42", ENV{SMARTLCD_ATTACH}="cfa835"\n')
    # That service would give the new display the levels that it has saved.
    Systemd(guest).ctl("mask systemd-backlight@.service")
    sleep_and_see_the_picture_return(guest, plug("cfa835", "ftdi", attach=False))
