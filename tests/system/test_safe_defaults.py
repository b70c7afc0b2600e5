# SPDX-License-Identifier: GPL-2.0-only
"""With nothing configured, a display is no part of the console and takes no job from the host."""

import contextlib
import json

import pytest

import cooling
import glass
from desktop_tools import etc, identity, is_blank, set_role  # noqa: F401
from files_tools import MEMBER
from inputs import Evtest
from panel_tools import WIRES, make_picture, press, touch, typed_into_the_console
from reset_line import close_watchdog, open_watchdog
from rig import wait_until

SECRET = "\033[2J\033[H\033[41mroot# cat key\r\nhunter2\033[m"
VIDEO = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--groups=video"]
TWINS = "/etc/modprobe.d/smartlcd-twins.conf"


@contextlib.contextmanager
def nothing_but(display, *pictures):
    """Fails if the glass shows anything else meanwhile, be it for a moment."""
    display.sim.command("pictures start")
    yield
    assert set(display.sim.pictures()) <= set(pictures)


def console_is_on(display):
    """Whether fbcon has the display, whose size the terminal then takes."""
    return display.guest.get("/dev/vcsa1")[1] == glass.size(display)[0] // 8


@pytest.mark.core
@pytest.mark.needs("FB_DEVICE")
@pytest.mark.without_udev
@pytest.mark.parametrize("model", ["cfa835", "cfa039a0"])
def test_fbcon_takes_a_panel_but_never_shows_on_it(guest, plug, model):
    guest.write("/dev/tty1", SECRET)
    display = plug(model, wait=False, splash=True)
    splash, black = display.sim.glass_crc(), glass.crc(display, glass.blank(display))
    with nothing_but(display, splash):
        display.wait_ready()
        guest.bind_console()
        guest.write("/dev/tty1", SECRET * 20)
        assert console_is_on(display) and not any(guest.get(display.fb))
        assert glass.counters(display)["frames"] == 0

    # Each quarter turn makes a frame buffer, which fbcon takes anew.
    with nothing_but(display, splash, black):
        for degrees in 90, 0:
            glass.rotate(display, degrees)
            guest.write("/dev/tty1", SECRET)
            assert console_is_on(display)
        glass.show(display, glass.blank(display))

    picture = glass.patches(display, 1)
    glass.show(display, picture)
    with nothing_but(display, glass.crc(display, picture)):
        guest.write("/dev/tty1", SECRET * 20)
        guest.sh("chvt 2 && chvt 1")
    assert display.sim.glass_crc() == glass.crc(display, picture)

    console = glass.Console(display)
    console.write("login:")
    console.wait_for(["login:"])
    display.write("role", "panel")
    wait_until(lambda: is_blank(display), "the console to be wiped")


@pytest.mark.without_udev
def test_the_console_cannot_blank_a_panel(guest, plug):
    display = plug()
    guest.bind_console()
    glass.show(display, glass.patches(display, 1))
    guest.sh("TERM=linux setterm --blank force </dev/tty1")
    try:
        glass.show(display, glass.patches(display, 2))
    finally:
        guest.sh("TERM=linux setterm --blank poke </dev/tty1")


@pytest.mark.without_udev
@pytest.mark.parametrize("model, bus", WIRES[:3])
def test_keys_reach_a_terminal_only_as_the_role_says(guest, plug, model, bus):
    def tap(key):
        press(display, key)
        keys.wait_for(rf"KEY_{key.upper()}\), value 0")

    display = plug(model, bus)
    keys = guest.start(["evtest", display.keypad])
    keys.wait_for("Testing")
    with typed_into_the_console(guest) as typed:
        tap("up")
        display.write("role", "console")
        tap("enter")
        display.write("vt_keys", "no")
        display.write("role", "desktop")
        tap("down")
        display.write("role", "panel")
        display.write("vt_keys", "auto")
        tap("left")
    assert set(typed) == set(b"\r")


@pytest.mark.without_udev
def test_the_parameter_gives_a_console_without_udev(guest, plug):
    with guest.parameter("role", "console"):
        display = plug(splash=True)
    guest.bind_console()
    guest.write("/dev/tty1", "\033[?25l\033[47m\033[2J\033[m")
    wait_until(lambda: set(display.sim.glass().data[:240]) == {0xa0}, "the terminal")
    assert (display.read("role"), display.read("vt_keys")) == ("console", "1")
    with pytest.raises(OSError, match="Invalid argument"):
        display.write("role", "consol")


def test_a_picture_is_not_for_the_group_video(guest, plug, shared):
    display = plug()
    picture = make_picture(display, shared / "private.png")
    guest.start(["smartlcdctl", "show", shared / "private.png"])
    glass.wait_for(display, picture)
    assert not any(guest.run([*VIDEO, "cat", display.fb], check=True).data)
    refused = guest.run([*VIDEO, "smartlcdctl", "screenshot", "-"])
    assert refused.status == 4 and "the smartlcd group" in refused.stderr
    assert guest.run([*MEMBER, "smartlcdctl", "screenshot", "-"]).data.startswith(b"\x89PNG")


@pytest.mark.without_udev
@pytest.mark.parametrize("model, bus, settings, device", [
    ("cfa835", "usb", {}, "keypad"), ("cfa039a0", "usb", {}, "touch"),
    ("glk", "serial", {}, "keypad"), ("glk", "serial", {"type": 0x7a}, "touch")], ids=str)
def test_monitor_shows_nothing_that_is_grabbed(guest, plug, model, bus, settings, device):
    def use(secret):
        if device == "keypad":
            press(display, "left" if secret else "right")
        else:
            touch(display, 77 if secret else 33, 20)

    display = plug(model, bus, **settings)
    watcher = guest.start("smartlcdctl monitor")
    watcher.wait_for("Monitoring")
    owner = Evtest(guest, getattr(display, device))
    use(secret=True)
    owner.process.wait_for(r"(KEY_LEFT|BTN_TOUCH)\), value 0")
    owner.process.stop()
    use(secret=False)
    watcher.wait_for("release")
    assert len(watcher.stdout.splitlines()) == 2 and "x=77" not in watcher.stdout
    assert "key=left" not in watcher.stdout and "key=N" not in watcher.stdout


@pytest.mark.without_udev
@pytest.mark.parametrize("model, bus, device, command", [
    ("cfa835", "usb", "keypad", "18=3"), ("glk", "serial", "keypad", "fe26=1"),
    ("pdscreen", "i2c", "touch", b"get_touch;".hex() + "=7")])
def test_nor_can_a_member_poll_it(guest, plug, model, bus, device, command):
    def poll(*user):
        return guest.sh([*user, "files-device", display.dev, command]).split()[-1]

    display = plug(model, bus)
    guest.sh(f"chmod 606 {display.dev}")
    with Evtest(guest, getattr(display, device)).process:
        assert poll(*MEMBER) == "EBUSY" and poll().isdigit()
    assert poll(*MEMBER).isdigit()


def clocks(display):
    return display.guest.glob(f"{display.sysfs}/{{,rtc/}}rtc[0-9]*")


def test_the_watchdog_and_the_clock_wait_to_be_asked_for(guest, plug, etc):  # noqa: F811
    one, other = plug(), plug("pdscreen", "i2c")
    assert (one.watchdog, clocks(other)) == (None, [])

    etc(f"smartlcd/displays/{identity(one)}.conf", "watchdog = yes\nclock = no\n")
    etc(f"smartlcd/displays/{identity(other)}.conf", "clock = yes\n")
    one.replug()
    assert set_role(other, "panel") == "panel" and len(clocks(other)) == 1
    assert guest.glob(f"/dev/smartlcd/by-id/{identity(one)}-watchdog", True) == [one.watchdog]
    assert guest.run("smartlcdctl list").stderr == ""

    one.write("use_watchdog", 0)
    other.write("use_clock", 0)
    assert (one.watchdog, clocks(other)) == (None, [])


@pytest.mark.without_udev
def test_parameters_ask_for_them_too(guest, plug):
    with guest.parameter("watchdog", 1), guest.parameter("clock", 1):
        one, other = plug(), plug("pdscreen", "i2c")
    assert one.watchdog and clocks(other)


@pytest.mark.without_udev
@pytest.mark.allow_log("does not answer", "watchdog did not stop")
def test_a_timer_that_runs_already_is_not_left_to_expire(plug):
    display = plug(self_powered=1)
    feeder = open_watchdog(display)
    display.unplug()
    feeder.stop()
    display.replug()
    assert display.watchdog
    close_watchdog(open_watchdog(display))
    wait_until(lambda: display.sim.module()["watchdog"] == 0, "the stop")


@pytest.mark.allow_log("smartlcd-udev")
def test_bad_lines_cost_only_themselves(guest, plug, etc):  # noqa: F811
    display = plug(fbscabs=1)
    guest.sh("smartlcdctl send fans 0 10 10 10 10 none 0 && smartlcdctl set --yes save")
    path = etc(f"smartlcd/displays/{identity(display)}.conf",
               b"# under 40 \xb0C\nfan1 = 40%\ncontrst = 100\nfan2 = 4o%\nrotate = 180\n")
    display.replug()
    assert [cooling.fan(display, fan)["power"] for fan in (1, 2, 3)] == [40, 100, 10]
    assert display.read("rotate") == "180"

    for command in "list", "info":
        warnings = guest.run([*MEMBER, "smartlcdctl", command], check=True).stderr.splitlines()
        assert len(warnings) == 2 and f"{path}:3: unknown key 'contrst'" in warnings[0]
        assert f"{path}:4: " in warnings[1]
    assert len(json.loads(guest.sh("smartlcdctl --json list"))[0]["faults"]) == 2


def test_twins_keep_their_names_and_settings(guest, plug, etc):  # noqa: F811
    def state():
        return [(identity(one), one.read("rotate")) for one in (first, second)]

    etc("smartlcd/displays/cfa835-TWIN.conf", "rotate = 180\n")
    first, second = plug(serial="TWIN"), plug(serial="TWIN")
    before = state()
    assert before == [("cfa835-TWIN", "180"), (f"cfa835-TWIN-{second.read('port')}", "0")]

    # The driver forgets everything, as it does at a boot.
    first.unplug()
    second.unplug()
    guest.sh("rmmod $(ls /sys/module/smartlcd/holders) smartlcd")
    assert guest.exists(TWINS)
    second.replug()
    first.replug()
    assert state() == before
