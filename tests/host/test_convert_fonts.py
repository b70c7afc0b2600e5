# SPDX-License-Identifier: GPL-2.0-only
"""Fonts, decoded here and compared with what PIL draws."""

import re
import struct

import pytest
from PIL import Image, ImageDraw, ImageFont

from convert_tools import DEJAVU, Converter, cfa835_glyphs, distance, glk_bits

SANS = (DEJAVU / "DejaVuSans.ttf").read_bytes()
MONO = (DEJAVU / "DejaVuSansMono.ttf").read_bytes()
MANUAL_FONT = bytes([5, 7, 104, 106, 0, 13, 5, 0, 18, 3, 0, 21, 4,
                     132, 45, 152, 198, 32, 67, 36, 184, 16, 49, 25, 96])
MANUAL_GLYPHS = {
    "h": ["#....", "#....", "#.##.", "##..#", "#...#", "#...#", "#...#"],
    "i": [".#.", "...", "##.", ".#.", ".#.", ".#.", "###"],
    "j": ["...#", "....", "..##", "...#", "...#", "#..#", ".##."],
}


@pytest.fixture
def convert(tmp_path):
    return Converter(tmp_path)


def bdf(glyphs):
    lines = ["STARTFONT 2.1", "FONT manual", "SIZE 7 72 72", "FONTBOUNDINGBOX 5 7 0 0",
             "STARTPROPERTIES 2", "FONT_ASCENT 7", "FONT_DESCENT 0", "ENDPROPERTIES",
             f"CHARS {len(glyphs)}"]
    for letter, rows in glyphs.items():
        width = len(rows[0])
        lines += [f"STARTCHAR {letter}", f"ENCODING {ord(letter)}", "SWIDTH 500 0",
                  f"DWIDTH {width} 0", f"BBX {width} 7 0 0", "BITMAP"]
        lines += ["%02X" % sum(0x80 >> x for x in range(width) if row[x] == "#") for row in rows]
        lines += ["ENDCHAR"]
    return "\n".join(lines + ["ENDFONT", ""]).encode()


def glk_glyphs(data):
    widest, height, first, last = data[:4]
    table = list(struct.iter_unpack(">HB", data[4:4 + 3 * (last - first + 1)]))
    assert widest == max(width for _, width in table)
    return {chr(first + n): glk_bits(data[at:], width, height)
            for n, (at, width) in enumerate(table)}


@pytest.mark.parametrize("model, decode", [("cfa835", cfa835_glyphs), ("glk", glk_glyphs)])
@pytest.mark.parametrize("size", [11, 24])
def test_glyphs_are_whole_and_share_a_baseline(convert, model, decode, size):
    glyphs = decode(convert(model, SANS, "--font-size", str(size)))
    assert list(glyphs) == [chr(code) for code in range(32, 127)]
    assert glyphs.pop(" ").getbbox() is None
    font = ImageFont.truetype(str(DEJAVU / "DejaVuSans.ttf"), size,
                              layout_engine=ImageFont.Layout.BASIC)
    baselines = set()
    for letter, glyph in glyphs.items():
        expected = Image.new("1", (80, 80))
        # The bar fixes PIL's line box, which otherwise shifts with the letter.
        ImageDraw.Draw(expected).text((10, 50), letter + "        |", 1, font, anchor="ls")
        expected = expected.crop((0, 0, 14 + glyph.width, 80))
        assert distance(glyph.crop(glyph.getbbox()), expected.crop(expected.getbbox())) == 0
        assert 0 <= glyph.width - font.getlength(letter, "1") <= 2
        baselines.add(expected.getbbox()[1] - glyph.getbbox()[1])
    assert len(baselines) == 1


def test_cfa835_proportional_flag(convert):
    assert convert("cfa835", SANS)[16] == 2
    data = convert("cfa835", MONO)
    assert data[16] == 0
    assert {glyph.width for glyph in cfa835_glyphs(data).values()} == {data[6]}


def test_cfa835_range_beyond_ascii(convert):
    glyphs = cfa835_glyphs(convert("cfa835", SANS, "--chars", "0x7e-U+44F"))
    assert "\x80" not in glyphs
    assert glyphs["\u00e9"].getbbox() and glyphs["\u044f"].getbbox()


def test_glk_font_of_the_manual(convert):
    assert convert("glk", bdf(MANUAL_GLYPHS), "--as", "font/1", "--chars", "104-106") == MANUAL_FONT


def test_glk_missing_character_is_blank(convert):
    glyphs = glk_glyphs(convert("glk", SANS, "--chars", "32-255"))
    assert glyphs["\x80"].getbbox() is None and glyphs["\u00ff"].getbbox()


@pytest.mark.parametrize("model, data, options, cause", [
    ("cfa835", SANS, ("--font-size", "100"), "smaller --font-size"),
    ("cfa835", SANS, ("--chars", "128-150"), "draws nothing"),
    ("cfa835", SANS, ("--chars", "32-65535"), "end at character 65534"),
    ("cfa835", SANS[:3000], (), "damaged or cut short"),
    ("cfa039a0", SANS[:3000], (), "damaged or cut short"),
    ("cfa039a0", bdf(MANUAL_GLYPHS), (), "only TrueType"),
    ("glk", SANS, ("--chars", "32-256"), "end at character 255"),
    ("glk", SANS, ("--chars", "32-255", "--font-size", "90"), "64 KiB"),
    ("glk", bdf(MANUAL_GLYPHS), ("--font-size", "20"), "cannot be scaled"),
    ("glk", re.sub(rb"BITMAP\n(..\n)+", b"", bdf(MANUAL_GLYPHS)), (), "U+0068 is damaged"),
    ("glk", MANUAL_FONT[:-1], ("--as", "font/1"), "whole GLK font"),
    ("pdscreen", SANS, (), "only FNT"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_refusals(convert, model, data, options, cause):
    assert cause in convert.refusal(model, data, *options)


def test_truncated_cfa835_font(convert):
    assert "cut short" in convert.refusal("cfa835", convert("cfa835", SANS)[:-1])


def test_cfa039a0_reads_truetype_itself(convert):
    assert convert("cfa039a0", SANS, out="sans.ttf") == SANS
