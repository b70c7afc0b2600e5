# SPDX-License-Identifier: GPL-2.0-only
"""Each row of the table of formats in convert.rst, and the formats that are refused by name."""

import gzip
import io
import lzma
import re
import struct

import pytest
from PIL import Image, ImageCms, ImageOps

from convert_samples import (PHONE_COLOURS, bdf, by_ffmpeg, ffmpeg, heic, hevc, magick,
                             outline_font, pcf_glyphs, psf, svg, through, x11_font)
from convert_tools import (CTL, Converter, avi_frames, cfa835_glyphs, distance, drawing, encode,
                           scene)

SCENE = scene(64, 48)
GHOST = Image.merge("RGBA", (*SCENE.split(), Image.linear_gradient("L").resize(SCENE.size)))
SRGB_PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
# Its red is sRGB's green, and its green sRGB's red.
SWAPPED_PROFILE = re.sub(rb"[rg]XYZ", lambda tag: {b"r": b"gXYZ", b"g": b"rXYZ"}[tag[0][:1]],
                         SRGB_PROFILE)
LETTER = drawing("#####", "#....", "####.", "#....", "#....", "#....")
RUSSIAN = pcf_glyphs(x11_font("6x13-KOI8-R"), "koi8-r")


@pytest.fixture
def convert(tmp_path):
    return Converter(tmp_path)


def visible(image):
    """The colour of a transparent pixel counts for nothing."""
    return Image.alpha_composite(Image.new("RGBA", image.size, "green"), image.convert("RGBA"))


def picture(make, tolerance=1, reference=by_ffmpeg):
    def check(convert):
        data = make()
        assert distance(visible(convert.decoded(data)), visible(reference(data))) <= tolerance
    return check


def tiff(options, image=SCENE, tolerance=1):
    """ffmpeg reads too few kinds, so each is compared with a plain one that it does read."""
    plain = " ".join(re.findall(r"-(?:colorspace gray|colors \d+|monochrome)", options))
    return picture(lambda: magick(image, "tiff", options), tolerance,
                   lambda _: by_ffmpeg(magick(image, "png", plain)))


def avif(options):
    return picture(lambda: ffmpeg(SCENE, "avif", f"-cpu-used 8 {PHONE_COLOURS} {options}"), 8)


def check_heic(convert):
    mp4 = hevc(SCENE)
    expected = by_ffmpeg(mp4).rotate(90, expand=True)
    assert distance(convert.decoded(heic(mp4, SCENE.size, 1)), expected) <= 8


def check_svg(convert):
    """It is drawn at the size that is wanted, so its edges stay sharp."""
    data = svg('<rect x="1" width="2" height="1" fill="#28c828"/>', 'width="4" height="2"')
    expected = Image.new("RGBA", (256, 128))
    expected.paste("#28c828", (64, 0, 192, 64))
    for form in data, gzip.compress(data), b"<!--" + b"licence " * 400 + b"-->" + data:
        image = convert.picture("cfa039a0", form, "--fit", "contain")
        assert distance(image, expected, "RGBA") == 0


def netpbm(suffix, options="", image=SCENE):
    return picture(lambda: magick(image, suffix, options),
                   reference=lambda data: Image.open(
                       io.BytesIO(through("convert IN PNG32:OUT", data, "png"))))


def ink(glyph):
    return glyph.crop(glyph.getbbox()).convert("L").tobytes(), glyph.crop(glyph.getbbox()).size


def font(make, expected, *options):
    def check(convert):
        glyphs = cfa835_glyphs(convert("cfa835", make(), "--chars", "32-U+25A0", *options))
        assert len(expected) and {letter: ink(glyphs[letter]) for letter in expected} == \
            {letter: ink(glyph) for letter, glyph in expected.items()}
    return check


def outlines(kind):
    """The outlines are squares on the pixel grid, so the right result needs no decoder."""
    return font(lambda: outline_font(LETTER, kind), {"F": LETTER}, "--font-size", "16")


def x11(name, charset):
    return font(lambda: x11_font(name), pcf_glyphs(x11_font(name), charset))


def recoded(registry, codec):
    letters = {letter: RUSSIAN[letter] for letter in "AzЖяЁ"}
    mask = 0x7f7f if codec.startswith("euc") else 0xffff
    codes = {int.from_bytes(letter.encode(codec), "big") & mask: glyph
             for letter, glyph in letters.items()}
    return font(lambda: bdf(codes, registry), letters)


def video(suffix, options=""):
    """ffmpeg is the decoder here, so the frame is compared with the picture that was encoded."""
    def check(convert):
        data = ffmpeg(SCENE, suffix, f"-frames:v 3 -q:v 2 {options}")
        frames, _ = avi_frames(convert("cfa039a0", data, out="a.avi"))
        assert distance(frames[-1], SCENE) <= 24
    return check


ROWS = {
    "PNG": [picture(lambda: magick(GHOST, "png", "-interlace PNG"))],
    "JPEG": [picture(lambda: magick(SCENE, "jpg", "-sampling-factor 1x1 -interlace JPEG"), 3)],
    "BMP": [picture(lambda: gzip.compress(magick(GHOST, "bmp")),
                    reference=lambda data: by_ffmpeg(gzip.decompress(data)))],
    "GIF": [picture(lambda: magick(GHOST, "gif", "-interlace GIF")),
            picture(lambda: magick(GHOST, "gif", "-page 80x60+9+5"))],
    "TIFF": [picture(lambda: magick(GHOST, "tiff", "-compress LZW")),
             tiff("-compress JPEG", tolerance=6),
             tiff("-compress JPEG -colorspace YCbCr -sampling-factor 2x2", tolerance=12),
             tiff("-define tiff:tile-geometry=48x32 -compress zip", GHOST),
             tiff("-interlace plane -define tiff:rows-per-strip=7", GHOST),
             tiff("-define tiff:alpha=associated -depth 16 -endian MSB", GHOST, 2),
             tiff("-colorspace gray -depth 16", GHOST), tiff("-colorspace CMYK", tolerance=2),
             picture(lambda: ffmpeg(SCENE, "tiff", "-pix_fmt yuv420p -color_range pc"), 24,
                     lambda _: SCENE),
             tiff("-colorspace Lab", Image.new("RGB", (8, 8), (150, 120, 100)), 8),
             tiff("-colors 16"), tiff("-monochrome -compress Group4"),
             picture(lambda: through("convert IN TIFF64:OUT", encode(SCENE, "PNG"), "tif"),
                     reference=lambda _: SCENE)],
    "WebP": [picture(lambda: magick(GHOST, "webp"), 8),
             picture(lambda: magick(GHOST, "webp", "-define webp:lossless=true")),
             picture(lambda: encode(SCENE, "WEBP", save_all=True, append_images=[GHOST],
                                    lossless=True), reference=lambda _: SCENE)],
    "HEIC": [check_heic],
    "AVIF": [avif("-pix_fmt yuv420p"), avif("-pix_fmt yuv444p10le -frames:v 2")],
    "SVG": [check_svg],
    "Netpbm": [netpbm("pbm"), netpbm("pgm", "-depth 10"), netpbm("ppm"), netpbm("pam", image=GHOST),
               netpbm("ppm", "-compress none -depth 4"),
               picture(lambda: b"P1\n# packed\n3 2\n010\n110", 0,
                       lambda _: drawing("#.#", "..#"))],
    "TrueType": [outlines("ttf"), outlines("ttc"), outlines("woff")],
    "OpenType": [outlines("otf")],
    "BDF": [recoded("ISO10646-1", "utf-16be"), recoded("microsoft-cp1251", "cp1251"),
            recoded("JISX0208.1983-0", "euc_jp")],
    "PCF": [x11("6x13-ISO8859-1", "latin1"), x11("6x13-ISO8859-2", "iso8859-2"),
            x11("6x13-ISO8859-15", "iso8859-15"), x11("6x13-KOI8-R", "koi8-r")],
    "PSF": [font(lambda: gzip.compress(psf(RUSSIAN, 1)), RUSSIAN),
            font(lambda: psf(RUSSIAN, 2), RUSSIAN)],
    "MP4": [video("mp4"), video("mov")],
    "AVI": [video("avi")],
    "Matroska": [video("mkv"), video("webm", "-c:v libvpx")],
    "MPEG": [video("mpg"), video("ts"), video("m2ts")],
    "Ogg": [video("ogv", "-q:v 9")],
    "FLV": [video("flv")],
    "WMV": [video("wmv")],
    "Y4M": [video("y4m", "-pix_fmt yuv420p")],
}


def test_the_manuals_table_is_this_one():
    page = (CTL.parents[2] / "Documentation/convert.rst").read_text()
    table = re.split(r"^=+  =.*\n", page, flags=re.M)[2]
    assert [line.split()[0] for line in table.splitlines()] == list(ROWS)


@pytest.mark.parametrize("name, case", [(name, n) for name in ROWS for n in range(len(ROWS[name]))])
def test_pixels(convert, name, case):
    ROWS[name][case](convert)


@pytest.mark.parametrize("orientation", range(2, 9))
@pytest.mark.parametrize("kind", ["TIFF", "WEBP"])
def test_orientation(convert, kind, orientation):
    marked = SCENE.copy()
    marked.getexif()[0x0112] = orientation
    data = encode(SCENE, kind, exif=marked.getexif(), lossless=True)
    assert distance(convert.decoded(data), ImageOps.exif_transpose(marked)) == 0


@pytest.mark.parametrize("kind", ["GIF", "TIFF", "WEBP", "PPM", "gzip"])
def test_truncated(convert, kind):
    data = x11_font("6x13") if kind == "gzip" else encode(SCENE, kind)
    assert "cut short" in convert.refusal("cfa835", data[:len(data) * 3 // 4])


def test_a_gzipped_font_needs_no_temporary_directory(convert):
    convert.env["TMPDIR"] = "/nonexistent"
    assert convert.check("cfa835", x11_font("6x13"))[0] == "convertible"


def test_a_phones_photograph(convert):
    data = encode(scene(289, 217).convert("L").resize((9248, 6936), Image.NEAREST), "JPEG")
    assert distance(convert.picture("cfa835", data), scene(91, 68), "L") <= 4


def test_a_large_webp_is_decoded_at_reduced_size(convert):
    assert distance(convert.picture("cfa835", encode(scene(1600, 1200), "WEBP", method=0)),
                    scene(91, 68), "L") <= 4


def test_what_would_take_too_much_memory_is_refused_from_its_header(convert):
    progressive = encode(SCENE, "JPEG", progressive=True).replace(
        struct.pack(">HH", 48, 64), struct.pack(">HH", 12240, 16320), 1)
    lossless = bytearray(encode(SCENE, "WEBP", lossless=True))
    lossless[21:25] = struct.pack("<I", 16319 | 12239 << 14)
    for data in progressive, lossless, heic(hevc(SCENE), (16320, 12240)):
        assert re.search("16320x12240 .* 500 MB", convert.refusal("cfa835", data))


@pytest.mark.parametrize("name", ["XPM", "XBM", "ICO", "TGA", "PCX", "PSD", "JP2", "SGI", "FITS",
                                  "MIFF", "PDF", "MXF", "xz"])
def test_other_formats_are_refused_by_name(convert, name):
    made = {"FITS": lambda: ffmpeg(SCENE, "fits"), "PDF": lambda: encode(SCENE, "PDF"),
            "MXF": lambda: ffmpeg(SCENE, "mxf"), "xz": lambda: lzma.compress(psf(RUSSIAN, 2))}
    data = made.get(name, lambda: magick(SCENE, name.lower()))()
    for model, remote in ("cfa835", "a"), ("cfa039a0", "a"), ("glk", "bitmap/1"), ("pdscreen", "1"):
        refusal = convert.refusal(model, data, "--as", remote,
                                  name="a.psf.xz" if name == "xz" else "nameless")
        assert name.replace("JP2", "JPEG 2000") in refusal.split(": ", 2)[2]


def test_other_data_passes_and_is_remarked_on_if_binary(convert):
    archive = gzip.compress(b"P1 is the first pin")
    assert convert("cfa835", archive) == archive
    assert convert("cfa835", b"P1 is the first pin") == b"P1 is the first pin"
    page = b"<html><svg/></html>"
    assert convert("cfa835", page) == page
    result = convert.attempt("cfa835", b"\7\0\7", out="binary")
    assert result.returncode == 0 and "copied unchanged" in result.stderr


def test_an_unknown_charset_is_remarked_on(convert):
    data = bdf({65: LETTER, 200: LETTER}, "Acme-FontSpecific")
    assert "A" in cfa835_glyphs(convert("cfa835", data))
    assert "charset is not known" in convert.attempt("cfa835", data, "--chars", "32-255").stderr


@pytest.mark.parametrize("model, data, remote, option", [
    ("cfa835", encode(SCENE, "PNG"), "a.bmp", "--font-size=9"),
    ("cfa835", x11_font("6x13"), "a.cff", "--invert"),
    ("cfa835", b"notes", "a.txt", "--fit=shrink"),
    ("cfa039a0", outline_font(LETTER, "ttf"), "a.ttf", "--chars=32-99"),
    ("cfa039a0", encode(GHOST, "PNG"), "a.png", "--background=white"),
    ("pdscreen", encode(SCENE, "PNG"), "1", "--dither=ordered"),
    ("glk", encode(SCENE, "PNG"), "bitmap/1", "--slices=1,1,1,1"),
    ("glk", encode(SCENE, "PNG"), "animation/1", "--fps=2"),
    ("glk", encode(GHOST, "PNG"), "mask/1", "--invert"),
    ("glk", bytes([5, 4, 80, 34, 224]), "bitmap/1", "--size=2x2"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_an_option_that_does_not_apply_is_remarked_on(convert, model, data, remote, option):
    result = convert.attempt(model, data, "--as", remote, option)
    assert result.returncode == 0 and f"{option.split('=')[0]} is ignored" in result.stderr


def test_a_replaced_file_is_kept(convert, tmp_path):
    first, second = encode(SCENE, "JPEG"), encode(SCENE.rotate(180), "JPEG")
    for n, precious in enumerate([second, b"edited"], 1):
        (tmp_path / "b.jpg").write_bytes(precious)
        result = convert.attempt("cfa835", first, name="a.jpg", out="./b.jpg")
        assert result.returncode == 0 and re.search(rf"kept as \S*b.jpg.~{n}~", result.stderr)
    assert [path.read_bytes() for path in sorted(tmp_path.glob("*~"))] == [second, b"edited"]
    assert convert.attempt("glk", first, name="a.jpg", out="b.jpg").stderr == ""


@pytest.mark.parametrize("first, second, refused", [
    ("a.png", "b.png", True), ("a/x.png", "b/x.png", True), ("x.bmp", "x.png", True),
    ("x.png", "x.bmp", False), ("a/x.png", "b/x.bmp", False), ("a.png", "./b.png", False)])
def test_a_patterns_second_match_is_not_taken_for_the_output(convert, tmp_path, first, second,
                                                             refused):
    data = encode(SCENE, "PNG")
    for name in first, second:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    result = convert.run("--model", "cfa835", first, second)
    assert (result.returncode, (tmp_path / second).read_bytes() == data) == (2 * refused, refused)
    assert bool(re.search(f"once for each.* ./{second}", result.stderr)) == refused


def test_an_svg_may_be_of_any_size(convert):
    data = svg('<rect width="500000" height="500000" fill="white"/>', 'width="1e6" height="5e5"')
    image = convert.picture("cfa835", data)
    assert (image.size, image.getpixel((30, 30)), image.getpixel((99, 30))) == ((136, 68), 255, 0)


def test_samples_without_a_known_white_are_refused(convert):
    assert "floating" in convert.refusal("cfa835", encode(SCENE.convert("F"), "TIFF"))


def test_a_gif_without_its_trailer_is_whole(convert):
    data = encode(SCENE, "GIF")
    assert distance(convert.decoded(data[:-1]), by_ffmpeg(data)) == 0


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF", "WEBP", "BMP"])
def test_a_colour_profile_is_applied(convert, kind):
    """Also to a file that a module would take as it is."""
    plain = Image.new("RGB", (8, 8), (200, 40, 120))
    data = encode(plain, kind, icc_profile=SWAPPED_PROFILE, lossless=True)
    if kind == "BMP":
        data = magick(plain, "bmp", "-type TrueColor")
        data = (data[:70] + b"DEBM" + data[74:126]
                + struct.pack("<II", len(data) - 14, len(SWAPPED_PROFILE)) + data[134:]
                + SWAPPED_PROFILE)
    expected = Image.new("RGB", (8, 8), (40, 200, 120))
    assert distance(convert.picture("pdscreen", data), expected) <= 3


def test_a_profile_that_changes_nothing_is_no_reason_to_convert(convert):
    for profile in SRGB_PROFILE, SRGB_PROFILE[:200]:
        data = encode(SCENE, "JPEG", icc_profile=profile)
        assert convert("pdscreen", data) == data
