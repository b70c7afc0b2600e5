# SPDX-License-Identifier: GPL-2.0-only
"""The file commands and the firmware update on a PD.Screen, under each reading of its datasheet."""

import re
import signal
import struct
import zlib

import pytest
from PIL import Image

from files_numbered import QUIET_LOG, Numbered, encode, slow
from files_tools import noise
from rig import wait_until

pytest_plugins = ["files_numbered"]
pytestmark = QUIET_LOG

USER_SECTOR = noise(4096)
MIRROR = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
TYPES = {b"BM": 1, b"\xff\xd8": 2, b"\x89P": 3, b"FN": 4}
USUAL = {"crc": "zlib", "header_entries": "n+1", "media_crc": "exact", "gap_crc": 1}
RED = Image.new("RGB", (5, 3), "red")

# Three sectors, with a gap and sizes that need padding
OLD = {0: b"FN" + noise(4001), 2: b"FN" + noise(6000)}
ADDED = b"FN" + noise(5000)
NEW = {**OLD, 1: ADDED}


def crc32(kind, data):
    if kind == "zlib":
        return zlib.crc32(data)
    if kind == "stm32-words":
        whole = len(data) // 4 * 4
        data = b"".join(data[i:i + 4][::-1] for i in range(0, whole, 4)) + data[whole:]
    return int(f"{zlib.crc32(data.translate(MIRROR)) ^ 0xffffffff:032b}"[::-1], 2)


def media_image(media, crc, header_entries, media_crc, gap_crc):
    entries, body = b"", b""
    for slot in range(max(media) + 1):
        data = media.get(slot, b"")
        padded = data + bytes(-len(data) % 4)
        entries += struct.pack("<I", len(data) and TYPES.get(data[:2], 1) << 28 | len(data))
        if data or gap_crc:
            body += padded + struct.pack("<I", crc32(crc, data if media_crc == "exact" else padded))
    header = struct.pack("<II", max(media) + (header_entries == "n"),
                         12 + len(entries) + len(body)) + entries
    return header + struct.pack("<I", crc32(crc, header)) + body


class Board(Numbered):
    MODEL = "pdscreen"

    def __init__(self, *arguments, **settings):
        super().__init__(*arguments, **settings)
        self.reading = {key: settings.get(key, value) for key, value in USUAL.items()}
        self.path = self.sim.storage / "flash.bin"
        self.write_flash(b"")

    def write_flash(self, image):
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.path.write_bytes(USER_SECTOR + image)

    def store(self, media):
        self.write_flash(media_image(media, **self.reading))

    def holds(self, media):
        return self.path.read_bytes().startswith(USER_SECTOR + media_image(media, **self.reading))

    def erased(self):
        return self.sim.counters().get("erased_sectors", 0)


@pytest.mark.parametrize("bus, reading", [
    ("serial", {}),
    ("i2c", {"crc": "stm32", "header_entries": "n"}),
    ("serial", {"crc": "stm32-words", "header_entries": "n", "media_crc": "padded", "gap_crc": 0}),
    ("i2c", {"media_crc": "padded", "gap_crc": 0})],
    ids=["serial", "i2c-stm32-n", "serial-words-n-padded-bare", "i2c-padded-bare"])
def test_slots_from_an_empty_board_and_back(connect, bus, reading):
    board = connect(Board, bus, **reading)
    assert board.listing() == []
    empty, media = board.free(), {}
    # The first shows the header's reading, the second the padding's, the third the gaps'.
    for slot, size in ((0, 124), (1, 123), (7, 1), (3, 4097)):
        media[slot] = noise(size)
        board.put(slot, media[slot])
        assert board.holds(media), slot
    assert board.listing() == [(str(slot), len(media[slot])) for slot in sorted(media)]
    assert [board.get(slot) for slot in (3, 7)] == [media[3], media[7]]
    assert board.free() <= empty - sum(map(len, media.values()))

    erased = board.erased()
    assert "already there" in board.put("03", media[3]).stdout
    assert board.erased() == erased
    board.ctl("rm", "7", "0")
    assert board.holds({1: media[1], 3: media[3]})
    assert "0: no such file" in board.ctl("rm", "0", status=5).stderr
    board.ctl("rm", "1", "3")
    assert board.listing() == [] and not board.sim.counters().get("unerased_writes")


def test_a_megabyte_in_little_memory_while_the_console_goes_on(connect, guest):
    board = connect(Board, "serial")
    board.display.write("role", "console")
    guest.bind_console()
    board.put(0, ADDED)
    memory, data = board.peak_memory(), noise(1_000_000)
    writes = board.count("wrsect")
    board.sim.set(pace=3)
    put = board.start_put(1, data)
    wait_until(lambda: board.count("wrsect") > writes, "writing to start")
    board.wait_for_console()
    assert put.status is None
    board.sim.set(pace=0)
    assert put.wait(300) == 0, put
    assert board.holds({0: ADDED, 1: data})
    board.ctl("get", "1", board.local / "down", timeout=300)
    assert (board.local / "down").read_bytes() == data
    assert board.peak_memory() - memory < 500


def test_a_protoscreen_ini_and_conversion(connect):
    board = connect(Board, "serial")
    board.store({5: ADDED})
    media = {0: encode(RED, "JPEG"), 1: encode(RED, "BMP"), 3: encode(RED, "PNG"), 37: OLD[0]}
    (board.local / "Content").mkdir()
    for name, data in zip(("D0.JPG", "d 1.bmp", "d3.png", "Big.fnt"), media.values()):
        board.file(f"Content/{name}", data)
    ini = board.file("ProtoScreen.ini", "\r\n".join([
        "[Upload]", r"0=content\d0.jpg", r"1 = .\CONTENT\d 1.bmp", "", "3=content/d3.png",
        r"37=content\gone.fnt", r"37=content\big.FNT", "[download]", "dir=download",
        "[commands]", "*demostart", "draw_pic 0", ""]).encode("utf-8-sig"))
    assert "37 is also given on line 6" in board.ctl("sync", ini).stderr
    assert board.holds({**media, 5: ADDED})
    assert board.erased() == 3, "all go in one rewrite"
    assert not any(file["changed"] for file in board.json("sync", ini))
    board.file("Content/D3.png", b"x")
    board.file("Content/big.fnt", b"x")
    assert "differ only in case" in board.ctl("sync", ini, status=1).stderr

    assert "--convert" in board.put(2, encode(RED.convert("P"), "PNG")).stderr
    assert board.ctl("put", "--convert", board.local / "up", "2").stderr == ""
    stored = Image.open(board.file("down", board.get(2)))
    assert (stored.format, stored.mode, stored.tobytes()) == ("PNG", "RGB", RED.tobytes())


def test_refusals_damage_backup_and_restore(connect):
    board = connect(Board, "serial", flash_size=32768)
    board.store(OLD)
    backup = board.local / "backup"
    board.ctl("backup", backup)
    assert backup.read_bytes()[64:] == media_image(OLD, **USUAL)
    assert "slot number" in board.put("logo.png", ADDED, status=1).stderr
    assert "empty file" in board.put(0, b"", status=1).stderr
    assert "1: no space" in board.put(1, noise(20_000), status=6).stderr

    for position, what in ((9, "header"), (5000, "slot 2")):
        image = bytearray(media_image(OLD, **USUAL))
        image[position] ^= 1
        board.write_flash(image)
        assert re.search(f"{what}.* left as it is", board.put(1, ADDED, status=1).stderr)
    assert board.get(0) == OLD[0]
    assert "damaged" in board.ctl("get", "2", "-", status=1).stderr
    assert "--yes" in board.ctl("restore", backup, status=2).stderr
    assert "not a file that" in board.ctl("restore", "--yes", board.local / "up", status=1).stderr
    assert not board.erased() and not board.journal()

    board.ctl("restore", "--yes", backup)
    assert board.holds(OLD)
    board.ctl("format", "--yes", "flash")
    assert board.listing() == []

    board.reading.update(crc="stm32", header_entries="n", gap_crc=0)
    board.sim.set(**board.reading)
    board.ctl("restore", "--yes", backup)
    assert board.holds(OLD)


@pytest.mark.parametrize("bus, reading", [
    slow("serial", {}), ("i2c", {"crc": "stm32", "header_entries": "n"})], ids=["serial", "i2c"])
def test_a_pulled_cable_in_each_phase(connect, bus, reading):
    board = connect(Board, bus, **reading)
    # Reads: one for the kind of CRC, two for the header, three to save, four to verify
    for phase, command, nth, expected in (
            ("saving", "rdsect", 5, OLD), ("writing", "wrsect", 3, NEW),
            ("verifying", "rdsect", 8, NEW), ("checking", "recache", 1, NEW)):
        board.store(OLD)
        error = board.pull_cable(command, nth, lambda: board.start_put(1, ADDED))
        assert ("finished or rolled back" in error) == (expected == NEW), phase
        assert board.holds(expected) == (phase != "writing"), phase
        board.display.replug()
        board.settle()
        assert board.holds(expected) and not board.rescued(), phase


def test_another_board_on_the_port_keeps_its_media(connect):
    board = connect(Board, "i2c")
    board.store(OLD)
    board.pull_cable("wrsect", 1, lambda: board.start_put(1, ADDED))
    board.store({4: b"theirs"})
    board.display.replug()
    board.settle()
    assert board.holds({4: b"theirs"})
    board.daemon.wait_for("another board")
    new, old = board.rescued()
    assert f"kept as {new} and the old as {old}" in board.daemon.output
    board.ctl("restore", "--yes", new)
    assert board.holds(NEW)


def test_a_killed_daemon_ctrl_c_and_a_bad_line(connect):
    board = connect(Board, "serial")
    board.store(OLD)
    board.kill_daemon("wrsect", 3, lambda: board.start_put(1, ADDED))
    assert not board.holds(OLD) and not board.holds(NEW)
    board.start_daemon()
    board.settle()
    assert board.holds(NEW)

    erased = board.erased()
    board.sim.set(pace=3)
    put = board.start_put(0, noise(1_000_000))
    wait_until(lambda: board.erased() > erased, "writing to start")
    assert put.stop(signal.SIGINT) == 130 and "the old media are in place" in put.stderr
    board.sim.set(pace=0)
    assert board.holds(NEW) and not board.journal()

    for fault in ("lose wrsect nth=2", "ignore wrsect nth=3", "flip out nth=6000"):
        board.store(OLD)
        put = board.strike(fault, lambda: board.start_put(1, ADDED))
        assert put.wait() == 0 and board.holds(NEW), put


@pytest.mark.parametrize("bus, crc", [pytest.param("serial", "stm32-words", marks=pytest.mark.slow),
                                      ("i2c", "zlib")])
def test_firmware(connect, guest, bus, crc):
    board = connect(Board, bus, crc=crc)
    board.store(OLD)
    good = board.file("new.bin", struct.pack("<II", 0x24080000, 0x08000401) + noise(5000))
    on_terminal = ["script", "-qec", f"smartlcdctl firmware {good}", "/dev/null"]

    if bus == "serial":
        assert "--yes" in board.ctl("firmware", good, status=2).stderr
        assert "ELF" in board.ctl("firmware", "--yes", "/bin/true", status=1).stderr
        huge = board.file("huge", bytes(2 << 20 | 1))
        assert "too large" in board.ctl("firmware", "--yes", huge, status=1).stderr
        assert not board.count("fwupd_prepare")
        refusal = board.ctl("firmware", "--yes", board.file("small", bytes(100)), status=1).stderr
        assert "STM32" in refusal and "not installed: the board rejects it" in refusal
        board.sim.set(bad_firmware=1)
        assert "checksum" in board.ctl("firmware", "--yes", good, status=1).stderr
        board.sim.set(bad_firmware=0)
        assert guest.run(on_terminal, input="no\n").status == 1
        board.sim.command("fault lose fwupd_wrblock nth=2")
    assert board.json("firmware", "--check", good)[0]["result"] == "valid"
    assert not board.count("fwupd_exec")

    shown = guest.run(on_terminal, input="yes\n", check=True).stdout
    assert re.search(r"writing +new.bin \[.*verifying +new.bin \[#{20}\] 100%.*Type yes", shown)
    assert "now runs the new firmware" in shown
    assert board.json("firmware", "--yes", good)[0]["result"] == "current"
    assert board.sim.counters()["firmware_updates"] == 1 and board.holds(OLD)


def test_a_file_that_is_refused_leaves_the_others_to_go(connect):
    board = connect(Board, "i2c")
    paths = [board.file(name, b"FN" + name.encode() * 9) for name in ("0.fnt", "x", "1.fnt")]
    assert "x: a PD.Screen's files have no names" in board.ctl("put", *paths, status=1).stderr
    assert board.holds({0: paths[0].read_bytes(), 1: paths[2].read_bytes()})
