# SPDX-License-Identifier: GPL-2.0-only
"""Pictures for the tests, and what the glass must show for them."""

import math
import struct
import zlib

import numpy as np

from rig import wait_until

SIZES = {"cfa835": (244, 68), "cfa039a0": (480, 128), "glk": (240, 128), "pdscreen": (800, 480)}


def size(display):
    """The width and height that programs see."""
    sides = getattr(display, "size", None) or SIZES[display.model]
    return sides[::-1] if getattr(display, "degrees", 0) % 180 else sides


def rotate(display, degrees):
    """From now on, the pictures of this module are turned so on the glass."""
    display.write("rotate", degrees)
    display.degrees = degrees


def blank(display):
    """A black picture: rows of 0xRRGGBB."""
    return np.zeros(size(display)[::-1], "<u4")


def noise(display, seed):
    return np.random.default_rng(seed).integers(0, 1 << 24, size(display)[::-1]).astype("<u4")


def busy(display, seed):
    """Noise, but no more of it than a CFA039A0 holds: a whole PD.Screen takes long."""
    picture = blank(display) + 0x204060
    picture[-128:, -480:] = noise(display, seed)[-128:, -480:]
    return picture


def photograph(display, seed):
    """Soft shapes, with the grain that a camera gives."""
    width, height = size(display)
    y, x = np.mgrid[:height, :width]
    grain = np.random.default_rng(seed).normal(0, 2, x.shape)
    return sum((128 + 100 * np.sin(x / (43 + 9 * plane) + seed) * np.cos(y / 31 - seed / 2) + grain)
               .astype("<u4") << 8 * plane for plane in range(3)).astype("<u4")


def patches(display, seed, base=None, count=12):
    """Flat, striped and noisy boxes, which between them take every path of an encoder."""
    random = np.random.default_rng(seed)
    picture = blank(display) if base is None else base.copy()
    width, height = size(display)
    for _ in range(count):
        x, y = random.integers(width), random.integers(height)
        box = picture[y:y + random.integers(1, 50), x:x + random.integers(1, 150)]
        colours = random.integers(0, 1 << 24, random.choice([1, 2, 5, 500]))
        box[:] = random.choice(colours, (box.shape[0], random.choice([1, box.shape[1]])))
    return picture


def expected(display, picture, invert=False):
    """The simulator's bytes for a picture."""
    picture = np.rot90(picture, -getattr(display, "degrees", 0) // 90)
    if invert and display.model in ("cfa039a0", "pdscreen"):
        picture = picture ^ 0xffffff
    red, green, blue = picture >> 16 & 255, picture >> 8 & 255, picture & 255
    if display.model == "pdscreen":
        return np.dstack([red, green, blue]).astype("u1").tobytes()
    if display.model == "cfa039a0":
        return (red >> 3 << 11 | green >> 2 << 5 | blue >> 3).astype("<u2").tobytes()
    luma = (77 * red + 150 * green + 29 * blue) >> 8 ^ 255 * invert
    return (luma & 0xf0 if display.model == "cfa835" else (luma >> 7) * 255).astype("u1").tobytes()


def to_rgb(model, data):
    """The simulator's bytes of a colour model, as rows of red, green and blue."""
    if model == "pdscreen":
        return np.frombuffer(data, "u1").reshape(*SIZES[model][::-1], 3).astype(int)
    pixels = np.frombuffer(data, "<u2").reshape(SIZES[model][::-1]).astype(int)
    return np.dstack([(pixels >> 11) * 255 // 31, (pixels >> 5 & 63) * 255 // 63,
                      (pixels & 31) * 255 // 31])


def decibels(model, shown, wanted):
    """The peak signal-to-noise ratio."""
    error = np.mean((to_rgb(model, shown) - to_rgb(model, wanted)) ** 2)
    return 10 * math.log10(255 ** 2 / error) if error else math.inf


def crc(display, picture, **options):
    return zlib.crc32(expected(display, picture, **options))


def part(display, picture, box):
    """The simulator's bytes for a box of the picture, on a display that is not turned."""
    x, y, width, height = box
    return expected(display, picture[y:y + height, x:x + width])


def shows_part(display, picture, box):
    x, y, width, height = box
    shown = display.sim.glass()
    rows = np.frombuffer(shown.data, "u1").reshape(shown.height, shown.width, -1)
    return rows[y:y + height, x:x + width].tobytes() == part(display, picture, box)


def wait_for(display, picture, **options):
    __tracebackhide__ = True
    wanted = crc(display, picture, **options)
    wait_until(lambda: display.sim.glass_crc() == wanted, "the picture")


def write_fb(display, picture):
    """A plain write() to /dev/fbN, if the kernel has that."""
    if fb := display.fb:
        pitch = int(display.guest.read(f"/sys/class/graphics/{fb[5:]}/stride")) // 4
        picture = np.pad(picture, ((0, 0), (0, pitch - picture.shape[1])))
    display.draw(picture.tobytes())


def show(display, picture):
    write_fb(display, picture)
    wait_for(display, picture)


def counters(display):
    text = display.guest.read(f"/sys/kernel/debug/smartlcd/{display.name}")
    return {name: int(value) for name, value in map(str.split, text.splitlines())}


class Painter:
    """The guest program paint/paint.c, on a card or a frame buffer."""

    def __init__(self, display, device, *options):
        self.guest = display.guest
        self.file = f"/tmp/frame-{display.slot}"
        self.process = self.guest.start(["paint", device, *options], stdin=True)
        self.done = 0
        self.process.wait_for("done 0\n")

    def send(self, *words):
        self.process.write(" ".join(map(str, words)) + "\n")
        self.done += 1

    def run(self, *words, **options):
        self.send(*words)
        self.process.wait_for(f"done {self.done}\n", **options)

    def flip(self, picture):
        self.guest.put(self.file, picture.tobytes())
        self.run("flip", self.file)

    def dirty(self, picture, *box):
        self.guest.put(self.file, picture.tobytes())
        self.run("dirty", self.file, *box)

    def flips(self, count):
        """The seconds that so many page flips take."""
        self.run("flips", count)
        return int(self.process.stdout.split("took ")[-1].split()[0]) / 1e6


def without_console(display):
    display.guest.bind_console(False)
    return display


class Terminal:
    """A VT that a display shows, with no cursor."""

    def __init__(self, display, vt):
        self.display = display
        self.guest = display.guest
        self.tty = f"/dev/tty{vt}"
        self.write("\033[?25l\033[0;1;37m\033[2J\033[H")
        self.guest.sh(f"setfont -C {self.tty} -O /tmp/font.psf")
        psf = self.guest.get("/tmp/font.psf")
        start, self.height = (4, psf[3]) if psf[:2] == b"\x36\x04" else \
            struct.unpack_from("<8xI12xI", psf)
        self.glyphs = np.unpackbits(np.frombuffer(psf, "u1", 256 * self.height, start)) \
            .reshape(256, self.height, 8)
        self.rows = size(display)[1] // self.height
        self.columns = size(display)[0] // 8

    def write(self, text):
        self.guest.put(self.tty, text)

    def picture(self, lines):
        """These lines from the top, in the console's own font."""
        picture = blank(self.display)
        for row, line in enumerate(lines):
            for column, character in enumerate(line):
                picture[row * self.height:(row + 1) * self.height, column * 8:column * 8 + 8] = \
                    self.glyphs[ord(character)].astype("<u4") * 0xffffff
        return picture

    def wait_for(self, lines):
        wait_for(self.display, self.picture(lines))


class Console(Terminal):
    """The first VT, on a display that is given it without udev."""

    def __init__(self, display):
        guest = display.guest
        display.write("role", "console")
        guest.bind_console()
        if guest.kernel.lacks("FONT_8x8"):
            guest.settle()
            guest.sh("/usr/local/lib/smartlcd/smartlcd-udev fonts")
        super().__init__(display, 1)
