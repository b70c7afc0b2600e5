# SPDX-License-Identifier: GPL-2.0-only
"""Pictures as people have them, to what each model reads."""

import io
import json
import struct
import subprocess

import pytest
from PIL import Image, ImageOps, ImageStat

from convert_tools import (CTL, PANELS, Converter, bmp, distance, drawing, encode, glk_bitmap,
                           glk_bits, png, scene)

SMILEY = drawing(".#.#.", ".....", "#...#", ".###.")
PALETTE = b"\0\0\0\0" b"\0\0\xff\0" b"\0\xff\0\0" b"\xff\0\0\0"
COLOURS = {"k": (0, 0, 0, 255), "r": (255, 0, 0, 255), "g": (0, 255, 0, 255),
           "b": (0, 0, 255, 255), " ": (0, 0, 0, 0), "h": (255, 0, 0, 128)}


@pytest.fixture
def convert(tmp_path):
    return Converter(tmp_path)


def interlaced(image):
    passes = ((0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4),
              (1, 0, 2, 2), (0, 1, 1, 2))
    rows = [b"".join(bytes(image.getpixel((x, y))) for x in range(x0, image.width, dx))
            for x0, y0, dx, dy in passes for y in range(y0, image.height, dy)]
    return png(*image.size, 8, 2, filter(None, rows), interlace=1)


@pytest.mark.parametrize("kind, mode, options", [
    *[("PNG", mode, {}) for mode in ("1", "L", "P", "RGB")],
    *[("BMP", mode, {}) for mode in ("1", "L", "P", "RGB")],
    *[("JPEG", mode, {}) for mode in ("L", "RGB", "CMYK")],
    ("PNG", "P", {"bits": 4}), ("JPEG", "RGB", {"progressive": True}),
    ("GIF", "P", {}), ("TIFF", "RGB", {}),
])
def test_reads_what_pil_reads(convert, kind, mode, options):
    data = encode(scene().convert(mode), kind, **options)
    assert distance(convert.decoded(data), Image.open(io.BytesIO(data))) <= (kind == "JPEG")


def test_cmyk_black_ink_darkens(convert):
    data = encode(Image.new("CMYK", (8, 8), (255, 0, 0, 128)), "JPEG")
    assert distance(convert.decoded(data), Image.new("RGB", (8, 8), (0, 127, 127))) <= 2


@pytest.mark.parametrize("size", [(1, 1), (3, 2), (61, 37)])
def test_interlaced_png(convert, size):
    assert distance(convert.decoded(interlaced(scene(*size))), scene(*size)) == 0


def test_16_bit_png_is_scaled_not_clipped(convert):
    data = png(3, 1, 16, 0, [struct.pack(">3H", 0x0101, 0x8080, 0xffff)])
    assert convert.picture("cfa039a0", data).tobytes() == b"\1\1\1\x80\x80\x80\xff\xff\xff"


@pytest.mark.parametrize("data, rows", [
    (bmp(2, -2, 24, b"\0\0\xff\0\xff\0.." b"\xff\0\0\0\0\0.."), ["rg", "bk"]),
    (bmp(3, 1, 4, b"\x12\x30..", table=PALETTE), ["rgb"]),
    (bmp(2, 1, 16, struct.pack("<2H", 0x7c00, 0x001f)), ["rb"]),
    (bmp(2, 1, 16, struct.pack("<2H", 0xf800, 0x07e0), 3,
         struct.pack("<3I", 0xf800, 0x07e0, 0x001f)), ["rg"]),
    (bmp(2, 1, 32, b"\x80\0\0\xff" b"\xff\xff\0\0", 3,
         struct.pack("<4I", 0xff000000, 0xff0000, 0xff00, 0xff), 124), ["hb"]),
    (bmp(2, 1, 32, b"\0\0\xff\0" b"\xff\0\0\0"), ["rb"]),
    (bmp(2, 1, 32, b"\0\0\xff\x80" b"\xff\0\0\0"), ["h "]),
    (bmp(5, 3, 8, b"\2\1\0\3\2\3\2\0\0\0" b"\0\2\3\1\1\3\0\1", 1, PALETTE),
     ["   b ", "     ", "rrgbg"]),
    (bmp(8, 1, 4, b"\3\x12\0\5\x32\x10\x30\0\0\1", 2, PALETTE), ["rgrbgrkb"]),
    (struct.pack("<2s8xIIHHHH", b"BM", 32, 12, 2, 1, 1, 1) + b"\0\0\xff\xff\0\0" b"\x40...",
     ["rb"]),
], ids="top-down 4-bit 555 565 v5-alpha xrgb argb rle8 rle4 os2".split())
def test_bmp_variants(convert, data, rows):
    image = convert.decoded(data).convert("RGBA")
    assert image.size == (len(rows[0]), len(rows))
    assert list(image.getdata()) == [COLOURS[cell] for cell in "".join(rows)]


@pytest.mark.parametrize("kind, orientation", [("JPEG", n) for n in range(1, 9)] + [("PNG", 6)])
def test_exif_orientation_is_applied_before_fitting(convert, kind, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    data = encode(scene(512, 256), kind, exif=exif)
    upright = ImageOps.exif_transpose(Image.open(io.BytesIO(data)))
    expected = ImageOps.contain(upright, PANELS["cfa039a0"])
    assert distance(convert.picture("cfa039a0", data, out="out.png"), expected) <= 2


@pytest.mark.parametrize("model, out, kind, mode, tolerance", [
    ("cfa835", "a.bmp", "BMP", "L", 2), ("cfa039a0", "a.bmp", "BMP", "RGB", 2),
    ("cfa039a0", "A.JPG", "JPEG", "RGB", 12), ("cfa039a0", "a.png", "PNG", "RGB", 2),
    ("pdscreen", "7", "PNG", "RGB", 2),
])
def test_large_picture_becomes_what_the_model_reads(convert, model, out, kind, mode, tolerance):
    source = scene(1203, 700)
    image = convert.picture(model, encode(source, "BMP"), out=out)
    assert (image.format, image.mode) == (kind, mode)
    assert distance(image, ImageOps.contain(source, PANELS[model]), mode) <= tolerance


def test_cfa835_bmp_header(convert):
    data = convert("cfa835", encode(scene(), "PNG"))
    assert struct.unpack_from("<2sI4xIIiiHHI", data) == (
        b"BM", len(data), 1078, 40, 61, 37, 1, 8, 0)
    assert len(data) == 1078 + 64 * 37


def test_photograph_stays_a_baseline_jpeg(convert):
    image = convert.picture("pdscreen", encode(scene(), "JPEG", progressive=True), out="3")
    assert image.format == "JPEG" and "progressive" not in image.info


def test_fine_stripes_shrink_to_grey(convert):
    stripes = Image.frombytes("L", (2002, 500), b"\0\xff" * 1001 * 500)
    low, high = convert.picture("cfa835", encode(stripes, "PNG")).getextrema()
    assert 118 <= low <= high <= 137


def test_hidden_colour_does_not_bleed_into_edges(convert):
    source = Image.new("RGBA", (999, 300), (0, 255, 0, 0))
    source.paste((255, 0, 0, 255), (101, 51, 700, 250))
    image = convert.picture("cfa039a0", encode(source, "PNG"))
    assert {pixel[:3] for pixel in image.getdata() if pixel[3]} == {(255, 0, 0)}
    assert image.getpixel((0, 0))[3] == 0


@pytest.mark.parametrize("options, greys", [
    ((), [0, 128, 0]), (("--background", "white"), [255, 255, 0]),
    (("--invert", "--background", "black"), [0, 0, 255]),
])
def test_transparency_shows_the_background(convert, options, greys):
    source = Image.frombytes("LA", (3, 1), bytes([90, 0, 255, 128, 0, 255]))
    assert list(convert.picture("cfa835", encode(source, "PNG"), *options).getdata()) == greys


def logo(*inks):
    image = Image.new("RGBA", (20 * len(inks), 20))
    for n, ink in enumerate(inks):
        image.paste(ink, (20 * n + 4, 4, 20 * n + 16, 16))
    return encode(image, "PNG")


@pytest.mark.parametrize("inks, ground", [
    (["black"], 255), (["navy"], 255), (["white"], 0), (["orange"], 0), (["orange", "black"], 255),
    (["white", "black"], 128)])
def test_the_default_ground_lets_a_logo_be_seen(convert, inks, ground):
    for model, out in ("cfa835", "a.bmp"), ("cfa039a0", "a.jpg"), ("pdscreen", "a.bmp"):
        image = convert.picture(model, logo(*inks), out=out).convert("L")
        assert image.getpixel((0, 0)) == pytest.approx(ground, abs=8)


@pytest.mark.parametrize("ink", ["black", "red", "white"])
@pytest.mark.parametrize("options", [(), ("--invert",)])
def test_a_logo_can_be_seen_on_a_glk(convert, ink, options):
    image = glk_bitmap(convert("glk", logo(ink), "--dither", "none", *options))
    assert image.getpixel((0, 0)) != image.getpixel((10, 10))


def test_a_black_background_that_is_asked_for_is_given(convert):
    assert convert.picture("cfa835", logo("black"), "--background", "black").getextrema() == (0, 0)


@pytest.mark.parametrize("options, expected", [
    ((), lambda image: image),
    (("--fit", "contain"), lambda image: image.resize((68, 68))),
    (("--fit", "stretch"), lambda image: image.resize((244, 68))),
    (("--fit", "cover"), lambda image: ImageOps.fit(image, (244, 68))),
    (("--fit", "none", "--size", "20x10"), lambda image: image.crop((10, 15, 30, 25))),
    (("--size", "20x10"), lambda image: image.resize((10, 10))),
], ids="shrink contain stretch cover none size".split())
def test_fit(convert, options, expected):
    source = scene(40, 40)
    image = convert.picture("cfa835", encode(source, "PNG"), *options)
    assert distance(image, expected(source), "L") <= 2


@pytest.mark.parametrize("method", ["diffusion", "ordered"])
def test_dither_keeps_the_brightness(convert, method):
    data = encode(Image.new("L", (64, 64), 75), "PNG")
    mono = glk_bitmap(convert("glk", data, "--dither", method))
    grey = convert.picture("cfa835", data, "--dither", method)
    assert ImageStat.Stat(mono).mean[0] == pytest.approx(75, abs=3)
    assert ImageStat.Stat(grey).mean[0] == pytest.approx(75, abs=0.5)
    assert set(grey.getdata()) == {68, 85}


def test_glk_threshold(convert):
    data = encode(Image.frombytes("L", (4, 1), bytes([0, 127, 128, 255])), "PNG")
    assert convert("glk", data, "--dither", "none") == bytes([4, 1, 0b00110000])


def test_glk_smiley_of_the_manual(convert):
    assert list(convert("glk", encode(SMILEY, "PNG"), "--as", "bitmap/1")) == [5, 4, 80, 34, 224]


def test_glk_mask_covers_what_is_opaque(convert):
    source = Image.merge("LA", (Image.new("L", SMILEY.size), SMILEY))
    assert distance(glk_bitmap(convert("glk", encode(source, "PNG"), "--as", "mask\\1")),
                    SMILEY) == 0


def test_glk_9_slice(convert):
    frame = drawing(".#####.", "#.....#", "#.....#", "#.....#", "#.....#", "#######")
    source = encode(frame, "PNG")
    data = convert("glk", source, "--as", "9slice/1", "--slices", "1,2,3,1")
    assert list(data[:6]) == [7, 6, 1, 2, 3, 1]
    assert distance(glk_bits(data[6:], 7, 6), frame) == 0
    assert list(convert("glk", source, "--as", "9slice/1")[2:6]) == [2, 2, 2, 2]
    assert "no middle" in convert.refusal("glk", source, "--as", "9slice/1", "--slices", "3,3,1,1")


@pytest.mark.parametrize("size", [(16385, 1), (1, 16385), (15812, 15812), (2**31 - 1, 2**31 - 1)])
def test_oversize_is_refused_from_the_header(convert, size):
    for data in png(*size, 8, 2, []), bmp(*size, 24, b""):
        assert "%dx%d is too large" % size in convert.refusal("cfa835", data)


def test_oversize_jpeg(convert):
    data = encode(scene(), "JPEG").replace(struct.pack(">HH", 37, 61), b"\x3e\x80" * 2, 1)
    assert "16000x16000 is too large" in convert.refusal("pdscreen", data)


def test_longest_side_is_accepted(convert):
    image = convert.picture("cfa835", encode(Image.new("L", (16384, 2), 200), "PNG"))
    assert (image.size, image.getextrema()) == ((244, 1), (200, 200))


@pytest.mark.parametrize("model", ["cfa835", "pdscreen"])
@pytest.mark.parametrize("kind, options", [
    ("PNG", {}), ("BMP", {}), ("JPEG", {}), ("JPEG", {"progressive": True})])
def test_truncated(convert, model, kind, options):
    data = encode(scene(), kind, **options)
    for length in 30, len(data) * 9 // 10:
        assert "cut short" in convert.refusal(model, data[:length])


def test_jpeg_with_a_hole_is_refused_but_not_one_with_padding(convert):
    data = encode(scene(), "JPEG")
    assert "cut short" in convert.refusal("cfa835", data[:-60] + data[-2:])
    padded = data.replace(b"\xff\xda", b"\0\0\xff\xda", 1)
    assert distance(convert.decoded(padded), Image.open(io.BytesIO(data))) <= 1


def test_jpeg_without_its_end_marker_is_whole(convert):
    data = encode(scene(), "JPEG")
    assert distance(convert.decoded(data[:-2]), Image.open(io.BytesIO(data))) <= 1


@pytest.mark.parametrize("model, data, remote, verdict, reason", [
    ("cfa835", encode(scene(), "PNG"), "a.png", "convertible", "8-bit grey BMP"),
    ("cfa835", encode(scene().convert("P"), "BMP"), "a.bmp", "convertible", "8-bit grey BMP"),
    ("cfa835", encode(scene(245, 68).convert("L"), "BMP"), "a.bmp", "convertible", "245x68"),
    ("cfa835", b"<html>", "a.bmp", "unusable", "not the picture"),
    ("cfa835", b"", "a.cff", "unusable", "empty"),
    ("cfa039a0", encode(scene(), "JPEG", progressive=True), "a.jpg", "convertible", "progressive"),
    ("cfa039a0", encode(scene().convert("CMYK"), "JPEG"), "a.jpg", "convertible", "CMYK"),
    ("cfa039a0", encode(scene(), "PNG"), "a.jpg", "convertible", "is a PNG"),
    ("pdscreen", encode(scene().convert("P"), "PNG"), "1", "convertible", "24 or 32 bits"),
    ("pdscreen", interlaced(scene()), "1", "convertible", "interlaced"),
    ("pdscreen", b"notes", "1", "unusable", "only pictures and FNT"),
    ("glk", encode(scene(), "PNG"), "bitmap/1", "convertible", "PNG"),
    ("glk", encode(scene(), "PNG"), "font/1", "unusable", "GLK font"),
    ("glk", encode(scene(), "PNG"), "script/1", "unusable", "script/1"),
    ("glk", bytes([5, 4, 80, 34]), "bitmap/1", "unusable", "whole GLK bitmap"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_check_gives_the_reason(convert, model, data, remote, verdict, reason):
    found, text = convert.check(model, data, remote)
    assert found == verdict and reason in text


@pytest.mark.parametrize("model, data, remote", [
    ("cfa835", encode(scene().convert("L"), "BMP"), "a.bmp"),
    ("cfa835", b"BMW service notes, which are not a bitmap", "notes.txt"),
    ("cfa835", b"", "empty"),
    ("cfa039a0", encode(scene(), "JPEG"), "a:\\logo\\a.jpg"),
    ("pdscreen", encode(scene(), "BMP"), "0"),
    ("pdscreen", b"FN" + bytes(20), "30"),
    ("glk", bytes([5, 4, 80, 34, 224]), "bitmap/1"),
    ("glk", b"\xfeXHello", "script/0"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_usable_file_is_unchanged(convert, model, data, remote):
    assert convert(model, data, "--as", remote) == data


@pytest.mark.parametrize("option, value", [
    ("--fit", "tile"), ("--size", "0x5"), ("--size", "5"), ("--size", "5x5x5"),
    ("--slices", "1,1,1,"), ("--chars", "126-32"),
    ("--font-size", "-3"), ("--fps", "31"), ("--background", "12345"), ("--model", "cfa635"),
])
def test_bad_option(convert, option, value):
    result = convert.attempt("glk", b"", option, value)
    assert result.returncode == 2 and result.stderr.startswith(f"smartlcdctl: {option} ")


def test_failure_keeps_the_old_output(convert, tmp_path):
    (tmp_path / "output").write_bytes(b"old")
    assert convert.attempt("cfa835", encode(scene(), "PNG")[:200], out="./output").returncode == 1
    assert (tmp_path / "output").read_bytes() == b"old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["input", "output"]


def test_converts_in_place_and_reports(convert, tmp_path):
    result = convert.attempt("glk", encode(SMILEY, "PNG"), "--json", out="input")
    assert json.loads(result.stdout) == {"file": "input", "size": 5}
    assert (tmp_path / "input.~1~").read_bytes() == encode(SMILEY, "PNG")


@pytest.mark.parametrize("out", ["-", "/dev/stdout"])
def test_appends_to_standard_output(convert, tmp_path, out):
    converted = convert("glk", encode(SMILEY, "PNG"))
    with (tmp_path / "output").open("ab") as output:
        subprocess.run([CTL, "convert", "--model", "glk", tmp_path / "input", out], stdout=output,
                       check=True)
    assert (tmp_path / "output").read_bytes() == 2 * converted
    assert convert.run("--json", "--model", "glk", "input", out).returncode == 2


def test_input_that_is_not_a_file(convert):
    assert convert.run("--model", "glk", "absent", "out").returncode == 5
    assert ".: is not a regular file" in convert.run("--model", "glk", ".", "out").stderr
