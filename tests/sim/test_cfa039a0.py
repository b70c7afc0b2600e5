# SPDX-License-Identifier: GPL-2.0-only
"""The CFA039A0's objects, touch and widgets."""

import io
import struct
import zlib

import pytest
from PIL import Image

from wire import join, packet, words

RED, GREEN, BLUE, WHITE = 0xF800, 0x07E0, 0x001F, 0xFFFF
MONO, GREY, RGB565, ARGB1555, ARGB8888, FILE = range(6)


@pytest.fixture
def host(connect):
    return connect("cfa039a0", rate=1000000)


def header(number, data, width=0, height=0, x=0, y=0, z=0, kind=RGB565):
    return join(3, number, 0, words(x, y), z, 0, kind, words(width, height),
                struct.pack("<I", len(data)))


def put(host, number, data, *args, **keywords):
    host.ask(42, header(number, data, *args, **keywords), stream=data)


def row(host, count):
    return list(struct.unpack_from(f"<{count}H", host.sim.glass().data))


def encode(image, kind, **options):
    out = io.BytesIO()
    image.save(out, kind, **options)
    return out.getvalue()


def test_order_moves_and_clipping(host):
    host.ask(40, 2, words(BLUE))
    put(host, 9, words(RED, RED, RED), 3, 1, z=2)
    put(host, 1, words(GREEN, GREEN, WHITE), 3, 1, x=1, z=1)
    assert row(host, 5) == [RED, RED, RED, WHITE, BLUE]
    host.ask(40, 13, 1, 2)
    assert row(host, 5) == [RED, GREEN, GREEN, WHITE, BLUE]
    host.sim.set(z_ties="older")
    host.ask(40, 11, 1, words(1, 0))
    assert row(host, 5) == [RED, RED, RED, WHITE, BLUE]
    host.ask(40, 10, 9)
    host.ask(40, 11, 1, words(-2, 0))
    assert row(host, 5) == [WHITE, BLUE, BLUE, BLUE, BLUE]
    assert host.error(40, 10, 9) == 32
    state = host.sim.module()
    assert [state[key] for key in ("objects", "peak_objects", "memory", "peak_memory")] == \
        [1, 2, 6, 12]


def test_manual_updates_hide_a_flash(host):
    put(host, 1, words(RED), 1, 1)
    for manual, colour in (1, GREEN), (0, RED):
        host.ask(40, 0, manual)
        host.sim.command("pictures start")
        host.ask(40, 10, 1)
        put(host, 1, words(colour), 1, 1)
        host.ask(40, 1)
        assert (zlib.crc32(bytes(480 * 128 * 2)) in host.sim.pictures()) != bool(manual)
        assert row(host, 1) == [colour]


@pytest.mark.parametrize("kind, data, expected, memory", [
    (MONO, b"\x80", [GREEN, BLUE], 2),
    (GREY, b"\x00\xff", [BLUE, GREEN], 2),
    (ARGB1555, words(0xFFFF, 0x7C00), [WHITE, BLUE], 4),
    (ARGB8888, bytes([0, 0, 255, 255, 9, 9, 9, 0]), [RED, BLUE], 8),
])
def test_raw_formats(host, kind, data, expected, memory):
    host.ask(40, 2, words(BLUE))
    host.ask(40, 22, 0, words(GREEN))
    put(host, 1, data, 2, 1, kind=kind)
    host.ask(40, 22, 0, words(RED))
    assert row(host, 2) == expected
    assert struct.unpack("<2xII", host.ask(39, 7, 2)) == (16 << 20, (16 << 20) - memory)


@pytest.mark.parametrize("kind, mode, options", [
    ("PNG", "RGB", {}), ("PNG", "RGBA", {}), *[("PNG", "P", {"bits": n}) for n in (1, 2, 4, 8)],
    ("BMP", "RGB", {}), ("BMP", "P", {}),
])
def test_files_from_the_host(host, kind, mode, options):
    image = Image.frombytes("P", (3, 2), bytes([0, 1, 0, 1, 1, 1]))
    image.putpalette([0x84, 0x41, 0x10, 0, 0, 255])
    put(host, 1, encode(image.convert(mode), kind, **options), kind=FILE)
    assert row(host, 4) == [0x8202, BLUE, 0x8202, 0]
    assert host.sim.module()["memory"] == (24 if mode == "RGBA" else 12)


def test_bad_images(host):
    white = Image.new("RGB", (8, 8), "white")
    png = encode(white, "PNG")
    for data in png[:-20] + bytes(20), png[:-12], encode(white, "JPEG", progressive=True), b"BM":
        assert host.error(42, header(1, data, kind=FILE), stream=data) == 14
        assert host.violations() == ["image"]
    for bad in header(1, bytes(3), 2, 1), header(0, bytes(2), 1, 1), \
            header(1, bytes(4098), 2049, 1):
        assert host.error(42, bad) == 3
        assert host.violations() == ["argument"]
    put(host, 1, encode(white, "JPEG"), kind=FILE)
    assert row(host, 1) == [WHITE]
    host.sim.set(refuse="stream", memory_kib=1)
    assert host.error(42, header(1, bytes(2), 1, 1), stream=bytes(2)) == 31
    assert host.error(42, header(2, bytes(1000), 500, 1), stream=bytes(1000)) == 30
    assert host.sim.counters()["junk_bytes"] == 0


def test_saving_writes_images_to_flash(host):
    put(host, 1, words(RED) * 1000, 1000, 1)
    host.sim.set(flash_kib=1)
    assert host.error(4) == 26
    host.sim.set(flash_kib=4)
    host.ask(4)
    host.ask(6)
    host.sim.command("restart")
    assert row(host, 1) == [RED]


def test_sketch(host):
    host.ask(40, 2, words(BLUE))
    host.ask(44, 0, 5, 0, words(0, -1, 10, 10), 0, 0)
    host.ask(44, 2, 5, 3, words(1, 0, 3, 3), 0, words(RED, GREEN))
    host.ask(44, 4, 5, words(5, 1, WHITE))
    assert row(host, 6) == [BLUE, GREEN, RED, GREEN, BLUE, WHITE]
    assert host.error(47, 4, 5) == 35


def test_touch_modes(host):
    def gesture(mode):
        host.ask(25, mode)
        for step in "2 down 300 100", "4 down 5 6", "2 move 301 100", "2 up", "4 up":
            host.sim.command(f"touch {step}")
        return host.drain()

    def reports(*groups):
        return b"".join(packet(131, join(len(g), *(struct.pack("<BBHH", *p) for p in g)))
                        for g in groups)

    assert gesture(0) == b""
    assert gesture(1) == reports([(0, 2, 300, 100)], [(0, 1, 301, 100)])
    assert gesture(3) == reports(
        [(2, 2, 300, 100)], [(2, 4, 300, 100), (4, 2, 5, 6)], [(2, 4, 301, 100), (4, 4, 5, 6)],
        [(2, 1, 301, 100), (4, 4, 5, 6)], [(4, 1, 5, 6)])


def test_widgets_report(host):
    host.ask(48, 0, 1, 0x20, words(10, 10, 101, 20), 0, 1, words(-50, 50, 99), b"fan")
    assert host.ask(48, 1, 1) == join(1, 1, words(50))
    host.sim.command("touch 0 down 20 15")
    assert host.drain() == packet(132, join(1, 1, 0, 2, words(10, 5))) + \
        packet(135, join(1, words(-40)))
    host.ask(47, 0, 2, 0x12, words(200, 0, 50, 50), 0, 0, b"go")
    host.ask(50, 0, 3, 0x58, words(300, 0, 50, 50), 0, 0, 0, b"box")
    host.sim.command("widget 2 1")
    host.sim.command("widget 3 2")
    assert host.drain() == packet(134, [2, 2]) + packet(137, [3, 2])
    assert host.ask(47, 4, 2) == bytes([4, 2, 3])
    assert [o["labels"][0] for o in host.sim.command("objects")["objects"]] == ["fan", "go", "box"]


def test_text_fonts_and_video(host):
    flash = host.sim.storage / "flash"
    (flash / "f.ttf").write_bytes(b"\0\1\0\0" + bytes(96))
    (flash / "v.avi").write_bytes(b"RIFF\0\0\0\0AVI avih" + struct.pack("<36xII16x", 64, 32)
                                  + b"vidsMJPG")
    assert (host.error(40, 15, 0, 3), host.error(43, 0, 3, 0, b"v.avi")) == (38, 14)
    host.ask(43, 0, 3, 0, b"f.ttf")
    assert host.error(43, 0, 3, 0, b"f.ttf") == 39
    assert host.ask(43, 2, 1, 1, words(0, 0), 0, 0, "é".encode()) == join(2, words(12, 20))
    assert host.error(41, 0, 1, 1, bytes(11), b"f.ttf") == 14
    host.ask(41, 0, 1, 1, bytes(11), b"v.avi")
    host.ask(41, 1, 1, 2)
    video, = host.sim.command("objects")["objects"]
    assert (video["width"], video["height"], video["value"]) == (64, 32, 0)


def test_leds_and_debug_reports(host):
    host.ask(14, 50, 0)
    host.ask(14, 2, 5, 255, 0, 255)
    state = host.sim.module()
    assert state["status_leds"][1] == state["key_leds"][2] == [255, 0, 255]
    assert host.ask(14) == bytes([50, 100])
    host.ask(62, 2, 0, 0)
    host.sim.command("debug 3 quiet")
    host.sim.command("debug 2 loud")
    assert host.drain() == packet(190, b"loud")
