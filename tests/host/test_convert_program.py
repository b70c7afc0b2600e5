# SPDX-License-Identifier: GPL-2.0-only
"""The converter as a program of its own: what it may do, and what works without it."""

import base64
import os
import re
import resource
import select
import shutil
import socket
import subprocess
from pathlib import Path

import pytest
from PIL import Image

from convert_samples import magick, svg
from convert_tools import CTL, Converter, encode, png, scene

CONVERTER = CTL.with_name("smartlcd-convert")
RENDER = [CONVERTER, "render", "cfa835", "244", "68", "", "-"]
DECODERS = "vips|png|jpeg|gif|tiff|webp|heif|rsvg|magic"
RED = Image.new("RGB", (64, 64), "red")


@pytest.fixture
def convert(tmp_path):
    return Converter(tmp_path)


def test_smartlcdctl_has_no_picture_decoder():
    for program in "bin/smartlcdctl", "bin/smartlcdd", "lib/libsmartlcd.so":
        path = CTL.parents[1] / program
        loaded = subprocess.check_output(["ldd", path], text=True)
        assert "libc.so" in loaded and not re.search(f"{DECODERS}|freetype|tsm|proc2", loaded)
        symbols = subprocess.check_output(["nm", "-Du", path], text=True)
        assert "malloc" in symbols and not re.search(f"dlopen|{DECODERS}", symbols)


def test_without_the_converter_it_says_what_to_install(tmp_path):
    shutil.copy(CTL, tmp_path)
    scene().save(tmp_path / "a.png")
    for operands in ["a.png", "out"], ["--check", "a.png"]:
        result = subprocess.run(["./smartlcdctl", "convert", "--model", "glk", *operands],
                                cwd=tmp_path, capture_output=True, text=True)
        assert result.returncode == 1 and "install the package smartlcd-convert" in result.stderr


def test_it_reads_its_input_without_privileges_and_under_a_limit():
    with subprocess.Popen(RENDER, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        # More than a pipe holds, so it has begun to read once this returns.
        process.stdin.write(b"P5 999 999 255\n" + bytes(500_000))
        status, limits = (Path(f"/proc/{process.pid}/{name}").read_text()
                          for name in ("status", "limits"))
        libraries = subprocess.run(["cat", f"/proc/{process.pid}/maps"], capture_output=True).stdout
    fields = dict(line.split(":", 1) for line in status.splitlines())
    assert set(fields["Uid"].split()) == {str(os.geteuid() or 65534)}
    assert int(fields["CapPrm"], 16) == 0 and int(fields["NoNewPrivs"]) == 1
    assert int(re.search(r"Max data size +(\d+)", limits)[1]) < 500e6
    assert not re.search(rb"Magick|poppler", libraries)


@pytest.mark.parametrize("command, reason", [
    ("yes", "is not a picture"), ("echo P5 9 9 255; cat /dev/zero", "has more than 256 MB")])
def test_an_endless_stream_is_refused(command, reason):
    with subprocess.Popen(command, shell=True, stdout=subprocess.PIPE) as source:
        result = subprocess.run(RENDER, stdin=source.stdout, capture_output=True, text=True,
                                timeout=60)
    assert result.returncode and reason in result.stderr


@pytest.mark.parametrize("make", [
    lambda: encode(Image.new("L", (6000, 6000)), "JPEG", progressive=True),
    lambda: encode(Image.new("P", (4000, 4000)), "GIF"),
    lambda: encode(scene(60, 60).resize((4000, 4000), Image.NEAREST), "WEBP", lossless=True,
                   method=0, quality=0),
    lambda: png(6000, 6000, 8, 2, [bytes(9)], interlace=1),
    lambda: svg('<filter id="f"><feGaussianBlur stdDeviation="9"/></filter>'
                + '<g opacity=".9" filter="url(#f)"><rect width="800" height="480"/>' * 40
                + "</g>" * 40, 'width="800" height="480"'),
], ids=["JPEG", "GIF", "WebP", "PNG", "SVG"])
def test_a_lack_of_memory_is_called_that(tmp_path, make):
    (tmp_path / "input").write_bytes(make())
    result = subprocess.run(
        [CTL, "convert", "--model", "pdscreen", "input", "out"], cwd=tmp_path, text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (50_000_000,) * 2),
        capture_output=True)
    assert result.returncode == 1 and "input: not enough memory" in result.stderr


def is_red(image):
    return any(r > 200 and g < 50 and a for r, g, _, a in image.convert("RGBA").getdata())


def embedded(data, kind):
    uri = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
    return svg(f'<image xlink:href="{uri}" width="64" height="64"/>')


def test_an_svg_may_hold_a_png_but_no_foreign_format(convert):
    assert is_red(convert.decoded(embedded(encode(RED, "PNG"), "png")))
    assert not is_red(convert.decoded(embedded(magick(RED, "xpm"), "x-xpixmap")))


def test_an_svg_reads_no_other_file_and_no_network(convert, tmp_path):
    square = '<rect id="a" width="64" height="64" fill="red"/>'
    files = {"a.png": encode(RED, "PNG"), "a.svg": svg(square), "a.xml": square.encode(),
             "a.css": b"circle { fill: red }"}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    # The converter runs here, and its user may read these.
    tmp_path.chmod(0o755)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        for base in ("", f"file://{tmp_path}/", "file:///proc/self/cwd/",
                     "http://127.0.0.1:%d/" % listener.getsockname()[1]):
            for data in (
                svg(f'<image xlink:href="{base}a.png" width="64" height="64"/>'
                    f'<use xlink:href="{base}a.svg#a"/><circle r="30"/>'
                    f'<style>@import url("{base}a.css");</style>'
                    f'<xi:include href="{base}a.svg"><xi:fallback/></xi:include>'),
                svg("&a;", prologue=f'<!DOCTYPE svg [<!ENTITY a SYSTEM "{base}a.xml">]>'),
            ):
                result = convert.attempt("pdscreen", data, "--overwrite")
                assert result.returncode or not is_red(Image.open(tmp_path / "output"))
                assert not result.returncode or b"ENTITY" in data, result.stderr
        assert not select.select([listener], [], [], 0)[0]
