# SPDX-License-Identifier: GPL-2.0-only
"""The console's colours and its font."""

import numpy as np
import pytest

import glass
from desktop_tools import etc, identity, set_role  # noqa: F401
from glass import Console
from rig import wait_until

# Half of the way from black to white.
LEGIBLE = 128
HELPER = "/usr/local/lib/smartlcd/smartlcd-udev"


def levels(display):
    picture = display.sim.glass()
    return np.frombuffer(picture.data, "u1").reshape(picture.height, picture.width).astype(int)


@pytest.mark.core
@pytest.mark.without_udev
@pytest.mark.parametrize("model, bus", [("cfa835", "usb"), ("glk", "serial")])
def test_every_colour_is_legible_on_every_other(plug, model, bus):
    console = Console(plug(model, bus))
    strokes = console.glyphs[ord("R")].astype(bool)
    assert console.height == 8
    console.write("\r\n".join(
        "".join(f"\033[{int(ink > 7)};3{ink % 8};4{paper}mR\033[m" for ink in range(16)) +
        f"\033[4{paper}m\033[K\033[m" for paper in range(8)))

    def legible():
        shown = levels(console.display)
        for paper in range(8):
            erased = shown[8 * paper, 200]
            for ink in range(16):
                cell = shown[8 * paper:, 8 * ink:][:8, :8]
                assert set(cell[~strokes]) == {erased}, (ink, paper)
                contrast = abs(cell[strokes] - erased).min()
                assert contrast == 0 if ink == paper else contrast >= LEGIBLE, (ink, paper)
        # htop's headings and its selection, and whiptail's selection in its dialog.
        black, _, green, _, blue, _, cyan, white = shown[:64:8, 200]
        assert min(green, cyan) - black >= LEGIBLE <= white - blue
        return True
    wait_until(legible, "all pairs of colours")

    # Those colours in a picture convert as any others do.
    picture = glass.blank(console.display)
    picture[:, :5] = [0x0000aa, 0xaa0000, 0x00aa00, 0x00aaaa, 0x555555]
    glass.Painter(console.display, console.display.fb or console.display.card).flip(picture)
    glass.wait_for(console.display, picture)


def size_of(guest, vt):
    return guest.sh(f"stty size </dev/tty{vt}")


@pytest.mark.vga
def test_fonts_beside_a_monitor(guest, plug, etc, shared):  # noqa: F811
    on_monitor = size_of(guest, 1)
    display = plug()
    set_role(display, "console", "--vt", "5")
    assert (size_of(guest, 5), size_of(guest, 1)) == ("8 30", on_monitor)
    display.replug()
    assert size_of(guest, 5) == "8 30"

    # A terminal that is made while the display's is in front does not take its font.
    guest.sh("chvt 5 && chvt 9 && chvt 1")
    wait_until(lambda: size_of(guest, 9) == on_monitor, "the monitor's font")

    # A font of the owner's stays, unless it is that of the services at boot.
    guest.sh(f"setfont -C /dev/tty1 -O {shared}/big.psf && setfont -C /dev/tty5 {shared}/big.psf")
    guest.sh(f"{HELPER} consoles")
    assert size_of(guest, 5) == "4 30"
    guest.sh(f"{HELPER} fonts")
    assert size_of(guest, 5) == "8 30"

    for font, size in ("ter16X32", "2 15"), (shared / "big.psf", "4 30"):
        etc(f"smartlcd/displays/{identity(display)}.conf", f"role=console\nvt=5\nfont = {font}\n")
        display.replug()
        assert size_of(guest, 5) == size

    etc(f"smartlcd/displays/{identity(display)}.conf", "font = no-such\n")
    refused = guest.run("smartlcdctl role console --vt 5")
    assert refused.status and "cannot load 'no-such'" in refused.stderr

    etc(f"smartlcd/displays/{identity(display)}.conf", "role = console\nvt = 5\n")
    display.replug()
    display.unplug()
    guest.settle()
    assert size_of(guest, 5) == on_monitor
