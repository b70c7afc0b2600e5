# SPDX-License-Identifier: GPL-2.0-only
"""fanN = curve: the host runs the fan, and whatever fails leaves it at full speed."""

import time

import pytest

import cooling
import outages
from desktop_tools import etc, identity  # noqa: F401
from rig import wait_until
from rig.systemd import Systemd
from test_display_file import recipe

pytestmark = pytest.mark.allow_log("does not answer", "smartlcd-udev", "smartlcd-fan-curves")

PROGRAM = "/usr/local/lib/smartlcd/smartlcd-fan-curves"
FULL = 100


def await_powers(display, *expected):
    def reached():
        assert tuple(fan["power"] for fan in cooling.board(display)["fans"]) == expected
        return True
    wait_until(reached, "the fans' powers")


def await_rescue(display, *expected):
    """In ten seconds of the driver's time, which a loaded machine stretches: it feeds the
    fail-safe every 1.5 s, and the lines of the tests leave it one fan to feed for."""
    def feeds():
        return display.sim.status()["commands"]["37/1"]

    start, before = time.monotonic(), feeds()
    await_powers(display, *expected)
    seconds = time.monotonic() - start
    print(f"full speed after {seconds:.1f} s")
    assert seconds < 10 or feeds() - before <= 10 / 1.5


def store(etc, display, text):  # noqa: F811
    etc(f"smartlcd/displays/{identity(display)}.conf", text)


def test_a_curve_follows_the_hottest_sensor_and_fails_safe(guest, plug, etc):  # noqa: F811
    display, other = plug(fbscabs=1, do=("temp 0 0 30", "temp 0 1 35")), plug("pdscreen", "i2c")
    other.sim.command("temp 40")
    rom = cooling.board(display)["sensors"][1]["rom"]
    store(etc, display, "fan1 = curve 20:0% 70:100% sensor=1 sensor=pdscreen_*/temp1\n"
                        f"fan2 = curve 30:10% 40:20% 50:90% sensor={rom}\n"
                        "fan3 = curve 20:0% 70:100% sensor=cortemp\nfan4 = 5%\n")
    program = guest.start([PROGRAM])
    assert "'cortemp'" in guest.run(f"smartlcdctl -d {display.name} role panel").stderr
    await_powers(display, 40, 15, FULL, 5)
    for command in "list", "info":
        faults = guest.run(f"smartlcdctl -d {display.name} {command}", check=True).stderr
        assert "fan3" in faults and "'cortemp'" in faults and "fan1" not in faults
    display.sim.command("temp 0 0 55")
    display.sim.command("temp 0 1 60")
    await_powers(display, 70, 90, FULL, 5)

    guest.sh(f"kill -STOP {program.pid}")
    await_rescue(display, FULL, FULL, FULL, 5)
    guest.sh(f"kill -CONT {program.pid}")
    await_powers(display, 70, 90, FULL, 5)
    guest.sh(f"kill -KILL {program.pid}")
    await_rescue(display, FULL, FULL, FULL, 5)
    assert display.sim.counters()["nv_writes"] == 0


@pytest.mark.slow
def test_a_curve_returns_after_each_fault(guest, plug, etc):  # noqa: F811
    display, other = plug(fbscabs=1, self_powered=1), plug("pdscreen", "i2c")
    other.sim.command("temp 40")
    store(etc, display, "fan1 = curve 20:0% 70:100%\nfan2 = curve 20:0% 70:100% sensor=2\n"
                        "fan3 = curve 70:100% 20:0%\nfan4 = 5%\n")
    display.replug()
    program = guest.start([PROGRAM])
    well, rescued = (40, 10, FULL, 5), (FULL, 10, FULL, 5)
    await_powers(display, *well)

    display.sim.command("temp 0 0 crc")
    await_rescue(display, *rescued)
    display.sim.command("temp 0 0 25")
    await_powers(display, *well)

    reading = f"{other.hwmon[0]}/temp1_input"
    guest.sh(f"mkfifo /tmp/stuck && mount --bind /tmp/stuck {reading}")
    await_rescue(display, *rescued)
    guest.sh(f"umount -l {reading} && echo 40000 >/tmp/stuck && rm /tmp/stuck")
    await_powers(display, *well)

    other.unplug()
    await_rescue(display, *rescued)
    guest.settle()
    display.sim.command("temp 0 1 30")
    await_powers(display, FULL, 20, FULL, 5)
    other.replug()
    other.sim.command("temp 40")
    await_powers(display, 40, 20, FULL, 5)

    with outages.lost(display):
        display.sim.command("temp 0 1 35")
    await_powers(display, 40, 30, FULL, 5)
    with guest.suspended():
        display.sim.command("temp 0 1 37")
    await_powers(display, 40, 34, FULL, 5)
    display.unplug()
    display.sim.command("temp 0 1 45")
    display.replug()
    await_powers(display, 50, 50, FULL, 5)
    assert program.status is None


@pytest.mark.slow
@pytest.mark.reboot
@pytest.mark.stock_kernel
def test_the_recipe_under_systemd(guest, plug, etc):  # noqa: F811
    systemd = Systemd(guest)
    display = plug(fbscabs=1, do=("temp 0 1 30",))
    store(etc, display, recipe("A fan curve")[0])
    # The guest has no sensors of its own.
    assert "'coretemp'" in systemd.run("smartlcdctl role panel").stderr
    await_powers(display, FULL, 30, 40, FULL)

    systemd.ctl("kill --signal=KILL smartlcd-fan-curves")
    display.sim.command("temp 0 1 25")
    await_powers(display, FULL, 0, 40, FULL)
    systemd.ctl("stop smartlcd-fan-curves")
    display.unplug()
    display.replug()
    display.sim.command("temp 0 1 36")
    await_powers(display, FULL, 58, 40, FULL)
