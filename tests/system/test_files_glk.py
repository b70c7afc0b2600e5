# SPDX-License-Identifier: GPL-2.0-only
"""The file commands on a GLK, with each generation of its firmware."""

import signal

import pytest
from PIL import Image

from files_numbered import QUIET_LOG, Numbered, encode, slow
from files_tools import MEMBER, STATE, noise
from rig import wait_until

pytest_plugins = ["files_numbered"]
pytestmark = QUIET_LOG

# The manual's examples: a face, and a font of the letters h, i and j
SMILEY = bytes([5, 4, 80, 34, 224])
FONT = bytes([5, 7, 104, 106, 0, 13, 5, 0, 18, 3, 0, 21, 4, 132, 45, 152, 198, 32,
              67, 36, 184, 16, 49, 25, 96])
TTF = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"

TYPES = {"font": "font", "bitmap": "bitmap", "script": "script", "9slice": "slice",
         "animation": "animation", "mask": "mask", "9slice-mask": "slicemask"}
ECHO_FONT, ECHO_BITMAP, ECHO_ALL = 36, 94, 176
XMODEM_ALL, XMODEM_FILE = 219, 220
# Five blocks and eight
OLD, NEW = noise(600), noise(1000)


class Glk(Numbered):
    MODEL = "glk"

    def __init__(self, *arguments, **settings):
        super().__init__(*arguments, factory_files=0, **settings)

    def path(self, name):
        kind, number = name.split("/")
        return self.sim.storage / "flash" / f"{TYPES[kind]}-{number}"

    def content(self, name):
        return self.path(name).read_bytes() if self.path(name).exists() else None

    def store(self, name, data):
        self.path(name).parent.mkdir(parents=True, exist_ok=True)
        self.path(name).write_bytes(data)

    def everything(self):
        return {path.name: path.read_bytes() for path in (self.sim.storage / "flash").iterdir()}

    def sync(self, files):
        lines = [f"{name} = {self.file(str(i), data)}"
                 for i, (name, data) in enumerate(files.items())]
        return self.json("sync", self.file("manifest", "\n".join(["[upload]", *lines]).encode()))


@pytest.mark.parametrize("bus", ["serial", "i2c"])
def test_every_type_and_size(connect, bus):
    glk = connect(Glk, bus)
    empty = glk.free()
    # 21 is also XModem's NAK, and the largest has more blocks than a byte counts.
    files = {"font/0": FONT, "bitmap/1023": SMILEY, "script/7": b"\xfe" * 129,
             "9slice/300": noise(21), "animation/2": noise(33_000 if bus == "serial" else 1500),
             "mask/1023": noise(128), "9slice-mask/1": b"\0"}
    assert [file["changed"] for file in glk.sync(files)] == [True] * len(files)
    assert {name: glk.content(name) for name in files} == files
    assert (glk.count(XMODEM_FILE), glk.count("byte")) == (len(files), 0)
    assert glk.listing() == [(name, len(data)) for name, data in files.items()]
    assert glk.free() <= empty - sum(map(len, files.values()))
    assert glk.get("9SLICE\\0300") == files["9slice/300"]

    writes = glk.sim.counters()["nv_writes"]
    assert "already there" in glk.put("script/7", files["script/7"]).stdout
    assert glk.sim.counters()["nv_writes"] == writes

    glk.ctl("rm", *(name for name in files if name != "bitmap/1023"))
    assert glk.everything() == {"bitmap-1023": SMILEY}
    assert "font/0: no such file" in glk.ctl("get", "font/0", "-", status=5).stderr
    assert not glk.sim.counters().get("text_bytes")


@pytest.mark.parametrize("bus, firmware, download, restore", [
    ("serial", "8.0", "stream", ECHO_ALL), slow("i2c", "8.0", "stream", None),
    slow("serial", "8.2", "echo", XMODEM_ALL), ("i2c", "8.1", "echo", None)])
def test_firmware_without_xmodem_for_files(connect, bus, firmware, download, restore):
    glk = connect(Glk, bus, firmware=firmware, download=download, flash_size=1024)
    last = 127 if firmware == "8.0" else 1023
    glk.store("font/2", b"\1old")
    files = {"font/2": FONT, f"bitmap/{last}": SMILEY + b"\xfe\0\1\x08" * 17}
    glk.sync(files)
    assert {name: glk.content(name) for name in files} == files
    assert (glk.count(ECHO_FONT), glk.count(ECHO_BITMAP)) == (1, 1)
    assert glk.listing() == [(name, len(data)) for name, data in files.items()]
    assert glk.get("font/2") == FONT
    assert f"0 to {last}" in glk.put(f"bitmap/{last + 1}", SMILEY, status=1).stderr
    assert "before 8.3" in glk.put("mask/1", SMILEY, status=9).stderr

    before = glk.everything()
    if bus == "serial":
        glk.ctl("backup", glk.local / "backup")
    glk.ctl("rm", f"bitmap/{last}")
    assert glk.everything() == {"font-2": FONT}
    if bus == "serial":
        glk.ctl("restore", "--yes", glk.local / "backup", timeout=300)
        assert (glk.everything(), glk.count(restore)) == (before, 1)
    assert not glk.sim.counters().get("text_bytes")


def test_an_i2c_unit_that_cannot_send_files(connect):
    glk = connect(Glk, "i2c", firmware="8.0", old_i2c=1)
    sent = glk.sync({"font/3": FONT, "bitmap/3": SMILEY})
    assert [file.get("verified") for file in sent] == [False, None]
    assert glk.everything() == {"font-3": FONT, "bitmap-3": SMILEY}
    assert glk.json("ls") == [{"complete": False, "files": [
        {"name": "bitmap/3", "size": len(SMILEY)}, {"name": "font/3", "size": len(FONT)}]}]
    assert glk.get("bitmap/3") == SMILEY
    assert "serial port" in glk.ctl("get", "font/3", "-", status=1).stderr
    assert "rm a file before" in glk.put("font/3", FONT[::-1], status=1).stderr
    assert glk.content("font/3") == FONT
    glk.ctl("rm", "font/3")
    assert glk.content("font/3") is None


@pytest.mark.parametrize("bus", ["serial", slow("i2c")])
def test_backup_and_restore(connect, bus):
    glk = connect(Glk, bus, flash_size=2048)
    glk.store("font/1", FONT)
    glk.store("script/9", OLD)
    before, backup = glk.everything(), glk.local / "backup"
    glk.ctl("backup", backup)
    assert backup.read_bytes().startswith(b"smartlcd-backup 1 glk-8.1 ")
    glk.ctl("format", "--yes", "flash")
    assert glk.everything() == {}
    glk.store("bitmap/5", SMILEY)

    assert "--yes" in glk.ctl("restore", backup, status=2).stderr
    cut = glk.file("cut", backup.read_bytes()[:-1])
    assert "cut short" in glk.ctl("restore", "--yes", cut, status=1).stderr
    assert glk.everything() == {"bitmap-5": SMILEY}

    blocks = (backup.stat().st_size - 64) // 128
    glk.pull_cable("block", blocks + 3, lambda: glk.start("restore", "--yes", backup))
    assert glk.count(XMODEM_ALL) == 1 and glk.everything() != before
    glk.display.replug()
    glk.settle()
    assert glk.everything() == before


def test_conversion_refusals_and_the_console(connect, guest):
    glk = connect(Glk, "serial", flash_size=8192)
    glk.display.write("role", "console")
    guest.bind_console()
    face = Image.new("L", (5, 4))
    face.putdata([255 * (c == "#") for c in ".#.#." "....." "#...#" ".###."])
    assert "--convert" in glk.put("bitmap/4", encode(face, "PNG")).stderr
    assert glk.ctl("put", "--convert", glk.local / "up", "bitmap/4").stderr == ""
    assert glk.content("bitmap/4") == SMILEY
    glk.ctl("put", "--convert", "--chars", "104-106", TTF, "font/4")
    assert glk.content("font/4")[2:4] == b"hj"
    assert glk.put("font/4", FONT).stderr == ""
    glk.ctl("cp", "bitmap/4", "mask/4")
    before = glk.everything()
    assert before == {"bitmap-4": SMILEY, "mask-4": SMILEY, "font-4": FONT}

    assert "names like bitmap/3" in glk.put("logo.bmp", SMILEY, status=1).stderr
    assert "empty file" in glk.put("font/4", b"", status=1).stderr
    assert "font/4: no space" in glk.put("font/4", noise(9000), status=6).stderr
    glk.ctl("firmware", "--yes", glk.local / "up", status=9)
    assert glk.everything() == before and not glk.journal()

    glk.wait_for_console()


@pytest.mark.parametrize("bus", ["serial", slow("i2c")])
def test_a_pulled_cable_in_each_phase(connect, bus):
    glk = connect(Glk, bus)
    for phase, command, nth, left, expected in (
            ("saving", "block", 3, OLD, OLD), ("writing", "block", 5 + 4, None, NEW),
            ("verifying", "block", 5 + 8 + 4, NEW, NEW)):
        glk.store("script/1", OLD)
        error = glk.pull_cable(command, nth, lambda: glk.start_put("script/1", NEW))
        assert ("finished or rolled back" in error) == (expected == NEW), phase
        assert glk.content("script/1") == left, phase
        glk.display.replug()
        glk.settle()
        assert glk.everything() == {"script-1": expected} and not glk.rescued(), phase


def test_a_killed_daemon_ctrl_c_and_a_bad_line(connect):
    glk = connect(Glk, "serial")
    glk.store("script/1", OLD)
    glk.kill_daemon("block", 5 + 4, lambda: glk.start_put("script/1", NEW))
    assert glk.content("script/1") is None
    glk.start_daemon()
    glk.settle()
    assert glk.content("script/1") == NEW

    uploads = glk.count(XMODEM_FILE)
    glk.sim.set(pace=1)
    put = glk.start_put("script/1", noise(200_000))
    wait_until(lambda: glk.count(XMODEM_FILE) > uploads, "writing to start")
    put.kill(signal.SIGINT)
    glk.sim.set(pace=0)
    assert put.wait() == 130 and "the old file is in place" in put.stderr
    assert glk.content("script/1") == NEW

    for number, fault in enumerate(("lose block nth=3", "flip out nth=700"), 2):
        put = glk.strike(fault, lambda: glk.start_put(f"script/{number}", NEW))
        assert put.wait() == 0, put
        assert glk.content(f"script/{number}") == NEW
    assert not glk.sim.counters().get("text_bytes")


def test_cuts_and_a_bad_line_without_xmodem(connect):
    glk = connect(Glk, "serial", firmware="8.0")
    glk.store("font/1", OLD)
    # Only reading it again can show a flipped bit.
    get = glk.strike("flip out nth=300", lambda: glk.start("get", "font/1", glk.local / "got"))
    assert get.wait() == 0 and (glk.local / "got").read_bytes() == OLD

    glk.pull_cable("byte", 10, lambda: glk.start_put("font/1", FONT))
    assert glk.content("font/1") is None
    glk.display.replug()
    glk.settle()
    assert glk.content("font/1") == FONT


def test_a_folder_of_pictures_is_converted_without_a_warning(connect):
    glk = connect(Glk, "serial")
    (glk.local / "media/bitmap").mkdir(parents=True)
    glk.file("media/bitmap/3.png", encode(Image.new("1", (8, 1), 1), "PNG"))
    assert glk.ctl("put", "--convert", glk.local / "media").stderr == ""
    assert glk.content("bitmap/3") == bytes([8, 1, 0xff])


def test_the_service_lends_a_member_no_reserved_command(guest, connect):
    glk = connect(Glk, "serial")
    glk.daemon.stop(signal.SIGTERM)
    guest.sh(f"chown -R smartlcd: {STATE} /run/smartlcd")
    glk.daemon = guest.start(["setpriv", "--reuid=smartlcd", "--regid=smartlcd", "--clear-groups",
                              "smartlcdd"])
    glk.daemon.wait_for("listening")
    dark, harmless = b"\xfe\x98\0", b"\xfeXHello"

    glk.put("font/3", dark, prefix=MEMBER)
    glk.put("script/1", harmless, prefix=MEMBER)
    assert "254 152" in glk.put("script/0", dark, prefix=MEMBER, status=4).stderr
    glk.ctl("cp", "font/3", "script/0", prefix=MEMBER, status=4)
    assert "root" in glk.ctl("restore", "--yes", glk.local / "up", prefix=MEMBER, status=4).stderr
    glk.ctl("send", "file-move", "font", "3", "script", "0", prefix=MEMBER, status=4)
    assert glk.everything() == {"font-3": dark, "script-1": harmless}

    glk.put("script/0", dark)
    assert glk.content("script/0") == dark and not glk.count("byte")
