# SPDX-License-Identifier: GPL-2.0-only
"""term --native-font: the same glass as without it, for fewer bytes."""

import glass
import workloads
from panel_tools import wait_to_read
from rig import wait_until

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
    assert term.process.stop() == 0 and not term.process.stderr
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
