# SPDX-License-Identifier: GPL-2.0-only
"""What send and run make of words and scripts, and the map in Documentation/commands.rst."""

import json
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def ctl(*words):
    return subprocess.run([ROOT / "build/bin/smartlcdctl", *words], capture_output=True, text=True,
                          timeout=60)


def wire(result):
    assert (result.returncode, result.stderr) == (0, "")
    return [bytes.fromhex(json.loads(line)["data"]) for line in result.stdout.splitlines()]


@pytest.fixture
def run(tmp_path):
    def run(model, text):
        (tmp_path / "s").write_bytes(text if isinstance(text, bytes) else text.encode())
        return ctl("run", "--json", "--dry-run", "--model", model, tmp_path / "s")
    return run


def test_the_map_is_up_to_date():
    made = subprocess.check_output([ROOT / "scripts/command-map"], text=True)
    assert made == (ROOT / "Documentation/commands.rst").read_text(), "run 'make command-map'"
    assert '   CFA835,"40/2","Draw pixels from the host, a byte each","DRM","``image``"\n' in made


def test_the_manuals_examples_are_valid(run):
    text = (ROOT / "Documentation/native.rst").read_text()
    scripts = re.findall(r"^  # For a (\w+)\n((?:  .*\n|\n)+)", text, re.M)
    assert len(scripts) >= 3
    for model, script in scripts:
        assert wire(run(model, script))


@pytest.mark.parametrize("model, words, expected", [
    ("cfa835", "line 1 2 3 4", b"\x28\x06\1\2\3\4\xff"),
    ("cfa835", "LINE y2=4 1 2 3 shade=0x10", b"\x28\x06\1\2\3\4\x10"),
    ("cfa835", "text 0 0 a=b\\x80", b"\x1f\0\0a=b\x80"),
    ("cfa835", "text 0 0 -- --json", b"\x1f\0\0--json"),
    ("cfa835", "image-file 0 0 /new/x.bmp", b"\x28\3\0\0\0new\\x.bmp"),
    ("cfa835", "backlight 50", b"\x0e\x32"),
    ("cfa835", "gpio 4 0 drive=open-drain", b"\x22\4\0\x0f"),
    ("cfa039a0", "object_move 1 -2 010", b"\x28\x0b\1\xfe\xff\x0a\0"),
    ("cfa039a0", "leds led2 up,exit 255 0 255", b"\x0e\2\5\xff\0\xff"),
    ("cfa039a0", "style-text-a #ff8000", b"\x28\x16\0\x00\xfc"),
    ("glk", "label 2 20°", b"\xfe\x2e\x0220\xb0\0"),
    ("glk", "i2c-address 0x28", b"\xfe\x33\x50"),
    ("glk", "chart-new 0 0 0 9 9 0 5 style=step direction=top-left",
     b"\xfe\x6e\0\0\0\x09\x09\0\0\5\0\1\xc2\0\0"),
    ("pdscreen", "draw_pic 3", b"draw_pic;\0\3\0\0\0\0\0"),
    ("pdscreen", "copy_layer 2 1 1 2 3 4 5 6 7 2",
     b"layer_copy;\2\1\1\0\2\0\3\0\4\0\5\0\6\0\7\2"),
    ("pdscreen", "settime 24 12 2031 18 30 5", b"set_time;\x1f\x0c\x18\x12\x1e\5"),
    ("pdscreen", "setram 1 2 10 0xff", b"set_rtcram;\1\2\x0a\xff"),
    ("pdscreen", "setram 1 2 10ff", b"set_rtcram;\1\2\x10\xff"),
    ("pdscreen", "note_play G52A49P02", b"note_play;\6G\x52A\x49P\2"),
    ("pdscreen", "qr_print 1 131 0 0 8 8 0 2 1 4 1 2 3 ab c",
     b"qr_print;\1\x83\0\0\0\0\x08\0\x08\0\0\2\1\4\1\0\0\0\2\0\0\0\3\0\0\0\4\0ab\0c"),
])
def test_words_become_the_datasheets_bytes(model, words, expected):
    result = ctl("send", "--json", "--dry-run", "--model", model, *words.split())
    assert wire(result) == [expected]


@pytest.mark.parametrize("model, script, status, message", [
    ("cfa835", "clear\n\nlien 1", 2, "s:3: a cfa835 has no command 'lien'"),
    ("cfa835", "slider-value 1 1", 9, "s:1: slider-value needs a cfa039a0"),
    ("cfa835", "pixel 244 0", 2, "x cannot be '244'; it takes 0 to 243"),
    ("cfa835", "pixel 1", 2, "y is missing; it takes X Y [SHADE]"),
    ("cfa835", "pixel 1 1 1 1", 2, "too many arguments"),
    ("cfa835", "pixel x=1 x=2", 2, "x is given twice"),
    ("cfa835", "fans 0 1 2 3 4 fan1", 2, "timeout is missing"),
    ("cfa835", "serial none 1", 2, "one of 19200, 115200, 9600"),
    ("cfa835", "text 0 0 é", 2, "ASCII text"),
    ("cfa835", 'text 0 0 "open', 2, "a quote is not closed"),
    ("cfa835", "image 0 0 2 2 @absent", 5, "/absent: No such file"),
    ("glk", "image 0 0 8 2 fe", 2, "needs 2 bytes of pixels, not 1"),
    ("glk", "text \\xfeX", 2, "without \\x00 or \\xfe"),
    ("glk", "script-format 2", 2, "this release reads script-format 1"),
    ("glk", "*a\n[a]\n*b\n[b]\n*a", 2, "calls itself"),
    ("glk", "clear\n*b", 2, "s:2: there is no section [b]"),
    ("glk", "*a -1\n[a]", 2, "s:1: a call is"),
    ("glk", "*a *\n[a]", 2, "s:1: [a] has nothing to repeat"),
    ("glk", "clear\n[unused]\nclaer", 2, "s:3: "),
    ("glk", "[commands]\n[Commands]", 2, "s:2: there is already a section"),
    ("pdscreen", "[commands]\n*upload\n[upload]\n0=a.png", 2, "s:4: this is a setting"),
    ("pdscreen", "[upload]\n0=a.png", 2, "nothing to run"),
    ("pdscreen", "setram 0 3 0102", 2, "the count is 3, and 2 bytes follow"),
])
def test_mistakes_are_named(run, model, script, status, message):
    result = run(model, script)
    assert result.returncode == status and message in result.stderr
    assert list(json.loads(result.stdout)) == ["error", "exit_code"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_comments_quotes_and_encodings(run, encoding):
    script = ('; one\r\n# two\r\n[ Commands ] ; three\r\nscript-format 1\r\n'
              '\ttext  "text=a ; \\"b\\"" # four\r\ntext\u00a0“c d”\r\ntext text="é f";g ;h\r\n')
    assert wire(run("glk", script.encode(encoding) + b"text x # 40 \xb0C\0\n")) == \
        [b'text=a ; "b"', b"c d", b"\xe9 f;g", b"x"]


@pytest.mark.parametrize("script, message", [
    ("clear\n".encode("utf-16"), "iconv -f UTF-16 -t UTF-8"),
    ("clear\n".encode("utf-16be"), "iconv -f UTF-16BE -t UTF-8"),
    (b"clear\ntext caf\xe9\n", ":2: this is not UTF-8")], ids=["marked", "unmarked", "latin-1"])
def test_another_encoding_is_named(run, script, message):
    result = run("glk", script)
    assert result.returncode == 2 and message in result.stderr


def test_help_comes_from_the_table():
    text = ctl("send", "circle", "--model", "cfa835", "--help").stdout
    assert "circle X Y RADIUS [SHADE] [FILL]" in text and re.search(r"y +0 to 67\n", text)
    assert "prnt_txt" in ctl("send", "--model", "pdscreen", "--help").stdout


def test_a_text_may_start_with_a_dash():
    send = "send", "--json", "--dry-run", "--model", "cfa835", "text", "0", "0"
    assert wire(ctl(*send, "--", "-down-")) == [b"\x1f\0\0-down-"]
    refused = ctl(*send, "-down-")
    assert refused.returncode == 2 and re.search(r"-down-.* '?--'? ", refused.stderr), refused
