# SPDX-License-Identifier: GPL-2.0-only
"""examples/appliance under systemd, from its splash to its last message, on each family."""

import subprocess
import tempfile

import numpy as np
import pytest

import glass
from dialog_tools import Screen
from panel_tools import WIRES, image, press, shows, touch, use, wait_to_read
from rig import wait_until
from rig.kernel import ROOT
from rig.systemd import Systemd
from test_lights import GREEN, OFF, RED, wait_for_led

EXAMPLE = ROOT / "examples/appliance"
PIN = "02"
MENU_PROCESS = "sh (-c )?[^ ]*/appliance menu"
# A question, and the way to answer it by six keys, by a GLK's, and by touch.
MENU = "menu", "--title", "Setup", "Address", "Reboot"
CHOOSE_ADDRESS = MENU, "A", "A", "P0"
CHOOSE_REBOOT = MENU, "DA", "DA", "P1"
RIGHT_PIN = ("pin", "--title", "PIN"), "DRUUA", "02A", "02A"
WRONG_PIN = ("pin", "--title", "PIN"), "DA", "0A", "0A"
ADDRESS = ("ip", "--title", "Address", "--default", "10.0.0.1/24"), "RRUA", "11.0A", "11A"
CONFIRM = ("confirm", "Reboot now?"), "RA", "DA", "P1"

SLOW_BOOT = """
mkdir -p /usr/local/lib/systemd/system/multi-user.target.wants
cd /usr/local/lib/systemd/system
mkfifo /run/booted
printf '[Service]\\nType=oneshot\\nExecStart=cat /run/booted\\n' >slow-boot.service
ln -s ../slow-boot.service multi-user.target.wants
"""
FORGET_THE_BOOT = """
umount /sys/fs/cgroup
rm -r /run/systemd/system /run/systemd/private /etc/smartlcd/displays
"""


def keep(display, name):
    """For a person to look at."""
    image(display).save(display.guest.logs / f"appliance-{name}-{display.model}.png")


def logo(display):
    width, height = glass.size(display)
    with open(EXAMPLE / "appliance.svg") as svg, tempfile.TemporaryFile() as pixels:
        subprocess.run([ROOT / "build/bin/smartlcd-convert", "render", display.model, str(width),
                        str(height), "", "logo"], stdin=svg, stdout=pixels, check=True)
        pixels.seek(0)
        return np.frombuffer(pixels.read(), "<u4").reshape(height, width)


def answer(display, question):
    words, six_keys, digits, buttons = question
    screen = Screen(display, *words).wait()
    keep(display, words[0])
    if display.touch:
        screen.touch(buttons)
    else:
        screen.press(digits if display.model == "glk" else six_keys)


def runs(guest, pattern):
    return not guest.run(["pgrep", "-f", pattern]).status


def use_the_menu(display, *questions):
    menu = glass.crc(display, Screen(display, *MENU).paint()[0])
    wait_until(lambda: not runs(display.guest, MENU_PROCESS), "the last menu to end")
    if display.touch:
        touch(display, *(side // 2 for side in glass.size(display)))
    else:
        press(display, "enter")
    wait_until(lambda: display.sim.glass_crc() == menu, "the menu")
    for question in questions:
        answer(display, question)


def install_and_power_up(guest, display):
    with guest.start("smartlcdd"):
        wait_until(lambda: guest.run("smartlcdctl df").status != 10, "smartlcdd")
        guest.sh([EXAMPLE / "install", PIN])
    display.unplug()
    display.sim.command("restart")
    if display.model != "pdscreen":
        glass.wait_for(display, logo(display))
    display.sim.command("pictures start")


def boot(guest, display):
    systemd = Systemd(guest)
    display.sim.plug()
    display.wire.connect(display.model)
    if display.tty:
        guest.put(f"/etc/smartlcd/ports/{display.tty[5:]}.conf", f"model = {display.model}\n")
        systemd.ctl(f"start smartlcd-attach@{display.tty[5:]}")
    display.wait_ready()

    Screen(display, "message", "Starting: 1 left").wait()
    keep(display, "boot")
    if display.model == "pdscreen":
        assert glass.crc(display, logo(display)) in display.sim.pictures()
    guest.sh("true >/run/booted")
    return systemd


def see_the_pages_cycle_and_an_alert(guest, display):
    wait_to_read(display, "load")
    keep(display, "system")
    wait_until(lambda: not shows(display, "load"), "the page to turn by itself")

    guest.sh("fallocate -l 19M /srv/big")
    wait_to_read(display, "Disk: CRITICAL")
    keep(display, "alert")
    if display.model.startswith("cfa"):
        wait_for_led(display, 0, RED)
    guest.sh("rm /srv/big")


def see_the_alert_clear_and_a_plugin(display):
    def turn():
        before = display.sim.glass_crc()
        use(display) if display.keypad else touch(display, 790, 200)
        wait_until(lambda: display.sim.glass_crc() != before, "another page")

    wait_until(lambda: not runs(display.guest, MENU_PROCESS), "the menu to end")
    if display.model.startswith("cfa"):
        # A CFA039A0 cannot tell what it had.
        wait_for_led(display, 0, GREEN if display.model == "cfa835" else OFF)
    wait_until(lambda: shows(display, "load15") or turn(), "the page of check_load")
    keep(display, "plugin")


def set_the_address(guest, display):
    def address():
        return guest.sh("ip -4 -brief address show dev eth0").split()[2:]

    use_the_menu(display, CHOOSE_ADDRESS, WRONG_PIN)
    wait_until(lambda: runs(guest, "Wrong PIN"), "the refusal")
    use_the_menu(display, CHOOSE_ADDRESS, RIGHT_PIN, ADDRESS)
    wait_until(lambda: address() == ["11.0.0.1/24"], "the new address")


def reboot(guest, display, systemd):
    goodbye = Screen(display, "message", "Shutting down")
    use_the_menu(display, CHOOSE_REBOOT, RIGHT_PIN, CONFIRM)
    wait_until(lambda: not guest.exists(f"/proc/{systemd.enter[2]}"), "the reboot")
    goodbye.wait()
    keep(display, "shutdown")
    assert display.sim.module()["backlight"]


@pytest.mark.slow
@pytest.mark.reboot
@pytest.mark.stock_kernel
def test_the_appliance(guest, plug):
    assert len((EXAMPLE / "appliance").read_text().splitlines()) < 40
    guest.sh("modprobe dummy && ip link add eth0 up type dummy")
    guest.sh("mkdir -p /srv /etc/smartlcd/ports && mount -t tmpfs -o size=20M none /srv")
    guest.sh(["sh", "-ec", SLOW_BOOT])
    for wire in WIRES:
        guest.sh("ip -4 address flush dev eth0 && ip address add 10.0.0.1/24 dev eth0")
        display = plug(*wire, splash=True)
        install_and_power_up(guest, display)
        systemd = boot(guest, display)
        see_the_pages_cycle_and_an_alert(guest, display)
        set_the_address(guest, display)
        see_the_alert_clear_and_a_plugin(display)
        reboot(guest, display, systemd)
        display.unplug()
        guest.sh(["sh", "-ec", FORGET_THE_BOOT])
