# SPDX-License-Identifier: GPL-2.0-only
"""Makes files with other people's programs, and decodes them with others than the product's."""

import gzip
import io
import struct
import subprocess
import tempfile
import zlib
from pathlib import Path

from PIL import Image, PcfFontFile

from convert_tools import encode

X11_FONTS = Path("/usr/share/fonts/X11/misc")
PHONE_COLOURS = "-color_range pc -vf scale=out_range=pc -colorspace bt470bg"


def through(command, data, suffix):
    """Run @command, in which IN and OUT stand for files."""
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, "IN").write_bytes(data)
        subprocess.run(command.replace("OUT", f"OUT.{suffix}").split(), cwd=directory, check=True,
                       stdin=subprocess.DEVNULL, capture_output=True)
        return Path(directory, f"OUT.{suffix}").read_bytes()


def magick(image, suffix, options=""):
    return through(f"convert IN {options} OUT", encode(image, "PNG"), suffix)


def ffmpeg(image, suffix, options=""):
    return through(f"ffmpeg -loop 1 -i IN -frames:v 1 {options} OUT", encode(image, "PNG"), suffix)


def by_ffmpeg(data):
    """It has decoders of its own for all but AV1."""
    return Image.open(io.BytesIO(through(
        "ffmpeg -i IN -frames:v 1 -sws_flags +accurate_rnd+full_chroma_int -pix_fmt rgba OUT",
        data, "png")))


def svg(body, size='width="64" height="64"', prologue=""):
    return (f'{prologue}<svg xmlns="http://www.w3.org/2000/svg" {size} '
            'xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'xmlns:xi="http://www.w3.org/2001/XInclude">{body}</svg>').encode()


def box(tag, *parts):
    body = b"".join(parts)
    return struct.pack(">I4s", 8 + len(body), tag) + body


def find_box(data, tag):
    at = data.index(tag) - 4
    return data[at:at + struct.unpack_from(">I", data, at)[0]]


def hevc(image):
    """One frame in an MP4."""
    return ffmpeg(image, "mp4", f"-c:v libx265 -preset ultrafast -pix_fmt yuv420p {PHONE_COLOURS}")


def heic(mp4, size, quarter_turns=0):
    """The same frame as a HEIC. Only some builds of ImageMagick can write one."""
    frame = find_box(mp4, b"mdat")
    properties = [find_box(mp4, b"hvcC"), box(b"ispe", struct.pack(">4xII", *size)),
                  box(b"colr", b"nclx", struct.pack(">HHHB", 1, 13, 6, 0x80)),
                  box(b"irot", bytes([quarter_turns]))]
    brands = box(b"ftyp", b"heic", bytes(4), b"mif1heic")
    return brands + frame + box(
        b"meta", bytes(4), box(b"hdlr", bytes(8), b"pict", bytes(13)),
        box(b"pitm", struct.pack(">4xH", 1)),
        box(b"iloc", struct.pack(">4xBxHHHHII", 0x44, 1, 1, 0, 1, len(brands) + 8, len(frame) - 8)),
        box(b"iinf", struct.pack(">4xH", 1),
            box(b"infe", struct.pack(">B3xH2x4sx", 2, 1, b"hvc1"))),
        box(b"iprp", box(b"ipco", *properties),
            box(b"ipma", struct.pack(">4xIHB", 1, 1, 4), bytes([0x81, 2, 3, 0x84]))))


def x11_font(name):
    return (X11_FONTS / f"{name}.pcf.gz").read_bytes()


def pcf_glyphs(data, charset):
    """PIL parses the file itself, and goes by the font's own codes."""
    font = PcfFontFile.PcfFontFile(io.BytesIO(gzip.decompress(data)))
    return {bytes([code]).decode(charset): glyph[3] for code, glyph in enumerate(font.glyph)
            if glyph and code % 128 > 32 and code != 127}


def cell(glyph):
    padded = Image.new("1", (8, 13))
    padded.paste(glyph)
    return padded.tobytes()


def bdf(glyphs, charset):
    registry, encoding = charset.rsplit("-", 1)
    lines = ["STARTFONT 2.1", "FONT test", "SIZE 13 72 72", "FONTBOUNDINGBOX 8 13 0 0",
             "STARTPROPERTIES 4", "FONT_ASCENT 13", "FONT_DESCENT 0",
             f'CHARSET_REGISTRY "{registry}"', f'CHARSET_ENCODING "{encoding}"', "ENDPROPERTIES",
             f"CHARS {len(glyphs)}"]
    for code, glyph in sorted(glyphs.items()):
        lines += ["STARTCHAR c", f"ENCODING {code}", "SWIDTH 500 0", "DWIDTH 8 0", "BBX 8 13 0 0",
                  "BITMAP", *cell(glyph).hex(" ").split(), "ENDCHAR"]
    return "\n".join([*lines, "ENDFONT", ""]).encode()


def psf(glyphs, version):
    """Each glyph is also given a sequence, which must not count as its characters."""
    bitmaps = b"".join(map(cell, glyphs.values()))
    if version == 1:
        table = b"".join(letter.encode("utf-16le") + b"\xfe\xffA\0\1\3\xff\xff"
                         for letter in glyphs)
        return (b"\x36\x04\x02\x0d" + bitmaps.ljust(256 * 13, b"\0") + table
                + b"\xff\xff" * (256 - len(glyphs)))
    table = b"".join(letter.encode() + b"\xfeA\xcc\x81\xff" for letter in glyphs)
    return struct.pack("<8I", 0x864ab572, 0, 32, 1, len(glyphs), 13, 13, 8) + bitmaps + table


def glyf_tables(squares):
    points = [(x + dx, y + dy) for x, y in squares
              for dx, dy in ((0, 0), (0, 64), (64, 64), (64, 0))]
    glyph = struct.pack(f">5h{len(squares)}HH", len(squares), 0, 0, 512, 512,
                        *range(3, len(points), 4), 0) + b"\1" * len(points)
    for axis in zip(*points):
        glyph += struct.pack(f">{len(axis)}h", *(b - a for a, b in zip((0, *axis), axis)))
    return {b"glyf": glyph, b"loca": struct.pack(">3I", 0, 0, len(glyph)),
            b"maxp": struct.pack(">I3H4xH16x", 0x10000, 2, len(points), len(squares), 2)}


def cff_tables(squares):
    def numbers(*values):
        return b"".join(struct.pack(">Bh", 28, value) for value in values)

    def index(*items):
        ends = [1 + sum(map(len, items[:n])) for n in range(len(items) + 1)]
        return struct.pack(f">HB{len(ends)}H", len(items), 2, *ends) + b"".join(items)

    def head(size):
        return b"\1\0\4\2" + index(b"T") + index(numbers(size) + b"\x11") + bytes(4)

    path, pen = b"", (0, 0)
    for x, y in squares:
        path += numbers(x - pen[0], y - pen[1]) + b"\x15" + numbers(64, 64, -64) + b"\6"
        pen = x, y + 64
    return {b"CFF ": head(len(head(0))) + index(b"\x0e", path + b"\x0e"),
            b"maxp": struct.pack(">IH", 0x5000, 2)}


def outline_font(letter, kind):
    """Its one character, F, has a square for each pixel of @letter, at 16 pixels to the em."""
    squares = [(64 * (n % letter.width), 64 * (letter.height - 1 - n // letter.width))
               for n, ink in enumerate(letter.tobytes()) if ink]
    tables = (cff_tables if kind == "otf" else glyf_tables)(squares) | {
        b"head": struct.pack(">I8xIHH16x4h6xHH", 0x10000, 0x5f0f3cf5, 0, 1024, 0, 0, 512, 512,
                             1, 0),
        b"hhea": struct.pack(">I2h26xH", 0x10000, 800, -200, 1),
        b"hmtx": struct.pack(">3H", 384, 0, 0),
        b"cmap": struct.pack(">4HI6H", 0, 1, 3, 1, 12, 6, 12, 0, ord("F"), 1, 1)}
    mark = b"OTTO" if kind == "otf" else b"\0\1\0\0"
    prefix = struct.pack(">4s3I", b"ttcf", 0x10000, 1, 16) if kind == "ttc" else b""
    start = 44 + 20 * len(tables) if kind == "woff" else len(prefix) + 12 + 16 * len(tables)
    directory = body = b""
    for tag, table in sorted(tables.items()):
        at, stored = start + len(body), min(table, zlib.compress(table), key=len)
        if kind == "woff":
            directory += struct.pack(">4s3I4x", tag, at, len(stored), len(table))
            table = stored
        else:
            directory += struct.pack(">4s4x2I", tag, at, len(table))
        body += table + bytes(-len(table) % 4)
    if kind != "woff":
        return prefix + mark + struct.pack(">H6x", len(tables)) + directory + body
    unpacked = 12 + sum(16 + len(table) + -len(table) % 4 for table in tables.values())
    return struct.pack(">4s4sIH2xI24x", b"wOFF", mark, start + len(body), len(tables),
                       unpacked) + directory + body
