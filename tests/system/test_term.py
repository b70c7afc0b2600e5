# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdctl term and status, read off the glass."""

import random
import re
import signal

import pytest

import glass
import manual
from panel_tools import WIRES, all_wires, image, press, typed_into_the_console, wait_to_read
from rig import wait_until

pytestmark = pytest.mark.without_udev

SIZES = {"cfa835": "8 48", "cfa039a0": "8 60", "glk": "12 40", "pdscreen": "24 80"}
MENU = "whiptail --nocancel --menu '' 8 20 2 1 Reboot 2 Halt 2>/tmp/choice"


@pytest.fixture
def panel(plug):
    return lambda *wire, **options: glass.without_console(plug(*wire, **options))


def term(display, script):
    return display.guest.start(["smartlcdctl", "-d", display.name, "term", "--", "sh", "-c",
                                script])


def keep(display, name):
    """For a person to look at."""
    image(display).save(display.guest.logs / f"{name}-{display.model}.png")


@pytest.mark.parametrize("model, bus", WIRES)
def test_text_colours_and_a_menu(guest, panel, model, bus):
    display = panel(model, bus)
    guest.sh("echo 'Grüße → 21 °C' | smartlcdctl term")
    wait_to_read(display, "Grüße → 21 °C")

    colours = r"\033[34mblue\033[0m \033[33;47myellow\033[0m \033[30;46mcyan\033[0m\n"
    result = guest.run(["smartlcdctl", "term", "sh", "-c",
                        f"printf '{colours}'; stty size; exit 7"])
    assert result.status == 7 and "sh ended with status 7" in result.stderr
    wait_to_read(display, SIZES[model])
    if model in ("cfa835", "glk"):
        for word in "blue", "yellow", "cyan":
            wait_to_read(display, word)

    menu = term(display, MENU)
    wait_to_read(display, "Reboot")
    keep(display, "whiptail")
    if display.keypad:
        press(display, "down")
        press(display, "enter")
        assert menu.wait() == 0 and guest.read("/tmp/choice") == "2"


@pytest.mark.parametrize("model, bus", all_wires("glk"))
def test_other_peoples_programs(guest, panel, model, bus):
    display = panel(model, bus)
    for name, command, text in [("watch", "watch -n 1 echo watched é", "watched é"),
                                ("htop", "htop", "Mem")]:
        process = term(display, f"exec {command}")
        wait_to_read(display, text)
        keep(display, name)
        process.stop()


@pytest.mark.parametrize("model, size, font, scale", [
    ("glk", "20x5", ("6x12", 12), 2),
    pytest.param("pdscreen", "20x6", ("10x20", 20), 4, marks=pytest.mark.slow)])
@pytest.mark.allow_log("traps: LCDd")
def test_lcdproc_as_the_manual_sets_it_up(guest, plug, model, size, font, scale):
    display = plug(model, "serial")
    *_, changes, (command,) = manual.blocks("lcdproc", "LCDproc")
    option = f"--font-size {font[1] * scale}"
    assert f"Size={size}" in manual.text("lcdproc") and option in manual.text("lcdproc")
    program = manual.lcdd(guest, [re.sub("^Size=.*", f"Size={size}", line) for line in changes])
    guest.start(re.sub(r"--font-size \d+", option, command).replace("/usr/sbin/LCDd", program))
    wait_to_read(display, "Clients", font=font, scale=scale)

    client = guest.start(["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/13666; cat <&3 & cat >&3"],
                         stdin=True)
    client.write("hello\nscreen_add s\nscreen_set s -priority foreground\nwidget_add s w string\n"
                 f"widget_set s w 1 {size[-1]} {{Room 21°C Küche café}}\n".encode("latin-1"))
    wait_to_read(display, "Room 21°C Küche café", font=font, scale=scale)
    keep(display, "lcdd")
    picture = image(display)
    _, _, right, bottom = picture.getbbox()
    assert right > 0.95 * picture.width and bottom > 0.85 * picture.height


def test_only_whole_screens_are_shown(guest, panel):
    display = panel()
    guest.sh("echo first | smartlcdctl term")
    wait_to_read(display, "first")
    display.sim.command("pictures start")
    first = display.sim.glass_crc()
    guest.sh("for i in 1 2 3; do echo first | smartlcdctl term; done")
    # With a cursor, the screen would be shown twice if the shell were slow to end.
    script = r"printf '\033[?25l\033[2J'; sleep 0.2; echo second"
    guest.sh(["smartlcdctl", "term", "--", "sh", "-c", script])
    wait_to_read(display, "second")
    assert set(display.sim.pictures()) - {first} == {display.sim.glass_crc()}


def test_two_panels_a_replug_and_the_grab(guest, panel):
    one, other = panel(), panel("glk", "serial")
    keys = term(one, "stty raw -echo; echo ready; head -c 5 >/tmp/keys; exit 3")
    stream = guest.start(f"smartlcdctl -d {other.name} term --font-size 40", stdin=True)
    stream.write("early\n")
    wait_to_read(other, "early", font=("10x20", 20), scale=2)
    wait_to_read(one, "ready")

    one.replug()
    one.write("vt_keys", 1)
    wait_to_read(one, "ready")
    with typed_into_the_console(guest) as typed:
        for key in "up", "enter", "exit":
            press(one, key)
        assert keys.wait() == 3
    assert (guest.get("/tmp/keys"), typed) == (b"\033[A\r\033", b"")
    assert stream.stop(signal.SIGINT) == 0


def test_failures_are_named(guest, panel, shared):
    display = panel()
    noise = random.Random(1).randbytes(100000) + b"\033[" + b"1;" * 999 + b"m"
    (shared / "noise").write_bytes(noise)
    for arguments, status, words in [("term -- no-such-program", 127, "no-such-program"),
                                     ("term --font /no/font.ttf true", 5, "/no/font.ttf"),
                                     (f"status --font {shared}/noise", 1, "noise is no font"),
                                     ("term --font-size 200 true", 1, "smaller --font-size"),
                                     ("status --font-size big", 2, "'big'"),
                                     (f"term <{shared}/noise", 0, "")]:
        result = guest.run(f"smartlcdctl {arguments}")
        assert result.status == status and words in result.stderr, result

    stubborn = term(display, "trap '' TERM; echo busy; sleep 600")
    wait_to_read(display, "busy")
    assert stubborn.stop() == 128 + signal.SIGKILL


def test_the_last_screen_of_a_term_that_has_ended_outlasts_turns(guest, plug):
    display = plug()
    guest.sh("echo disk failed | smartlcdctl term")
    for turns in (90, 0), (270, 0), (90, 180):
        for degrees in turns:
            glass.rotate(display, degrees)
            guest.settle()
        wait_until(lambda: display.read("drawing") == "0", "the picture")
        wait_to_read(display, "disk failed")
