# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdctl message and ask, with the keys and the touchscreen of each family."""

import json
import time

import pytest

import glass
from dialog_tools import Screen
from inputs import Evtest
from rig import wait_until

pytestmark = pytest.mark.without_udev

# The words after "ask"; the way to answer by six keys, by a GLK's and by touch; the answer.
QUESTIONS = [
    (["confirm", "Reboot now?"], "RA", "DA", "P1", "yes"),
    (["menu", "--title", "Setup", "Address", "Zeit ändern", "Off"], "DA", "2A", "P1",
     "Zeit ändern"),
    (["number", "--min", "-20", "--default", "-3"], "LDA", "-14E3A", "-13A", "-13"),
    (["ip", "--default", "10.0.0.1/24"], "RRUA", "11.0A", "11A", "11.0.0.1/24"),
    (["pin"], "DRUUA", "02A", "02A", "02"),
    (["text", "--default", "nas"], "DA", "9A", "SS9A", "nas9"),
]
SIX_KEYS, DIGITS, TOUCH = 1, 2, 3


def ask(display, *words):
    process = display.guest.start(["smartlcdctl", "ask", *words])
    return process, Screen(display, *words).wait()


def message(display, text, *options):
    process = display.guest.start(["smartlcdctl", "message", *options, text])
    Screen(display, "message", text).wait()
    return process


def outcome(process):
    return process.wait(), process.stdout, process.stderr


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize("model, bus, settings, way", [
    ("cfa835", "usb", {}, SIX_KEYS), ("cfa039a0", "usb", {}, TOUCH),
    slow("glk", "serial", {}, DIGITS), slow("glk", "serial", {"type": "0x7a"}, TOUCH),
    slow("pdscreen", "serial", {}, TOUCH)], ids=["cfa835", "cfa039a0", "glk", "glt", "pdscreen"])
def test_every_question_is_answered_upright_or_turned(plug, model, bus, settings, way):
    display = glass.without_console(plug(model, bus, **settings))
    for degrees, question in zip([0, 0, 180, 90, 90, 270], QUESTIONS):
        glass.rotate(display, degrees)
        process, screen = ask(display, *question[0])
        (screen.touch if way == TOUCH else screen.press)(question[way])
        assert outcome(process) == (0, question[-1] + "\n", "")

    process = message(display, "Backup done")
    display.sim.command({SIX_KEYS: "key left", DIGITS: "key A", TOUCH: "touch 0 down 9 9"}[way])
    assert outcome(process) == (0, "", "")


def test_no_esc_the_time_and_a_signal_give_no_answer(guest, plug):
    display = glass.without_console(plug())
    picture = glass.patches(display, 1)
    glass.show(display, picture)

    for words, keys in (["confirm", "Erase?"], "A"), (["menu", "a", "b"], "DC"):
        process, screen = ask(display, *words)
        screen.press(keys)
        assert outcome(process) == (1, "", "")
    assert ask(display, "pin")[0].stop() == 130
    result = guest.run("smartlcdctl ask pin --font /etc/passwd")
    assert (result.status, result.stdout) == (1, "") and "is no font" in result.stderr

    result = guest.run("smartlcdctl --json ask confirm --default yes --timeout 0.2 Erase?")
    assert (result.status, json.loads(result.stdout)) == (1, {"answer": None, "timed_out": True})
    glass.wait_for(display, picture)


def test_what_was_pressed_before_a_question_does_not_answer_it(guest, plug):
    display = glass.without_console(plug("cfa039a0"))
    words = "confirm", "--default", "yes", "Erase?"
    yes, no = map(Screen(display, *words).place, ["P1", "P0"])
    display.sim.key("enter", "down")
    display.sim.command("touch 0 down", *yes)
    process, screen = ask(display, *words)
    display.sim.command("touch 0 up")

    # Nor does the key that ends a message over it, or a finger that slides off its button.
    display.sim.key("enter", "up")
    cover = message(display, "Hello")
    display.sim.key("enter", "down")
    assert cover.wait() == 0
    screen.wait()
    time.sleep(0.5)  # for the key to repeat
    for step in ("down", *no), ("move", *yes), ("up",):
        display.sim.command("touch 0", *step)
    screen.press("L").wait()
    display.sim.key("enter", "up")
    screen.press("A")
    assert outcome(process) == (1, "", "")


def test_a_message_wakes_the_lights_and_can_stay(guest, plug):
    display = glass.without_console(plug())
    bright = display.sim.module()["backlight"]
    display.write("idle", 3)
    wait_until(lambda: display.sim.module()["backlight"] < bright, "the backlight to dim")
    process = guest.start("smartlcdctl message Hot")
    wait_until(lambda: display.sim.module()["backlight"] == bright, "the backlight to wake")
    assert process.stop() == 0

    guest.sh("smartlcdctl message --stay Bye")
    assert message(display, "Over it").stop() == 0
    Screen(display, "message", "Bye").wait()


def test_of_messages_that_start_at_once_each_reaches_the_glass(guest, plug):
    display = glass.without_console(plug())
    texts = ["One", "Two", "Six", "Page after page. " * 25]
    wanted = [Screen(display, "message", text) for text in [*texts, texts[-1]]]
    wanted[-1].script = "D"
    display.sim.command("pictures start")
    processes = [guest.start(["smartlcdctl", "message", "--seconds", seconds, text])
                 for seconds, text in zip("1113", texts)]
    assert [outcome(process) for process in processes] == [(0, "", "")] * len(texts)
    assert {glass.crc(display, screen.paint()[0]) for screen in wanted} <= \
        set(display.sim.pictures())

    result = guest.run(["smartlcdctl", "message", "--seconds", "0", texts[-1]])
    assert result.status == 0 and "time for only 1 of the message's 2 pages" in result.stderr


@pytest.mark.slow
def test_a_covered_message_keeps_its_seconds_even_through_a_replug(plug):
    display = glass.without_console(plug())
    patient = message(display, "Patient", "--seconds", "6")
    cover = message(display, "Cover")
    time.sleep(6)
    display.unplug()
    assert cover.stop() == 0 and patient.status is None
    display.replug()
    Screen(display, "message", "Patient").wait()
    assert patient.wait() == 0


@pytest.mark.slow
def test_on_a_slow_line_nothing_counts_until_the_picture_is_there(guest, plug):
    display = glass.without_console(plug("glk", "serial"))
    glass.show(display, glass.noise(display, 1))
    display.sim.set(pace=1)
    before = display.sim.glass_crc()
    words = "confirm", "--default", "yes", "Erase?"
    screen = Screen(display, *words)
    process = guest.start(["smartlcdctl", "ask", *words])
    wait_until(lambda: display.sim.glass_crc() != before, "the first pixels")
    screen.press("A").script = ""
    screen.wait().press("LA")
    assert outcome(process) == (1, "", "")

    assert message(display, "Seen whole", "--seconds", "1").wait() == 0


@pytest.mark.slow
def test_a_question_that_nobody_can_answer_fails(guest, plug):
    display = plug()
    with Evtest(guest, display.keypad).process:
        result = guest.run("smartlcdctl ask pin")
    assert result.status == 4 and "nobody can answer" in result.stderr
