# SPDX-License-Identifier: GPL-2.0-only
"""Reading text off the glass, and what else the tests of the front panel share."""

import contextlib
import functools

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

import glass
from rig import wait_until

# The default font of each model, and the height that it has in its file.
FONTS = {"cfa835": ("5x7", 7), "cfa039a0": ("8x13", 13), "glk": ("6x10", 10),
         "pdscreen": ("10x20", 20)}
WIRES = [("cfa835", "usb"), ("cfa039a0", "usb"), ("glk", "serial"), ("pdscreen", "serial")]
GLK_KEYS = {"up": "D", "down": "I", "left": "N", "right": "S", "enter": "Y", "exit": "E"}


def all_wires(*quick):
    """All four models, of which "make test" has time for those that are named."""
    return [wire if wire[0] in quick else pytest.param(*wire, marks=pytest.mark.slow)
            for wire in WIRES]


def image(display):
    """The glass as its owner sees it, in RGB."""
    shown = display.sim.glass()
    if shown.format == "rgb565":
        pixels = np.frombuffer(shown.data, "<u2").reshape(shown.height, shown.width)
        picture = Image.fromarray(np.dstack([pixels >> 8 & 0xf8, pixels >> 3 & 0xfc,
                                             pixels << 3 & 0xf8]).astype("u1"))
    else:
        picture = Image.frombytes("L" if shown.format == "grey8" else "RGB", shown[:2], shown.data)
    return picture.convert("RGB").rotate(getattr(display, "degrees", 0), expand=True)


@functools.cache
def lettering(font, text, scale):
    name, height = font
    face = ImageFont.truetype(f"/usr/share/fonts/X11/misc/{name}.pcf.gz", height,
                              layout_engine=ImageFont.Layout.BASIC)
    sheet = Image.new("1", (len(text) * height, 2 * height))
    ImageDraw.Draw(sheet).text((0, 0), text, 1, face)
    return np.array(sheet.crop(sheet.getbbox())).repeat(scale, 0).repeat(scale, 1)


def shows(display, text, font=None, scale=1):
    """Whether the text is there, pixel for pixel, in any two colours that can be told apart."""
    ink = lettering(font or FONTS[display.model], text, scale)
    luma = np.array(image(display).convert("L")).astype(int)
    places = np.lib.stride_tricks.sliding_window_view(luma, ink.shape)
    lit, unlit = np.argwhere(ink), np.argwhere(~ink)
    first, paper = places[:, :, lit[0][0], lit[0][1]], places[:, :, unlit[0][0], unlit[0][1]]
    rows, columns = np.nonzero(abs(first - paper) >= 64)
    for (y, x), is_ink in np.ndenumerate(ink):
        fits = luma[rows + y, columns + x] == (first if is_ink else paper)[rows, columns]
        rows, columns = rows[fits], columns[fits]
        if not len(rows):
            return False
    return True


def wait_to_read(display, text, **options):
    __tracebackhide__ = True
    wait_until(lambda: shows(display, text, **options), f"{text!r} on the glass")


def press(display, key):
    display.sim.key(GLK_KEYS[key] if display.model == "glk" else key)


def touch(display, x, y):
    display.sim.command("touch 0 down", x, y)
    display.sim.command("touch 0 up")


def use(display):
    """Press a key that turns the page, or touch the screen if there are no keys."""
    touch(display, 700, 200) if display.model == "pdscreen" else press(display, "right")


def make_picture(display, path, seed=1):
    """A picture that every glass can show exactly, as a PNG."""
    picture = (glass.patches(display, seed, count=30) >> 23) * np.uint32(0xffffff)
    Image.fromarray((picture & 255).astype("u1")).save(path)
    return picture


@contextlib.contextmanager
def typed_into_the_console(guest):
    """Gives what the terminal gets during the block. A keyboard's keys mark its two ends."""
    def mark(letter):
        guest.qmp("send-key", keys=[{"type": "qcode", "data": letter}])
        wait_until(lambda: reader.stdout.endswith(letter), "the keyboard")
        return len(reader.data)

    typed = bytearray()
    with guest.start("exec </dev/tty1; stty raw -echo; echo open; exec cat") as reader:
        reader.wait_for("open")
        start = mark("q")
        yield typed
        end = mark("z")
        typed += reader.data[start:end - 1]
    guest.sh("stty sane </dev/tty1")
