# SPDX-License-Identifier: GPL-2.0-only
"""The GLK model against the examples and rules of its manual."""

import binascii
import contextlib
import random
import struct
import time

import pytest

from rig import wait_until
from rig.sim import Sim, SimError
from wire import I2C_READ, I2C_WRITE, Host, join, words

SMILEY = bytes([5, 4, 80, 34, 224])
SMILEY_ROWS = [".#.#.", ".....", "#...#", ".###."]
FONT = bytes([5, 7, 104, 106, 0, 13, 5, 0, 18, 3, 0, 21, 4,
              132, 45, 152, 198, 32, 67, 36, 184, 16, 49, 25, 96])
H_ROWS = ["#....", "#....", "#.##.", "##..#", "#...#", "#...#", "#...#"]
XMODEM = b"\x85\x06\x30"
GLT = 0x7A


def size32(value):
    return struct.pack("<I", value)


def block(number, data):
    data = data.ljust(128, b"\xff")
    return join(1, number & 255, ~number & 255, data, struct.pack(">H", binascii.crc_hqx(data, 0)))


class Glk(Host):
    def say(self, *parts):
        self.write(join(*parts))
        return self.drain()

    def do(self, *parts):
        return self.say(254, *parts)

    def take(self, count):
        while len(self.heard) < count:
            self.frame()
        return self.drain()

    def rows(self, x, y, width, height):
        glass = self.sim.glass()
        return ["".join(".#"[glass.pixel(x + i, y + j) == 255] for i in range(width))
                for j in range(height)]

    def file(self, name):
        return self.sim.storage / "flash" / name

    def echo_upload(self, header, data):
        assert self.do(header) == b"\x01"
        for byte in data:
            assert self.say(byte) == bytes([byte])
            self.write(b"\x01")

    def i2c_write(self, *parts):
        return self.request(I2C_WRITE, 0x28, payload=join(*parts))[0]

    def i2c_read(self, count):
        time.sleep(0.005)  # the module's rule
        return self.request(I2C_READ, 0x28, payload=words(count))[1]


@pytest.fixture
def glk():
    hosts = []
    with contextlib.ExitStack() as stack:
        def factory(bus="uart", **settings):
            sim = Sim("glk", bus, **{"factory_files": 0, "patience": 100, **settings})
            hosts.append(Glk(stack.enter_context(sim)))
            stack.callback(hosts[-1].close)
            return hosts[-1]

        yield factory
        for host in hosts:
            assert host.sim.violations() == []


@pytest.mark.parametrize("codes, size, key", [
    ((0x72, 0x6C, 0x6F), (240, 128), "Y"), ((0x7A, 0x7B, 0x70), (240, 128), None),
    ((0x15, 0x6B, 0x6D, 0x25, 0x26, 0x60, 0x61, 0x62), (240, 64), "Y"),
    ((0x69, 0x6A, 0x6E, 0x5D, 0x5E, 0x5F), (240, 64), None), ((0x1E, 0x27, 0x2A), (192, 64), "H")])
def test_types(glk, codes, size, key):
    for code in codes:
        g = glk(type=code)
        assert g.do(55) == bytes([code])
        assert g.do(184)[:2] == bytes(size) and g.sim.glass()[:2] == size
        g.sim.command(f"key {key}" if key else "touch 0 down 5 6")
        assert g.drain() == (key.encode() if key else b"\x01\x05\x06")
        with pytest.raises(SimError, match="no touch panel" if key else "no key"):
            g.sim.command("touch 0 up" if key else "key A")


def test_commands_and_widths_follow_the_version(glk):
    g = glk(firmware="8.0")
    assert g.do(54) == b"\x80"
    for version, command in ("8.0", 184), ("8.2", 255), ("8.3", 159), ("8.5", 41), ("8.6", 106):
        g.sim.set(firmware=version)
        g.do(command)
        assert g.violations() == ["command"]
    for version, font in ("8.4", b"\x07"), ("8.5", words(700)):
        g.sim.set(firmware=version)
        assert len(g.do(49, font, 254, 54)) == 1
        assert g.sim.module()["font"] == int.from_bytes(font, "little")
    g.sim.set(firmware="8.0")
    g.echo_upload(join(94, 9, words(5)), SMILEY)
    g.do(98, 9, 0, 0)
    assert g.rows(0, 0, 5, 4) == SMILEY_ROWS


def test_a_frame_of_prefix_bytes_paced_by_echo(glk):
    g = glk(drain_percent=0, pause_drains=0)
    for y in range(0, 128, 8):
        assert g.do(100, 0, y, 240, 8, b"\xfe" * 240, 254, 255, words(1), y) == bytes([y])
    assert g.sim.glass().data == (b"\xff" * 7 + b"\0") * 3840
    assert g.do(184) == bytes([240, 128]) + b"\xfe" * 3840


def test_bitmap_limits(glk):
    g = glk(drain_percent=100)
    g.do(100, 0, 0, 192, 64, bytes(1536))
    assert g.violations() == []
    for x, width, height in (0, 192, 65), (0, 12, 2), (236, 8, 1):
        g.do(100, x, 0, width, height, bytes(width * height // 8))
        assert g.violations() == ["bitmap"]


def test_cut_bitmaps(glk):
    g = glk()
    g.do(100, 0, 0, 16, 4, 0xFF)
    assert g.sim.module()["streaming"]
    assert g.say(bytes(50), 254, 54) == b"\x86"
    assert g.sim.counters()["zero_bytes"] == 43 and g.violations() == []
    g.do(100, 0, 0, 48, 1)
    g.do(100, 0, 0, 24, 1, 0x81, 254, 88)
    assert g.violations() == ["pixel-command"]


def test_stray_text_is_visible_and_counted(glk):
    g = glk(factory_files=1)
    assert any(g.sim.glass().data)
    g.do(88, b"AT")
    assert any(g.sim.glass().data)
    assert g.sim.counters()["text_bytes"] == 2 and g.sim.module()["text"] == "AT"


@pytest.mark.parametrize("firmware, size", [("8.2", 128), ("8.3", 256)])
def test_buffer_size(glk, firmware, size):
    g = glk(firmware=firmware, drain_percent=0)
    for _ in range(3):
        assert len(g.say(bytes(size - 2), 254, 54)) == 1
    g.write(bytes(size))
    assert g.violations() == []
    g.write(b"\0")
    assert g.violations() == ["overrun"]


def test_only_a_reply_that_went_out_or_a_pause_drains(glk):
    g = glk(pause_drains=0)
    g.write(join(bytes(98), 254, 54) * 6)
    assert g.violations() == ["overrun"]
    g = glk()
    for _ in range(3):
        g.write(bytes(500))
        g.sim.command("advance 1000")
    assert g.sim.module()["buffered"] == 0


def test_flow_control_comes_late(glk):
    g = glk(drain_percent=0, flow_late=10)
    assert g.do(58, 50, 200, 254, 54) == b"\x86"
    assert g.say(bytes(216)) == b"\xfe"
    g.sim.set(drain_percent=50)
    g.sim.command("advance 1000")
    assert g.take(1) == b"\xff"
    g = glk(drain_percent=0, flow_late=60)
    g.do(58, 50, 200, bytes(260))
    assert g.violations() == ["overrun"]


@pytest.mark.parametrize("settings, move, row", [
    ({}, 1, ".##."), ({"scroll_x": "left"}, 1, "#..."), ({}, -1, "#..."),
    ({"scroll_fill": "set"}, -1, "#..#"), ({"scroll_fill": "keep"}, 1, "###."),
    ({"scroll_fill": "wrap"}, 3, "#..#"), ({"scroll_fill": "colour"}, -2, "..##")])
def test_scroll_readings(glk, settings, move, row):
    g = glk(**settings)
    g.do(120, 1, 0, 0, 1, 0, 254, 89, 0, 0, 3, 0, words(move, 0))
    assert g.rows(0, 0, 5, 1) == [row + "."]
    g.sim.set(scroll_y="up" if "scroll_x" in settings else "down")
    g.do(88, 254, 120, 1, 0, 0, 0, 1, 254, 89, 0, 0, 0, 3, words(0, move))
    assert "".join(g.rows(0, 0, 1, 4)) == row


def test_shapes(glk):
    g = glk()
    g.do(114, 1, 0, 0, 3, 2, 254, 112, 5, 0, 254, 101, 5, 2, 254, 124, 8, 1, 1)
    assert g.rows(0, 0, 10, 3) == ["####.#.###", "#..#.#.###", "####.#.###"]
    for bad in (120, 1, 5, 0, 4, 0), (112, 240, 0), (87, 7), (57, 1), (51, 81), (202, 245, 160, 1):
        g.do(*bad)
        assert g.violations() == ["argument"]


def test_repeat_modes(glk):
    g = glk()
    g.do(159, 250)
    g.sim.key("C", "down")
    assert g.drain() == b"C"
    g.sim.command("advance 25000")
    g.sim.key("C", "up")
    assert set(g.drain()) == set(b"C")
    for mode, expected in ((126, 1), b"Cc"), ((96,), b"C"):
        g.do(*mode)
        g.sim.key("C", "down")
        g.sim.command("advance 30000")
        g.sim.key("C", "up")
        assert g.drain() == expected


def test_key_buffer_and_codes(glk):
    g = glk()
    g.do(213, 1, b"\xff" * 49, 254, 96, 254, 79)
    for key in "ABCDEFGHIJK":
        g.sim.key(key)
    assert g.drain() == b""
    assert g.say(join(254, 38) * 11) == join(0x81, *(c | 128 for c in b"BCDEFGHI"), b"J\0")
    g.do(65, 254, 38)
    assert g.violations() == ["argument"]


def test_events_at_the_moment_of_a_query(glk):
    g = glk()
    g.sim.command("before 55 key R")
    g.sim.command("after query key B")
    assert g.do(88) == b"" and g.do(54) == b"\x86B" and g.do(55, 254, 55) == b"Rrr"
    g = glk(type=GLT)
    g.sim.command("before query touch 0 tap 9 8")
    assert g.do(79, 254, 55) == join(1, 9, 8, 2, 9, 8, GLT)


def test_touch_modes(glk):
    g = glk(type=GLT)

    def play(*events):
        for event in events:
            g.sim.command(f"touch 0 {event}")
        return g.drain()

    assert play("down 10 10", "move 12 12", "move 30 10", "up") == join(1, 10, 10, 4, 30, 10,
                                                                        2, 30, 10)
    g.do(135, 0, 254, 132, 3, 0, 0, 50, 50, b"Dd")
    assert play("down 10 10", "move 40 40", "up", "tap 60 60") == b"DDd\xff\xff"
    g.do(136, 2, 254, 186, 4, 16, 100, 0, words(101, 10), 5, words(0, 1000))
    assert play("tap 10 10", "tap 60 60", "tap 150 5") == join(b"d", 83, 4, words(150, 5))
    assert g.sim.module()["regions"][1]["value"] == 500
    g.do(139)
    assert play(*["tap 1 1"] * 3) == b"\xfe\x15"


def test_remember_and_restart(glk):
    g = glk()
    g.do(80, 10, 254, 153, 20, 254, 87, 6, 254, 87, 1, 254, 86, 1, 254, 187, words(880, 50), 7)
    assert g.do(204, words(254, 2), b"hi", 254, 205, words(254, 2), 254, 147, 0) == b"hi"
    state = g.sim.module()
    assert [state[k] for k in ("contrast", "backlight", "outputs")] == [10, 20, 32]
    assert state["beeps"] == [[880, 50], [440, 100]] and g.sim.counters()["nv_writes"] == 0
    g.do(147, 1, 254, 153, 20, 254, 195, 2, 1, 254, 52, b"0123456789abcdef")
    assert g.sim.counters()["nv_writes"] == 4
    g.write(join(254, 253, b"MOun"))
    assert g.take(2) == b"\xfe\xd4"
    state = g.sim.module()
    assert [state[k] for k in ("contrast", "backlight", "outputs")] == [128, 20, 2]
    assert g.do(53, 254, 205, words(254, 2)) == b"0123456789abcdef\0\0"
    g.do(66, 1)
    g.sim.command("advance 60000")
    assert g.sim.module()["backlight"] == 0


def test_baud_is_saved_at_once(glk):
    g = glk(host_baud=19200)
    g.do(57, 16)
    g.sim.command("restart")
    g.sim.set(host_baud=115200)
    assert g.do(54) == b"\x86" and g.sim.counters()["nv_writes"] == 1
    g.do(164, size32(250000))
    assert g.sim.module()["baud"] == 250000


def test_i2c(glk):
    g = glk("i2c")
    g.i2c_write(254, 55)
    assert g.i2c_read(1) == b"\0"
    g.i2c_write(254, 160, 0, 254, 55)
    g.sim.key("B")
    assert g.i2c_read(3) == b"rB\0" and g.violations() == []

    def reads_too_early():
        g.i2c_write(254, 55)
        return g.request(I2C_READ, 0x28, payload=words(1))[1] == b"\0" and g.violations()

    assert wait_until(reads_too_early, "an early read") == ["early-read"]
    g.i2c_write(254, 57, 16)
    assert g.violations() == ["argument"]
    assert g.i2c_write(254, 51, 0x60) == 0 and g.i2c_write(0) == 1


def test_old_i2c(glk):
    g = glk("i2c", old_i2c=1, busy_naks=2, protocol="i2c")
    assert [g.i2c_write(254, 88) for _ in range(3)] == [0, 1, 1]
    assert g.i2c_write(254, 255, words(20), b"x" * 20) == 0
    assert g.i2c_read(20) == b"x" * 16 + bytes(4)


def test_the_manuals_font_and_smiley(glk):
    g = glk()
    g.echo_upload(join(36, words(1), size32(len(FONT))), FONT)
    g.echo_upload(join(94, words(700), size32(5)), SMILEY)
    assert g.do(98, words(700), 20, 20, b"h", 254, 41, b"hij\0") == bytes([12, 7])
    assert g.rows(0, 0, 5, 7) == H_ROWS and g.rows(20, 20, 5, 4) == SMILEY_ROWS
    g.do(45, 0, 100, 0, 119, 6, 0, 2, words(1), 0, 0, 254, 46, 0, b"h\0")
    assert g.rows(115, 0, 5, 7) == H_ROWS and g.sim.module()["labels"][0]["text"] == "h"
    g.sim.command("restart")
    assert g.do(178, 1, words(700)) == size32(5) + SMILEY
    assert g.do(175) == size32(262144 - 512)
    assert list(struct.iter_unpack("<HHI", g.do(179)[2:]))[2:] == [(1, 1, 25), (2, 0x12BC, 5)]


def test_move_delete_and_lock(glk):
    g = glk()
    g.file("script-3").write_bytes(b"abc")
    g.do(173, 2, words(3))
    g.do(180, 1, words(3), 1, words(4))
    assert g.violations() == ["argument"] * 2
    g.do(180, 2, words(3), 1, words(4), 254, 202, 245, 160, 0x20, 254, 173, 1, words(4))
    assert g.do(94, words(5), size32(1)) == b"\x08"
    assert g.sim.module()["files"] == {"bitmap-4": 3}
    assert g.do(202, 245, 160, 0x40, 254, 54) == b""
    g.do(202, 245, 160, 0, 254, 173, 1, words(4))
    assert g.sim.module()["files"] == {}
    assert g.do(94, words(5), size32(262144)) == b"\x08"


def test_xmodem_both_ways(glk):
    g = glk()
    data = random.Random(1).randbytes(257 * 128 + 5)
    blocks = [block(i // 128 + 1, data[i:i + 128]) for i in range(0, len(data), 128)]
    assert g.do(220, XMODEM, words(9), 4, size32(len(data))) == b"C"
    assert {g.say(b) for b in blocks} == {b"\x06"} and g.say(4) == b"\x06"
    assert g.file("animation-9").read_bytes() == data
    assert g.do(221, XMODEM, words(9), 4) == size32(len(data))
    assert [g.say(b"\x06" if i else b"C") for i in range(len(blocks) + 1)] == blocks + [b"\x04"]
    assert g.say(6, 254, 221, XMODEM, words(8), 4) == b"\x15"
    for bad, kinds in (blocks[0][:-1] + b"?", []), (blocks[1], ["transfer"]), (b"\x04", []):
        assert g.do(220, XMODEM, words(9), 4, size32(300)) == b"C"
        assert g.say(bad) == b"\x15" and g.violations() == kinds
    assert g.sim.module()["files"] == {}


def test_backup_and_restore(glk):
    g = glk(flash_size=1024)
    g.file("font-2").write_bytes(FONT)
    g.file("mask-1").write_bytes(bytes(300))
    image = g.do(48)[4:]
    assert g.do(222, XMODEM) == size32(1024) and g.say(b"C") == block(1, image[:128])
    g.say(21, 254, 33, 89, 33)
    assert g.sim.module()["files"] == {}
    assert g.do(219, XMODEM, size32(1024)) == b"C"
    assert {g.say(block(i + 1, image[i * 128:][:128])) for i in range(8)} == {g.say(4)} == {b"\x06"}
    assert g.sim.module()["files"] == {"font-2": 25, "mask-1": 300}
    g.echo_upload(join(176, size32(256)), image[:256])
    assert g.sim.module()["files"] == {"font-2": 25}
    g.sim.set(download="echo")
    assert g.do(178, 0, words(2)) == size32(25) and g.say(1) == FONT[:1]
    assert g.say(FONT[:1]) == join(1, FONT[1]) and g.say(99) == b"\x08"


def test_upload_timeout_resets(glk):
    g = glk(upload_timeout_ms=100000, patience=1)
    assert g.do(94, words(2), size32(5), 5) == b"\x01\x05"
    g.sim.command("advance 100000")
    assert g.take(2) == b"\xfe\xd4" and g.do(54) == b"\x86"
    assert g.sim.counters()["stream_timeouts"] == 1 and g.sim.module()["files"] == {}


def test_masks_slices_and_graphs(glk):
    g = glk()
    g.file("bitmap-2").write_bytes(SMILEY)
    g.file("mask-2").write_bytes(bytes([5, 4, 0xF8, 0, 0]))
    g.file("slice-1").write_bytes(bytes([3, 3, 1, 1, 1, 1, 0xF7, 0x80]))
    g.do(120, 1, 0, 0, 4, 1, 254, 98, words(2), 0, 0, 254, 91, words(1), 6, 0, 10, 2)
    assert g.rows(0, 0, 11, 3) == [".#.#..#####", "#####.#...#", "......#####"]
    g.do(88, 254, 103, 200, 3, 0, 0, 4, 0, 254, 105, 200, 2)
    g.do(110, 0, 0, 1, 4, 2, words(0, 10), 1, 0, words(0))
    g.do(111, 0, words(10), 254, 111, 0, words(5))
    assert g.rows(0, 0, 5, 3) == ["...##", "...#.", "...##"]
    g.do(98, words(3), 0, 0, 254, 105, 1, 1)
    assert g.violations() == ["file", "argument"]


def test_animation(glk):
    g = glk()
    g.file("animation-5").write_bytes(
        join(2, size32(13), size32(18), words(600, 600), SMILEY, 5, 1, 0xF8))
    assert g.do(193, 1, words(5), 0, 0, 254, 194, 1, 1, 254, 196, 1) == b"\0"
    assert g.rows(0, 0, 5, 4) == SMILEY_ROWS
    g.sim.command("advance 60000")
    assert g.do(196, 1) == b"\x01" and g.rows(0, 0, 5, 1) == ["#####"]
    assert g.do(197, 1, 9, 254, 196, 1) == b"\0"


def test_scripts(glk):
    g = glk(firmware="8.3")
    g.file("script-0").write_bytes(join(254, 255, words(2), b"up"))
    g.file("script-1").write_bytes(join(254, 93, words(1)))
    g.file("script-2").write_bytes(join(254, 100, 0, 0, 8, 1, 0))
    g.do(93, words(1), 254, 93, words(2))
    assert g.violations() == ["script", "argument"]
    g.do(142, 0, 1, 2, words(0, 0))
    g.sim.key("H")
    assert g.drain() == b"upup"
    g.sim.command("restart")
    assert g.drain() == b"up"
