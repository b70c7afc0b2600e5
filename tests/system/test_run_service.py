# SPDX-License-Identifier: GPL-2.0-only
"""What the command of a display's file may do, and what else systemd does for a panel."""

import pytest

import glass
from desktop_tools import etc, identity  # noqa: F401
from dialog_tools import Screen
from panel_tools import wait_to_read
from rig import wait_until
from rig.systemd import Systemd
from test_lights_return import lights, lose_the_driver


@pytest.mark.slow
@pytest.mark.reboot
@pytest.mark.stock_kernel
def test_a_panel_under_systemd(guest, plug, etc):  # noqa: F811
    systemd = Systemd(guest)
    run_confined_and_as_root(guest, plug, etc, systemd)
    lose_a_dimmed_light(guest, plug, systemd)
    halt_while_a_picture_is_on_its_way(plug, etc, systemd)


def run_confined_and_as_root(guest, plug, etc, systemd):  # noqa: F811
    display = glass.without_console(plug("cfa039a0"))
    devices = "test -c $SMARTLCD_CARD -a -c $SMARTLCD_KEYPAD -a -c $SMARTLCD_TOUCH"
    file = etc(f"smartlcd/displays/{identity(display)}.conf",
               f"run = {devices} -a -w $SMARTLCD_DEVNODE -a $(id -u) != 0 && smartlcdctl led 3 blue"
               " && smartlcdctl ask confirm Sure && echo agreed | smartlcdctl term\n")
    display.replug()
    Screen(display, "confirm", "Sure").wait().touch("P1")
    assert display.sim.module()["status_leds"][3] == [0, 0, 255]
    wait_to_read(display, "agreed")

    guest.put(file, "run = echo uid $(id -u) | smartlcdctl term\nrun_as = root\n")
    systemd.run("smartlcdctl role panel", check=True)
    wait_to_read(display, "uid 0")
    guest.sh(f"chown nobody {file}")
    result = guest.run(f"/usr/local/lib/smartlcd/smartlcd-udev run-root {display.sysfs}")
    assert result.status == 2 and "only root may" in result.stderr
    display.unplug()


def lose_a_dimmed_light(guest, plug, systemd):
    """This board cannot be asked for its level, and the driver's note goes with the driver."""
    def rest():
        wait_until(lambda: not systemd.ctl("list-jobs --no-legend"), "systemd to rest")

    display = plug("pdscreen", "serial", self_powered=1)
    rest()
    for text, level in ("", 7), ("backlight = 30\n", 3):
        guest.sh("smartlcdctl backlight 70")
        guest.settle()
        display.write("idle", 1)
        wait_until(lambda: lights(display) == [1], "a dim light")
        guest.put(f"/etc/smartlcd/displays/{identity(display)}.conf", text)
        lose_the_driver(display, unload=True)
        wait_until(lambda: lights(display) == [level], "the light's own level")
        rest()
        assert lights(display) == [level]
    display.unplug()


def halt_while_a_picture_is_on_its_way(plug, etc, systemd):  # noqa: F811
    display = plug("cfa835", "serial", attach=False, wait=False)
    etc(f"smartlcd/ports/{display.tty[5:]}.conf", "model = cfa835\n")
    systemd.ctl(f"start smartlcd-attach@{display.tty[5:]}")
    display.wait_ready()
    display.write("shutdown", "keep")
    picture = glass.noise(glass.without_console(display), 1)
    display.sim.set(pace=2)
    glass.write_fb(display, picture)
    systemd.run("systemctl halt --no-block")
    wait_until(lambda: not display.find(), "the unit to stop")
    glass.wait_for(display, picture)
