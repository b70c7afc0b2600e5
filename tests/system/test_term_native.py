# SPDX-License-Identifier: GPL-2.0-only
"""term --native-font: the same glass as without it, for fewer bytes."""

import pytest

import glass
import workloads
from files_tools import on
from panel_tools import wait_to_read
from rig import wait_until
from test_power import is_dark, lights

pytest_plugins = ["files_tools"]

PRINT = "38/1"
# Each ends with a word by which it is known.
SCREENS = [
    ("plain = \"text\" #;\\n Grüße → \033[7mreverse\033[0m \033[34mblue\033[0m\n"
     "\033[4munder\033[0m ┌──┐ \033[47m  \033[0m\none", "one"),
    ("\033[1;3HX\033[2;1H\033[K\033[8;9Htwo", "two"),
    ("\n\n three", "three"),
]


def glasses(display, *options):
    term = workloads.Terminal(display, *options)
    seen = []
    for text, last in SCREENS:
        term.show(text, last)
        seen.append(display.sim.glass().data)
    term.process.write("\033c")
    term.process.close_stdin()
    assert term.process.wait() == 0 and not term.process.stderr
    glass.wait_for(display, glass.blank(display), invert=display.read("invert") == "1")
    return seen


def test_the_glass_is_the_same_and_the_font_goes_up_once(files):
    display, volume = files.display, files.volume
    for degrees, invert in (0, 0), (0, 0), (180, 1), (90, 0):
        glass.rotate(display, degrees)
        display.write("invert", invert)
        files.guest.settle()
        expected = glasses(display)
        prints, fonts = volume.count(PRINT), {*volume.path("").iterdir()}
        writes = volume.count(volume.WRITE)
        assert glasses(display, "--native-font") == expected
        assert volume.count(PRINT) >= prints + 4
        assert (volume.count(volume.WRITE) > writes) == ({*volume.path("").iterdir()} != fonts)
    assert len([*volume.path("").iterdir()]) == 3


def test_a_scroll_is_cheap_and_the_text_outlasts_a_restart(files):
    display = workloads.prepare(files.display)
    term = workloads.Terminal(display, "--native-font")
    assert term.scroll(3).gain >= 30

    shown = display.sim.glass_crc()
    display.replug()
    prints = files.volume.count(PRINT)
    wait_until(lambda: files.volume.count(PRINT) > prints and display.sim.glass_crc() == shown,
               "the text to be printed again")
    term.process.write("the end")
    term.process.close_stdin()
    assert term.process.wait() == 0
    wait_to_read(display, "the end")


def test_without_a_card_it_says_so_and_draws_pixels(files):
    files.volume.eject()
    term = workloads.Terminal(files.display, "--native-font")
    term.show("as pixels\n", "as pixels")
    term.process.wait_for("no card.*drawing pixels instead")
    term.process.stop()

    files.sim.set(card="present")
    term = workloads.Terminal(files.display, "--native-font")
    term.show("as text\n", "as text")
    files.volume.eject()
    term.show("pulled\n", "pulled")
    term.process.wait_for("no card.*drawing pixels instead")


@on("cfa835-serial")
@pytest.mark.without_udev
@pytest.mark.allow_violations(".")
def test_damaged_pixels_are_mended(files):
    display = files.display
    display.write("refresh_seconds", 0)
    term = workloads.Terminal(display, "--native-font")
    # Reverse video goes as pixels.
    text = "\033[H\033[2J\033[7m reverse video reverse video reverse \033[0m\nend"
    term.show(text, "end")
    good = display.sim.glass_crc()
    term.show("\033[H\033[2Jother", "other")
    display.sim.command("fault flip in nth=300 count=8")
    term.show(text, "end")
    assert display.sim.glass_crc() != good

    display.write("refresh_seconds", 1)
    wait_until(lambda: display.sim.glass_crc() == good, "the right picture")
    assert not term.process.stderr


def test_dimming_sleep_and_a_program_on_top(files):
    display, guest, volume = files.display, files.guest, files.volume
    term = workloads.Terminal(display, "--native-font")
    term.show("native text\n", "native text")
    shown, lit = display.sim.glass_crc(), lights(display)

    def printed_again(prints):
        wait_until(lambda: volume.count(PRINT) > prints and display.sim.glass_crc() == shown,
                   "the text to be printed again")

    display.write("idle", 1)
    wait_until(lambda: 0 < lights(display)[0] < lit[0], "the backlight to dim")
    display.write("idle", 0)
    with guest.suspended():
        assert is_dark(display)
        prints = volume.count(PRINT)
    printed_again(prints)
    wait_until(lambda: lights(display) == lit, "the lights")

    with guest.start(["smartlcdctl", "term"], stdin=True) as cover:
        cover.write("on top")
        wait_to_read(display, "on top")
        prints = volume.count(PRINT)
    printed_again(prints)
    assert not term.process.stderr
