# SPDX-License-Identifier: GPL-2.0-only
"""The CFA835's graphics."""

import struct
import zlib

import pytest

from wire import packet

RLE = 4


def test_the_datasheets_rle_example(connect):
    host = connect(greys=32)
    host.ask(40, 2, RLE, 1, 2, 11, 1, stream=bytes.fromhex("00f8030730f800"))
    assert host.sim.glass().data[2 * 244 + 1:][:11] == b"\x00\xf8" + b"\x30" * 7 + b"\xf8\x00"


@pytest.mark.parametrize("escape", ["3", "4", "none"])
def test_the_escape_can_be_measured(connect, escape):
    host = connect(rle_escape=escape)
    host.ask(40, 0, 1)
    for guess in 3, 4:
        host.ask(40, 2, RLE, 0, 0, 6, 1, stream=bytes([guess, 1, 0xF0, guess, 5, 0xF0]))
        assert host.ask(40, 5, 0, 0)[1] == (0xF0 if str(guess) == escape else 0)
    assert not any(host.sim.glass().data)


def test_image_flags_and_early_acknowledgement(connect):
    host = connect(image_ack="before")
    host.ask(40, 7, 0, 0, 3, 1, 0x50, 0)
    host.ask(40, 2, 3, 0, 0, 3, 1)
    host.write(bytes([0, 0x1F, 0xFF]))
    assert host.drain() == b""
    assert host.sim.glass().data[:3] == bytes([0x50, 0xE0, 0])


def test_the_picture_log_shows_tearing(connect):
    host = connect()
    for manual, shade in (1, 0x70), (0, 0xA0):
        frame = bytes([shade]) * (244 * 68)
        host.ask(40, 0, manual)
        host.sim.command("pictures start")
        host.ask(40, 2, 0, 0, 0, 244, 68, stream=frame)
        host.ask(40, 1)
        pictures = host.sim.pictures()
        assert pictures[-1] == zlib.crc32(frame)
        assert (len(pictures) == 2) == bool(manual)


def test_drawing_violations(connect):
    host = connect(baud=9600)
    assert host.error(40, 2, 0, 1, 0, 244, 1) == host.error(40, 7, 0, 60, 1, 9, 1, 1) == 19
    assert host.violations() == ["bounds", "bounds"]
    host.ask(40, 2, RLE, 0, 0, 8, 1, stream=bytes([3, 2, 0, 3, 7, 0]))
    assert host.violations() == ["rle", "rle"]
    host.ask(40, 2, 0, 0, 0, 240, 8, stream=bytes(1920))
    assert host.violations() == []
    assert host.error(40, 2, 0, 0, 0, 244, 8, stream=b"\xf0" * 1952) == 21
    assert host.violations() == ["stream-time"]


def test_a_stalled_stream_times_out_without_blame(connect):
    host = connect()
    host.write(packet(40, [2, 0, 0, 0, 20, 1]) + packet(0))
    assert host.drain() == b""
    host.sim.command("advance 200001")
    assert host.receive() == (0xE8, bytes([2, 0, 21]))
    assert host.sim.counters()["stream_timeouts"] == 1


def test_shapes_survive_a_screenshot(connect):
    host = connect()
    host.ask(40, 7, 10, 10, 4, 3, 0xF0, 0x80)
    host.ask(40, 6, 0, 0, 5, 5, 0x40)
    host.ask(40, 8, 100, 30, 10, 0xC0, 0)
    glass = host.sim.glass()
    points = [(10, 10), (11, 11), (13, 12), (14, 12), (3, 3), (110, 30), (100, 30)]
    assert [glass.pixel(*p) for p in points] == [0xF0, 0x80, 0xF0, 0, 0x40, 0xC0, 0]
    host.ask(40, 4, b"shot.bmp")
    host.ask(6)
    assert host.error(40, 3, 0, 1, 0, b"shot.bmp") == 19
    host.ask(40, 3, 0, 0, 0, b"SHOT.BMP")
    assert host.sim.glass() == glass


def test_font_and_video(connect):
    host = connect()
    header = struct.pack("<4sHBBHH4xB132x", b"CFFF", 105, 3, 1, 65, 66, 2)
    (host.sim.storage / "card/a.cff").write_bytes(header + bytes([1, 2, 0x70, 0x70]))
    (host.sim.storage / "card/short.cff").write_bytes(header + bytes([1, 2, 0x70]))
    assert host.error(38, 0, 0, 0, b"short.cff") == 14
    host.ask(38, 0, 0, 0, b"a.cff")
    assert host.ask(38, 1, 0, 1, 1, 0, b"A") == bytes([1, 2])
    assert host.sim.glass().data[:5] == bytes([0, 0xF0, 0, 0xF0, 0])
    assert host.error(41, 1, 2, 1) == 20
    host.ask(41, 0, 2, b"a.cff")
    host.ask(41, 1, 2, 0, 3, 4, 5)
    assert host.sim.module()["videos"][2] == {"state": "playing", "loops": 3, "x": 4, "y": 5}


def test_interface_bridge(connect):
    host = connect()
    assert (host.error(36, 2, 0, 0, 0), host.error(36, 1, 0, 0, 0)) == (23, 24)
    host.ask(33, 2, 1, 0, 0)
    host.sim.command("bridge spi", b"abc")
    assert host.ask(36, 2, 0, 0, 2, b"xy") == b"\x02\x02ab"
    assert host.sim.command("bridge spi")["sent"] == b"xy".hex()
