# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdctl role, and the file in which a display's settings are kept."""

import json

import pytest

from desktop_tools import (STARTUP, Picture, etc, example, identity, is_blank,  # noqa: F401
                           properties, set_role)
from rig import wait_until

pytestmark = pytest.mark.usefixtures("etc")

# White spaces over the whole terminal.
FILL = "\033[?25l\033[47m\033[2J"
RESET = "\033c"
DBUS = "org.freedesktop.DBus"
LOGIN = "org.freedesktop.login1"


def fbcon_is_bound(guest):
    return any("frame buffer" in guest.read(f"{path}/name") and guest.read(f"{path}/bind") == "1"
               for path in guest.glob("/sys/class/vtconsole/vtcon*"))


def wait_filled(display):
    wait_until(lambda: display.sim.glass().pixel(20, 20), "the terminal on the glass")


def monitor_is_filled(guest):
    path = guest.shared / "monitor.ppm"
    guest.qmp("screendump", filename=str(path))
    data = path.read_bytes()
    return data.count(0xaa) > len(data) // 2


def show_picture(display, seed=1):
    picture = Picture(display, seed)
    display.draw(picture.xrgb())
    picture.wait_shown()
    return picture


@pytest.fixture
def terminals(guest):
    yield
    guest.sh("chvt 1")
    for number in (1, 5, 6):
        guest.put(f"/dev/tty{number}", RESET)


def test_without_a_monitor(guest, plug, terminals):
    guest.put("/dev/tty1", FILL)
    display = plug()
    assert set_role(display) == "panel"
    assert not fbcon_is_bound(guest)
    wait_until(lambda: is_blank(display), "the panel to be wiped")
    show_picture(display)

    assert set_role(display, "console") == "console on VT 6"
    guest.put("/dev/tty1", FILL)
    wait_until(lambda: set(display.sim.glass().data[:240]) == {0xa0}, "VT 1 on the glass")

    # The role belongs to the serial number, not to the name or the order of plugging.
    display.unplug()
    other = plug()
    display.replug()
    guest.put("/dev/tty1", FILL)
    wait_filled(display)
    wait_until(lambda: is_blank(other), "the other display to stay a panel")
    refused = guest.run(["smartlcdctl", "-d", other.name, "role", "console"])
    assert refused.status == 8 and "--vt" in refused.stderr

    set_role(display, "panel")
    assert not fbcon_is_bound(guest)
    wait_until(lambda: is_blank(display), "the panel to be wiped")


@pytest.mark.allow_log("smartlcd-udev")
def test_stored_settings(guest, plug, etc, terminals):  # noqa: F811
    path = etc("smartlcd/displays/cfa835-KEPT.conf", example("display.conf"))
    display = plug(serial="KEPT")
    assert [display.read(name) for name in ("quirks", "invert", "contrast")] == \
        ["no-rle", "1", "100"]
    assert json.loads(set_role(display, "--json")) == \
        {"id": "cfa835-KEPT", "role": "console", "vt": 5, "file": str(path)}
    set_role(display, "desktop")
    assert guest.read(path) == example("display.conf").strip().replace("= console", "= desktop")

    # A later format is reported and kept, and leaves the display a panel.
    guest.put(path, "role = desktop\nversion = 2")
    result = guest.run("smartlcdctl role panel")
    assert result.status == 1 and ":2: version 2 is from a later" in result.stderr
    assert guest.read(path) == "role = desktop\nversion = 2"
    display.replug()
    assert properties(guest, display.card)["SMARTLCD_ROLE"] == "panel"

    guest.put(path, "quirks = nonsense\ninvert = 1\nvt_keys = yes")
    result = guest.run("smartlcdctl role panel")
    assert result.status == 1 and ":1: unknown quirk 'nonsense'" in result.stderr
    assert (display.read("invert"), display.read("vt_keys")) == ("1", "1")
    guest.put(path, "")
    set_role(display, "panel")
    assert display.read("vt_keys") == "0"

    result = guest.run("setpriv --reuid=nobody smartlcdctl role desktop")
    assert result.status == 4 and "needs root" in result.stderr


@pytest.mark.stock_kernel
def test_logind_offers_no_login_on_a_panel(guest, plug):
    def ask(*arguments):
        return json.loads(guest.sh(["busctl", "--json=short", *arguments]))["data"]

    def graphical_seats():
        seats, = ask("call", LOGIN, "/org/freedesktop/login1", f"{LOGIN}.Manager", "ListSeats")
        return [name for name, path in seats
                if ask("get-property", LOGIN, path, f"{LOGIN}.Seat", "CanGraphical")]

    display = plug()
    guest.sh("mkdir -p /run/dbus && rm -rf /run/dbus/*")
    guest.start("dbus-daemon --system --nofork --nopidfile --nosyslog --print-address") \
        .wait_for("unix:")
    logind = guest.start("unshare -m sh -c 'mount -t cgroup2 none /sys/fs/cgroup && "
                         "SYSTEMD_LOG_TARGET=console exec /lib/systemd/systemd-logind'")
    logind.wait_for("New seat seat0", timeout=STARTUP)
    # It says so before it has its name on the bus.
    wait_until(lambda: ask("call", DBUS, "/org/freedesktop/DBus", DBUS, "NameHasOwner", "s",
                           LOGIN) == [True], "logind's name")
    assert graphical_seats() == []
    set_role(display, "desktop")
    wait_until(lambda: graphical_seats() == ["seat0"], "logind to see the card")
    set_role(display, "panel")
    wait_until(lambda: graphical_seats() == [], "logind to let go of the card")


@pytest.mark.vga
def test_beside_a_monitor(guest, plug, terminals):
    display = plug()
    picture = show_picture(display)
    guest.put("/dev/tty1", FILL)
    wait_until(lambda: monitor_is_filled(guest), "VT 1 on the monitor")
    assert display.sim.glass().data == picture.glass
    assert "master-of-seat" not in properties(guest, display.card)["TAGS"]

    set_role(display, "console", "--vt", "5")
    for _ in range(2):
        guest.sh("chvt 5")
        guest.put("/dev/tty5", FILL)
        wait_until(lambda: set(display.sim.glass().data[:240]) == {0xa0}, "VT 5 on the glass")
        guest.sh("chvt 1")
        guest.put("/dev/tty1", RESET)
        wait_until(lambda: not monitor_is_filled(guest), "VT 1 on the monitor")
        display.replug()

    set_role(display, "panel")
    guest.sh("chvt 5")
    guest.put("/dev/tty5", FILL)
    wait_until(lambda: monitor_is_filled(guest), "VT 5 back on the monitor")
    wait_until(lambda: is_blank(display), "the panel to be wiped")


@pytest.mark.vga
def test_panel_before_the_graphics_driver(guest, plug, terminals):
    guest.bind_console(False)
    guest.sh("rmmod bochs")
    try:
        display = plug()
        assert display.fb in ("/dev/fb0", None) and not fbcon_is_bound(guest)
        assert guest.sh("stty size </dev/tty1") == "25 80"
        picture = show_picture(display)
    finally:
        guest.load("bochs")
    guest.settle()
    guest.put("/dev/tty1", FILL)
    wait_until(lambda: monitor_is_filled(guest), "VT 1 on the monitor")
    assert display.sim.glass().data == picture.glass
