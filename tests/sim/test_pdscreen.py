# SPDX-License-Identifier: GPL-2.0-only
"""The PD.Screen model against its datasheet."""

import contextlib
import io
import random
import struct
import zlib

import pytest
from PIL import Image

from rig import wait_until
from rig.sim import Sim, SimError
from wire import I2C_READ, I2C_WRITE, MIRRORED, Host, join, words

OK = b"ok\n"
RED, GREEN, BLUE = 0xFFFF0000, 0xFF00FF00, 0xFF0000FF
BMP, JPG, PNG, FNT = 1, 2, 3, 4
# One character, "A": a 3x5 bitmap at 1,2 that advances by 6, on a line of 10.
FONT = join(b"FN", struct.pack("<I", 20), b"AAA", 10, 0, 3, 5, 6, 1, 2, bytes(8))


def longs(*values):
    return struct.pack(f"<{len(values)}I", *values)


def stm32_crc(data):
    """CRC-32/MPEG-2 is zlib's, mirrored and not inverted."""
    return int(f"{zlib.crc32(data.translate(MIRRORED)) ^ 0xFFFFFFFF:032b}"[::-1], 2)


def encoded(image, kind):
    out = io.BytesIO()
    image.save(out, kind)
    return out.getvalue()


def noise(width, height):
    return Image.frombytes("RGB", (width, height), random.Random(1).randbytes(width * height * 3))


def media_image(entries, first_field):
    body = b"".join(data + bytes(-len(data) % 4) + longs(zlib.crc32(data)) for _, data in entries)
    header = longs(first_field, 12 + 4 * len(entries) + len(body),
                   *(kind << 28 | len(data) for kind, data in entries))
    return header + longs(zlib.crc32(header)) + body


class Board(Host):
    def do(self, name, *parts):
        self.write(join(name.encode(), b";", *parts))
        return self.drain()

    def ok(self, name, *parts):
        assert self.do(name, *parts) == OK

    def fill(self, layer, x, y, width, height, colour):
        self.ok("fill_rect2", layer, words(x, y, width, height), longs(colour))

    def show(self, data, layer=0, x=0, y=0):
        for at in range(0, len(data), 4082):
            piece = data[at:at + 4082]
            self.ok("show_pic_up", longs(at), words(len(piece)), piece)
        return self.do("show_pic", layer, words(x, y))

    def pixels(self, *points):
        glass = self.sim.glass()
        return [glass.pixel(*point) for point in points]

    def seed(self, image):
        (self.sim.storage / "flash.bin").write_bytes(b"\xff" * 4096 + image)

    def recache(self, mode):
        return struct.unpack("<xH", self.do("recache", mode))[0]


@pytest.fixture
def board():
    hosts = []
    with contextlib.ExitStack() as stack:
        def factory(bus="uart", on=True, **settings):
            sim = Sim("pdscreen", bus, **{"patience": 100, **settings})
            hosts.append(Board(stack.enter_context(sim)))
            stack.callback(hosts[-1].close)
            if on:
                hosts[-1].ok("screen_on")
            return hosts[-1]

        yield factory
        for host in hosts:
            assert host.sim.violations() == []


def test_identity_and_sensors(board):
    b = board()
    assert b.do("fwrev") == b"\x0fSep 19 2024.01" and b.do("apiver") == b"\x03\x01\x00"
    assert b.do("screen_info") == join(5, words(800, 480))
    b.sim.command("advance 5000000")
    assert 5000000 <= struct.unpack("<xI", b.do("get_tick"))[0] < 5100000
    b.sim.command("temp -12.34")
    b.sim.command("light 700")
    assert b.do("get_temp") == join(3, words(-1234))
    assert b.do("get_light") == join(4, 1, words(700))
    b.sim.command("light unready")
    assert b.do("get_light")[1] == 0


def test_i2c(board):
    b = board("i2c", on=False)
    for piece in b"api", b"ver;":
        assert b.request(I2C_WRITE, 0x39, payload=piece)[0] == 0
    assert b.request(I2C_READ, 0x39, payload=words(4))[1] == b"\x03\x01\x00\xff"


def test_clock_survives_a_reset(board):
    b = board()
    b.ok("set_time", 24, 2, 28, 23, 59, 0)
    b.ok("set_rtcram", 62, 2, b"hi")
    b.ok("cpu_reset")
    wait_until(lambda: b.sim.counters()["restarts"], "the reset")
    b.sim.command("advance 60000")
    assert b.do("get_time")[:6] == bytes([8, 1, 24, 2, 29, 0])
    assert b.do("get_rtcram", 62, 2) == b"\x05\x01\x02hi"
    b.sim.command("clear violations")
    b.ok("set_time", 23, 2, 29, 0, 0, 0)
    assert b.do("get_rtcram", 63, 2) == b"\x03\0\0" and b.violations() == ["argument"] * 2


def test_power_and_composition(board):
    b = board(on=False)
    b.fill(0, 0, 0, 800, 480, 0x123456)
    assert b.pixels((0, 0)) == [0]
    b.ok("tft_on")
    assert b.pixels((0, 0), (400, 240)) == [0x123456, 0xFFFFFF]
    b.fill(1, 0, 0, 800, 480, 0x7FFFFFFF)
    b.fill(1, 1, 0, 1, 1, 0x80870000)
    assert b.pixels((0, 0), (1, 0)) == [0x123456, 0x840000]
    b.ok("bg_color", 1, 2, 3)
    b.ok("layer_show", 0, 0)
    assert b.pixels((0, 0), (1, 0)) == [0x010203, 0x840000]
    b.ok("screen_bkl", 4)
    assert b.sim.module()["backlight"] == 0
    b.ok("screen_bkl_on")
    assert b.sim.module()["backlight"] == 4
    b.ok("screen_bkl", 11)
    b.fill(0, 799, 0, 2, 1, 0)
    b.fill(3, 0, 0, 1, 1, 0)
    assert b.violations() == ["argument"] * 3


@pytest.mark.parametrize("overlap, up_exact, down_exact", [
    ("smear", False, False), ("forward", True, False), ("exact", True, True)])
def test_overlapping_copies(board, overlap, up_exact, down_exact):
    b = board(overlap=overlap)
    for source, target, exact in (1, 0, up_exact), (0, 1, down_exact):
        for y, colour in enumerate((RED, GREEN, BLUE)):
            b.fill(0, 0, source + y, 1, 1, colour)
        b.ok("layer_copy", 0, 0, words(0, target, 0, source, 1, 3), 255, 0)
        moved = b.pixels(*((0, target + y) for y in range(3)))
        assert (moved == [0xFF0000, 0xFF00, 0xFF]) == exact


@pytest.mark.parametrize("kind, spoils", [("BMP", False), ("PNG", True)])
def test_whole_frames(board, kind, spoils):
    b = board()
    b.fill(2, 0, 0, 1, 1, GREEN)
    image = noise(800, 480)
    assert b.show(encoded(image, kind)) == b""
    assert b.sim.glass_crc() == zlib.crc32(image.tobytes())
    b.ok("layer_copy", 2, 0, words(0, 0, 0, 0, 1, 1), 0, 0)
    assert (b.pixels((0, 0)) != [0xFF00]) == spoils


def test_picture_formats(board):
    b = board(show_pic_answers=1)
    b.fill(0, 0, 0, 1, 1, BLUE)
    assert b.show(encoded(Image.new("RGBA", (1, 1), (255, 0, 0, 51)), "PNG")) == OK
    assert b.show(encoded(Image.new("RGB", (8, 8), (128, 128, 128)), "JPEG"), x=792, y=472) == OK
    assert b.pixels((0, 0), (799, 479)) == [0x3300CC, 0x808080]
    for mode, kind in ("P", "PNG"), ("L", "PNG"), ("L", "BMP"), ("RGBA", "BMP"), ("L", "JPEG"):
        assert b.show(encoded(Image.new(mode, (8, 8)), kind)) == b"e1\n"
        assert b.violations() == ["picture"]
    assert b.show(encoded(noise(8, 8), "PNG")[:-20]) == b"e1\n" and b.violations() == ["picture"]


def test_shapes(board):
    b = board()
    b.ok("draw_rect", 0, words(0, 0, 10, 10), longs(RED))
    b.ok("fill_circ", 0, words(50, 50, 10), longs(GREEN))
    b.ok("fill_tria", 0, words(100, 0, 120, 0, 100, 20), longs(BLUE))
    b.ok("fill_rrect", 0, words(200, 0, 40, 40, 10), longs(RED))
    b.ok("draw_line", 0, words(300, 0, 310, 10), longs(GREEN))
    assert b.pixels((9, 5), (50, 59), (105, 5), (220, 20), (305, 5)) == [
        0xFF0000, 0xFF00, 0xFF, 0xFF0000, 0xFF00]
    assert b.pixels((5, 5), (59, 59), (115, 15), (200, 0), (305, 6)) == [0] * 5


def test_buffer_limit(board):
    b = board()
    b.ok("show_pic_up", longs(0), words(4086), bytes(4086))
    assert b.do("show_pic_up", longs(0), words(4087), bytes(4087)) == b""
    assert b.violations() == ["overrun"]
    b.sim.command("advance 100000")
    assert b.do("rdsect", longs(0, 4105)) == b"" and b.violations() == ["overrun"]
    b.write(join(b"show_pic_up;", longs(0), words(3000), bytes(3000)) * 2)
    assert b.violations() == ["overrun"]


def test_half_a_command_times_out(board):
    b = board()
    b.write(b"fill_rect2;\0\0")
    b.sim.set(patience=1)
    b.write(b"\0")
    wait_until(lambda: b.sim.counters()["stream_timeouts"] == 1, "the timeout")
    b.sim.set(patience=100)
    assert b.do("apiver") == b"\x03\x01\x00"
    assert b.do("the rest") == b"" and b.sim.counters()["excused"] == 1 and b.violations() == []
    b.sim.command("advance 100000")
    assert b.do("nonsense", b"apiver;") == b"" and b.violations() == ["command"]


def test_modelled_silence_times_out(board):
    b = board("i2c", on=False, patience=1000)
    b.request(I2C_WRITE, 0x39, payload=b"wrsect;\0")
    b.request(I2C_READ, 0x39, payload=words(2300))
    b.request(I2C_WRITE, 0x39, payload=b"tft_on;")
    assert b.request(I2C_READ, 0x39, payload=words(6))[1] == b"eA\n" + OK
    b.request(I2C_WRITE, 0x39, payload=b"the rest;")
    assert b.violations() == ["command"]


@pytest.mark.parametrize("variant, crc", [
    ("zlib", zlib.crc32), ("stm32", stm32_crc),
    ("stm32-words", lambda data: stm32_crc(b"".join(
        data[i:i + 4][::-1] for i in range(0, len(data), 4))))])
def test_crc(board, variant, crc):
    b = board(crc=variant)
    b.ok("use_crc", 1)
    where = longs(8192, 4)
    b.ok("wrsect", longs(crc(where + b"data")), where, b"data")
    assert b.do("rdsect", where) == b"data" + longs(crc(where + b"data"))
    assert b.do("wrsect", longs(1), where, b"data") == b"eB\n" and b.violations() == ["crc"]
    assert b.do("flashinfo") == join(10, longs(0, 1 << 25), 1)


def test_touch_flags_gather(board):
    b = board()

    def poll(*commands):
        for command in commands:
            b.sim.command(command)
        return struct.unpack("<xHHH", b.do("get_touch"))

    assert poll("touch 0 tap 700 400") == (0x820B, 700, 400)
    assert poll() == (0, 700, 400)
    assert poll("touch 0 down 700 400", "advance 500") == (0x8005, 700, 400)
    assert poll("touch 0 move 100 400", "touch 0 up") == (0x8302, 100, 400)


def test_flash_is_nor(board):
    b = board()
    b.ok("wrsect", longs(4096, 2), b"\x0f\xf0")
    b.ok("wrrsect", longs(4096, 1), b"\x3c")
    b.ok("wrsect", longs(4097, 1), b"\x3c")
    b.ok("wrflusr", words(0, 4), b"user")
    b.sim.command("restart")
    b.sim.command("clear violations")
    assert b.do("rdsect", longs(4095, 4)) == b"\xff\x0c\x30\xff"
    b.ok("clrsects", longs(5000, 1))
    assert (b.sim.storage / "flash.bin").read_bytes().rstrip(b"\xff") == b"user"
    assert b.do("rdflusr", words(1, 4)) == b"ser\xff" and b.sim.counters()["nv_writes"] == 5
    assert b.do("wrflusr", words(4095, 2), b"xx") == b.do("clrsects", longs(1 << 25, 1)) == b"e2\n"
    assert b.violations() == ["argument"] * 2
    assert b.do("tstfl_start", words(0, 2)) == OK
    b.sim.command("advance 1000")
    assert b.do("tstfl_status", 0) == join(6, 0, words(2, 0))


@pytest.mark.parametrize("reading, first_field", [("n+1", 2), ("n", 3)])
def test_media_image(board, reading, first_field):
    b = board(header_entries=reading)
    picture = noise(3, 3)
    entries = [(FNT, FONT), (0, b""), (BMP, encoded(picture, "BMP"))]
    assert b.recache(1) == 0xFFFF
    b.seed(media_image(entries, 5 - first_field))
    assert b.recache(1) == 0xFFFF
    image = media_image(entries, first_field)
    b.seed(image[:-1] + bytes([image[-1] ^ 1]))
    assert [b.recache(mode) for mode in (0, 2, 3, 3)] == [0, 0xFFF1, 0xFFF1, 0x8002]
    b.ok("wrsect", longs(4096, len(image)), image)
    assert b.do("draw_pic", 0, words(2, 0, 0)) == b"e1\n" and b.violations() == ["argument"]
    assert b.recache(1) == 0
    b.ok("draw_pic", 0, words(2, 0, 0))
    b.ok("draw_pic2", 0, words(2, 10, 10, 1, 2, 1, 1), 255, 0)
    assert b.pixels((1, 2), (10, 10)) == [int.from_bytes(picture.getpixel((1, 2)), "big")] * 2


def test_text(board):
    b = board()
    b.seed(media_image([(FNT, FONT), (PNG, encoded(Image.new("RGB", (40, 40), "blue"), "PNG"))], 1))
    assert b.recache(1) == 0
    assert b.do("clc_txt_rect", words(0, 0, 0, 0, 30), 2, 1, 3, b"AAA") == join(5, words(24, 40))
    b.ok("draw_text", 0, words(0, 0), longs(RED, GREEN), words(0), 1, 1, b"A")
    b.ok("draw_trct", 0, words(0, 100, 0, 40, 40), longs(RED, GREEN), 1, 0, 1, 1, 0, 1, 1, b"A")
    b.ok("draw_trct2", 0, words(0, 200, 0, 40, 40, 1, 0, 0), 255, 0, longs(RED),
         1, 0, 1, 1, 1, 0, 1, b"A")
    assert b.pixels((1, 2), (135, 2), (201, 32), (0, 0), (101, 2), (201, 2)) == [
        0xFF0000] * 3 + [0xFF00, 0xFF00, 0xFF]
    assert b.sim.module()["log"][0] == "draw_text 0 0 0 0xffff0000 0xff00ff00 0 1 A"


def test_firmware_update(board):
    b = board()
    data = random.Random(2).randbytes(3000)
    keys = 0x965ADB24, 0x5A96BD42, 0x965AD24B
    assert b.do("fwupd_validate") == b"\x02\x02"
    b.ok("fwupd_prepare", longs(3000), 2, b"v2")
    b.ok("fwupd_wrblock", longs(0, 2000), data[:2000])
    assert [b.do("fwupd_exec", longs(key)) for key in keys] == [OK, OK, b"e4\n"]
    b.ok("fwupd_wrblock", longs(2000, 1000), data[2000:])
    assert b.do("fwupd_validate") == b"\x02\0" and b.do("fwupd_rdblock", longs(0, 3000)) == data
    assert b.do("fwupd_exec", longs(keys[2])) == b"e1\n" and b.violations() == ["argument"]
    assert [b.do("fwupd_exec", longs(key)) for key in keys] == [OK] * 3
    wait_until(lambda: b.sim.counters()["restarts"], "the restart")
    assert b.do("tstfl_rdcurr") == join(9, longs(zlib.crc32(data), 3000))
    info = b.do("fwupd_rinfo")
    assert info[:12] == join(14, longs(3000, zlib.crc32(data)), 2, b"v2") and info[13] < 0x80
    assert b.do("fwupd_validate") == b"\x02\x07"


def test_screenshots(board):
    b = board()

    def fetch(address, size):
        return Image.open(io.BytesIO(b"".join(
            b.do("read_ram", longs(address + at, min(4096, size - at)))
            for at in range(0, size, 4096)))).convert("L")

    b.fill(0, 0, 0, 400, 480, 0xFFFFFFFF)
    shot = fetch(*struct.unpack("<xII", b.do("get_screenshot", 1)))
    assert (shot.size, shot.getpixel((8, 8)), shot.getpixel((500, 8))) == ((800, 480), 255, 0)
    b.ok("touch_capton", words(80, 80, 64, 32), 1)
    b.sim.command("touch 0 tap 100 100")
    assert b.do("touch_captoff", 1) == b"\x02\x01"
    b.sim.command("capture done")
    shot = fetch(*struct.unpack("<xxII", b.do("touch_captoff", 1)))
    assert shot.size == (64, 32) and shot.getpixel((20, 20)) > 200


def test_sound(board):
    b = board()
    b.ok("note_bpm", 1)
    assert b.do("note_play", 4, b"G\x52f\x52") == b"" and b.do("note_status") == b"\x02\x01"
    b.sim.command("advance 60000")
    assert b.do("note_status") == b"\x02\0"
    b.do("note_play", 2, b"H\x52")
    assert b.violations() == ["argument"]


def test_barcodes(board):
    b = board()
    with pytest.raises(SimError, match="scanner is off"):
        b.sim.command("scan early")
    b.ok("qr_start", 0)
    b.sim.command("scan", "two words")
    assert b.do("qr_check") == words(9) + b"two words" and b.do("qr_check") == words(0)
    assert not b.sim.module()["scanning"]
    rest = join(words(0, 0, 50, 50), 0, 0, 0, 0, longs(RED, GREEN, 0), words(2), b"hi")
    assert b.do("qr_print", 0, 58, rest) == join(words(0), 2, words(42, 42))
    assert b.pixels((0, 0), (2, 0)) == [0xFF0000, 0xFF00]
    assert b.do("qr_print", 0, 57, rest)[:2] == words(10) and b.violations() == ["argument"]


def test_printer(board):
    b = board()
    b.ok("prnt_lf")
    b.ok("prnt_pwron")
    b.ok("prnt_set_bold", 1)
    b.ok("prnt_txt", words(6), b"Total\n")
    b.ok("prnt_gr_wbmp", 1, 2, words(2), b"\x80\x01")
    b.ok("prnt_gr_wbmp", 2, 2, words(2), b"\x80\x01")
    b.ok("prnt_set_chrcode", 11)
    assert b.violations() == ["argument"] * 2
    assert b.sim.module()["printer"] == {
        "on": True, "settings": {"prnt_set_bold": [1]},
        "log": ["prnt_pwron", "prnt_set_bold 1", r"prnt_txt Total\x0a",
                r"prnt_gr_wbmp 1 2 \x80\x01"]}
    b.sim.command("printer overheat")
    assert b.do("prnt_q_stat") == b"\x04" and b.do("prnt_q_pstat") == b"\0"


def test_spellings(board):
    b = board(names="other")
    b.ok("fill_rect", 0, words(0, 0, 1, 1), longs(RED))
    assert b.do("fill_rect2") == b"" and b.violations() == ["command"]
