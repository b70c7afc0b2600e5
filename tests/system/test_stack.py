# SPDX-License-Identifier: GPL-2.0-only
"""The screens of smartlcdctl cover each other, and the driver keeps the last one's picture."""

import signal

import pytest

import glass
from panel_tools import make_picture, press, shows, wait_to_read
from rig import wait_until

pytest_plugins = ["files_tools"]

PRINT = "38/1"
ECHO_KEYS = "stty raw -echo; printf {name}; while head -c 1 >/dev/null; do printf +; done"


@pytest.fixture
def panel(plug):
    return lambda *wire, **options: glass.without_console(plug(*wire, **options))


def user(number, groups="video,input"):
    return ["setpriv", f"--reuid={number}", f"--regid={number}", f"--groups={groups}"]


def term(display, name, prefix=(), seen=True):
    """It shows its name, and a + for each Enter."""
    process = display.guest.start([*prefix, "smartlcdctl", "term", "--", "sh", "-c",
                                   ECHO_KEYS.format(name=name)])
    if seen:
        wait_to_read(display, name)
    return process


def is_stopped(guest, process):
    return guest.read(f"/proc/{process.pid}/stat").split()[2] == "T"


def wait_for_glass(display, crc):
    wait_until(lambda: display.sim.glass_crc() == crc, "the glass to be as it was")


def test_users_cover_each_other_and_die_in_any_order(guest, panel):
    display = panel()
    bottom = term(display, "bottom", user(2001))
    press(display, "enter")
    wait_to_read(display, "bottom+")
    before = display.sim.glass_crc()
    middle = term(display, "middle", user(2002))
    top = term(display, "top", user(2003))
    press(display, "enter")
    wait_to_read(display, "top+")

    stranger = guest.run([*user(2004, "input,smartlcd"), "smartlcdctl", "status"])
    assert stranger.status == 4 and shows(display, "top+")

    covering = display.sim.glass_crc()
    display.sim.command("pictures start")
    middle.stop(signal.SIGKILL)
    top.stop(signal.SIGKILL)
    wait_for_glass(display, before)
    assert set(display.sim.pictures()) - {covering} == {before}
    press(display, "enter")
    wait_to_read(display, "bottom++")
    assert not shows(display, "bottom+++") and not bottom.stderr

    top = term(display, "top", user(2003))
    bottom.stop(signal.SIGKILL)
    press(display, "enter")
    wait_to_read(display, "top+")


@pytest.mark.without_udev
def test_what_stays_and_what_never_returns(guest, panel, shared):
    display = panel()
    glass.show(display, glass.patches(display, 1))
    guest.sh(f"rm -f {display.fb or ''}; echo Booting | smartlcdctl term")
    wait_to_read(display, "Booting")
    booting = display.sim.glass_crc()
    guest.sh(f"true <{display.card}; smartlcdctl message --seconds 0.2 Hello")
    wait_for_glass(display, booting)

    for end in signal.SIGTERM, signal.SIGKILL:
        guest.sh("echo Booting | smartlcdctl term")
        wait_for_glass(display, booting)
        status = guest.start("exec smartlcdctl status")
        wait_to_read(display, "load")
        display.sim.command("pictures start")
        status.stop(end)
        glass.wait_for(display, glass.blank(display))
        assert booting not in display.sim.pictures()

    # A covered program runs on, and its last words are there when the cover goes.
    stream = guest.start("exec smartlcdctl term", stdin=True)
    stream.write("first\n")
    wait_to_read(display, "first")
    message = guest.start("exec smartlcdctl message Hello")
    wait_until(lambda: not shows(display, "first"), "the message")
    stream.write("last\n")
    stream.close_stdin()
    assert stream.wait() == 0 and not shows(display, "last")
    message.stop(signal.SIGKILL)
    wait_to_read(display, "last")


@pytest.mark.without_udev
def test_other_programs_are_not_disturbed(guest, panel, shared):
    display = panel()
    picture = glass.patches(display, 1)
    glass.show(display, picture)
    guest.sh("smartlcdctl message --seconds 0.2 Hello")
    glass.wait_for(display, picture)

    if display.fb:
        guest.sh("echo kept | smartlcdctl term")
        wait_to_read(display, "kept")
        guest.sh(f"head -c 4 {display.fb} >/tmp/pixel; cat /tmp/pixel >{display.fb}")
        glass.wait_for(display, picture)

    guest.sh("echo kept | smartlcdctl term")
    painter = glass.Painter(display, display.card)
    foreign = make_picture(display, shared / "a.png", 2)
    painter.flip(foreign)
    for command in "status", f"show {shared}/a.png":
        result = guest.run(f"smartlcdctl {command}")
        assert result.status == 8 and "another program" in result.stderr
    glass.wait_for(display, foreign)
    painter.process.stop()
    glass.wait_for(display, picture if display.fb else glass.blank(display))


@pytest.mark.without_udev
def test_a_replug_keeps_the_order(guest, panel, shared):
    display = panel()
    picture = make_picture(display, shared / "a.png")
    term(display, "bottom")
    top = term(display, "top")
    display.replug()
    wait_to_read(display, "top")

    show = guest.start(f"exec smartlcdctl show {shared}/a.png")
    glass.wait_for(display, picture)
    guest.sh("echo over | smartlcdctl term")
    # Until the cover is drawn, the picture is no sign that show has the keys again.
    wait_until(lambda: display.read("drawing") == "0", "the cover")
    glass.wait_for(display, picture)
    press(display, "enter")
    assert show.wait() == 0
    wait_to_read(display, "top")
    assert not shows(display, "top+")
    top.stop()
    wait_to_read(display, "bottom")


@pytest.mark.slow
@pytest.mark.without_udev
def test_stopped_programs(guest, panel):
    display = panel()
    bottom = term(display, "bottom")

    # The kernel ignores Ctrl-Z for a job that has no shell.
    shell = guest.start(["script", "-qec", "sh -i", "/dev/null"], stdin=True)
    shell.write("smartlcdctl term -- sh -c 'echo job; sleep 600'\n")
    wait_to_read(display, "job")
    shell.write("\x1a")
    shell.wait_for("Stopped")
    wait_to_read(display, "bottom")
    shell.write("fg\n")
    wait_to_read(display, "job")

    bottom.kill(signal.SIGSTOP)
    wait_until(lambda: is_stopped(guest, bottom))
    top = term(display, "top")
    top.kill(signal.SIGSTOP)
    wait_until(lambda: is_stopped(guest, top))
    refused = guest.run("smartlcdctl status")
    assert refused.status == 8 and "may be stopped" in refused.stderr
    patient = term(display, "patient", seen=False)
    top.kill(signal.SIGCONT)
    wait_to_read(display, "patient")
    patient.stop()
    wait_to_read(display, "top")


@pytest.mark.slow
def test_native_fonts_cover_and_are_covered(files):
    display, guest = glass.without_console(files.display), files.guest

    def native(name):
        prints = files.volume.count(PRINT)
        process = guest.start(["smartlcdctl", "term", "--native-font"], stdin=True)
        process.write(f"{name}\n")
        wait_to_read(display, name)
        assert files.volume.count(PRINT) > prints
        return process

    bottom = native("bottom")
    before = display.sim.glass_crc()
    for cover in lambda: term(display, "pixels"), lambda: native("top"):
        top = cover()
        top.stop(signal.SIGKILL)
        wait_for_glass(display, before)
        assert not top.stderr

    prints = files.volume.count(PRINT)
    bottom.write("again\n")
    wait_to_read(display, "again")
    assert files.volume.count(PRINT) > prints and not bottom.stderr
