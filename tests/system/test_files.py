# SPDX-License-Identifier: GPL-2.0-only
"""The file commands of smartlcdctl, when nothing goes wrong with the link."""

import json
import re
import struct

from files_tools import MEMBER, MODELS, OUTSIDER, TARGETS, noise, on
from rig import wait_until

pytest_plugins = ["files_tools"]

# Three pixels in a row, at 24 bits each
COLOUR_BMP = (struct.pack("<2sI4xIIiiHH24x", b"BM", 66, 54, 40, 3, 1, 1, 24)
              + bytes([0, 0, 0, 255, 255, 255, 0, 0, 255, 0, 0, 0]))


def round_trip(files, size):
    word, data = f"f{size}.bin", noise(size)
    files.put(word, data, timeout=300)
    assert files.volume.content(word) == data
    files.ctl("get", files.volume.name(word), files.local / "down", timeout=300)
    assert (files.local / "down").read_bytes() == data


def peak_memory(files):
    return int(re.search(r"VmHWM:\s*(\d+) kB",
                         files.guest.read(f"/proc/{files.daemon.pid}/status"))[1])


@on(*MODELS)
def test_every_size_while_the_console_scrolls_and_sensors_answer(files, guest):
    files.display.write("role", "console")
    guest.bind_console()
    guest.start("i=0; while echo line $((i += 1)) >/dev/tty0; do sleep 0.3; done")
    for size in (0, 1, 123, 124):
        round_trip(files, size)
    memory = peak_memory(files)

    data, name = noise(1_000_000), files.volume.name("big.bin")
    for degrees, command, arguments in (
            ("33.5", files.volume.WRITE, ["put", files.file("big", data), name]),
            ("44.5", files.volume.READ, ["get", name, files.local / "down"])):
        before = files.volume.count(command)
        with files.volume.slowed():
            transfer = files.start(*arguments)
            wait_until(lambda: files.volume.count(command) > before, "the transfer to start")
            glass = files.sim.glass_crc()
            files.sim.command("temp 0 0", degrees)
            wait_until(lambda: degrees in guest.sh("sensors"), "a new temperature")
            wait_until(lambda: files.sim.glass_crc() != glass, "the console to scroll")
            assert transfer.status is None
        assert transfer.wait(300) == 0, transfer
    assert files.volume.content("big.bin") == (files.local / "down").read_bytes() == data
    assert peak_memory(files) - memory < 500


@on(*(target for target in TARGETS if target not in MODELS))
def test_other_volumes_and_buses(files):
    round_trip(files, 5000)


@on(*MODELS)
def test_list_and_remove(files):
    volume = files.volume
    volume.store("foreign", b"x")
    volume.store("dir/keep", b"")
    files.ctl("put", files.file("up", b"abc"), volume.name("dir\\b"))
    assert files.json("put", files.file("a", b"12345"), volume.name("/")) == \
        [{"name": volume.name("a"), "size": 5, "changed": True}]
    assert files.get("dir/b") == volume.content("dir/b") == b"abc"

    volume.store("a", b"1")
    assert files.json("ls") == [{"complete": False, "files": [
        {"name": volume.name("a"), "size": 1}, {"name": volume.name("dir/b"), "size": 3}]}]
    files.ctl("rm", volume.name("a"), volume.name("foreign"))
    assert volume.content("a") is volume.content("foreign") is None
    *rows, note = files.ctl("ls").stdout.splitlines()
    assert [row.split() for row in rows] == [["3", volume.name("dir/b")]]
    assert "uploaded from this host" in note
    assert f"{volume.name('a')}: no such file" in files.ctl("rm", volume.name("a"), status=5).stderr


def test_list_info_and_several_displays(files, plug):
    other = plug("cfa039a0")
    [displays] = files.json("list")
    assert [(d["name"], d["model"], d["bus"], d["card"], d["fb"]) for d in displays] == \
        [(d.name, d.model, "usb", d.card, d.fb) for d in (files.display, other)]
    assert "-d" in files.ctl("ls", status=2).stderr
    files.ctl("-d", "nonesuch", "info", status=3)
    for which in (other.dev, other.read("serial"), f"/dev/smartlcd/by-id/{displays[1]['id']}"):
        [info] = files.json("info", "-d", which)
        assert (info["name"], info["width"], info["height"]) == (other.name, 480, 128)


def test_get_touches_the_local_file_only_on_success(files, guest):
    guest.sh("mkdir /tmp/get; cd /tmp/get; echo mine >file; chmod 640 file; ln -s file link")
    [error] = files.json("get", "absent", "/tmp/get/link", status=5)
    assert error == {"error": f"{files.display.name}: absent: no such file", "exit_code": 5}
    assert guest.sh("cd /tmp/get; ls -A; cat file").split() == ["file", "link", "mine"]

    files.ctl("put", "-", "link", input=b"theirs")
    files.ctl("get", "link", "/tmp/get")
    assert guest.sh("cd /tmp/get; stat -c '%F %a' link file; cat file.~1~ file; rm -r $PWD") == \
        "symbolic link 777\nregular file 640\nmine\ntheirs"


def test_get_keeps_the_file_that_it_replaces(files):
    original = files.file("holiday.jpg", COLOUR_BMP)
    files.ctl("put", "--convert", original)
    assert f"kept as {original}.~1~" in files.ctl("get", "holiday.jpg", files.local).stderr
    converted = original.read_bytes()
    for content, options in (converted + b"more", []), (b"2", []), (b"3", ["--overwrite"]):
        files.volume.store("holiday.jpg", content)
        files.ctl("get", *options, "holiday.jpg", original)
    assert {path.name[11:]: path.read_bytes() for path in files.local.iterdir()} == \
        {"": b"3", ".~1~": COLOUR_BMP, ".~2~": converted + b"more"}


def test_a_patterns_last_match_is_not_taken_for_the_destination(files, guest):
    def run(command):
        return guest.run(f"cd {files.local} && smartlcdctl {command}")

    for name in "a.txt", "b.txt", "one/x", "two/x", "two/X":
        (files.local / name).parent.mkdir(exist_ok=True)
        files.file(name, name.encode())
    theirs = {"a.txt": b"their a", "b.txt": b"their b", "two/x": b"their x"}
    for name, data in theirs.items():
        files.volume.store(name, data)
    for command in "put --convert *.txt", "put */", "put */x", "put [ao]*", "get *.txt", "cp *.txt":
        assert run(command).status == 2, command
    assert re.search("end the command with /.*'put --as b.txt a.txt'", run("put *.txt").stderr)
    for command in "put */x /", "put two":
        assert "would both be stored as" in run(command).stderr
    assert {name: files.volume.content(name) for name in theirs} == theirs
    assert (files.local / "b.txt").read_bytes() == b"b.txt"

    for command in "put --as b.txt a.txt", "get a.txt ./b.txt", "put b.txt two/":
        assert run(command).status == 0, command
    assert [files.volume.content(name) for name in ("b.txt", "two/b.txt")] == [b"a.txt", b"their a"]


def test_put_takes_several_files_or_a_folder(files, guest):
    volume = files.volume
    files.file("a.txt", b"a"), files.file("b.txt", b"b")
    guest.sh(f"cd {files.local} && smartlcdctl put *.txt /")
    assert [volume.content(word) for word in ("a.txt", "b.txt")] == [b"a", b"b"]

    volume.store("dir/keep", b"")
    for name in "dir/1", "lacking/2", "z", ".git/3":
        (files.local / "folder" / name).parent.mkdir(parents=True, exist_ok=True)
        files.file(f"folder/{name}", name.encode())
    result = files.ctl("put", files.local / "folder", status=5)
    assert "lacking/2: the module cannot create" in result.stderr and ".git is" in result.stderr
    assert [volume.content(word) for word in ("dir/1", "z")] == [b"dir/1", b"z"]

    several = [files.local / name for name in ("a.txt", "b.txt", "folder/z")]
    assert [file["name"] for file in files.json("put", *several)] == ["a.txt", "b.txt", "z"]
    assert [file["name"] for file in files.json("put", *several[1:], "dir/")] == \
        ["dir/b.txt", "dir/z"]
    assert "ends with a slash" in files.ctl("put", *several, "dir", status=5).stderr


def test_put_warns_or_converts(files):
    assert "--convert" in files.put("logo.bmp", COLOUR_BMP).stderr
    assert files.volume.content("logo.bmp") == COLOUR_BMP

    assert files.ctl("put", "--convert", files.local / "up", "logo.bmp").stderr == ""
    converted = files.volume.content("logo.bmp")
    assert struct.unpack_from("<H", converted, 28) == (8,)
    assert files.put("again.bmp", converted).stderr == ""

    huge = files.file("huge.bmp", COLOUR_BMP[:18] + struct.pack("<i", 16385) + COLOUR_BMP[22:])
    assert re.search(r"huge.bmp.*16,?384", files.ctl("put", "--convert", huge, status=1).stderr)
    assert "needs --convert" in files.ctl("put", huge, "--invert", status=2).stderr


def test_refusals_name_the_file_and_the_cause(files, guest):
    files.put("n" * 122, b"fits")
    assert re.search("n{123}: the name is too long", files.put("n" * 123, b"", status=1).stderr)
    assert re.search("nowhere/x: .*directory", files.put("nowhere/x", b"x", status=5).stderr)
    assert "\033" not in files.put("\033[2J", b"x", status=1).stderr
    assert "/absent: No such file" in files.ctl("put", "/absent", status=5).stderr
    assert "cfa835 cannot" in files.ctl("df", status=9).stderr
    files.ctl("format", "--yes", "card", status=9)
    files.ctl("backup", files.local / "backup", status=9)

    guest.sh("truncate -s 4G /tmp/4g")
    assert "4g: a module cannot hold" in files.ctl("put", "/tmp/4g", status=1).stderr
    files.volume.eject()
    assert "x.bin: no card" in files.put("x.bin", b"x", status=7).stderr
    assert not files.journal()


@on("cfa039a0")
def test_copy_space_and_format(files, guest):
    card, flash = files.sim.storage / "card", files.sim.storage / "flash"
    [before] = files.json("df")
    assert [volume["name"] for volume in before["volumes"]] == ["flash", "card"]
    for size, by_module in ((3000, 2), (50_000, 0)):
        files.volume.store("source", noise(size))
        copies = files.volume.count("39/5")
        files.ctl("cp", "source", "b:")
        assert (card / "source").read_bytes() == noise(size)
        assert files.volume.count("39/5") - copies == by_module
    free = files.json("df")[0]["volumes"][0]["available"]
    assert free <= before["volumes"][0]["available"] - 50_000

    writes = files.volume.count(files.volume.WRITE)
    guest.sh(f"truncate -s {free + 1} /tmp/too-big")
    assert "too-big: no space" in files.ctl("put", "/tmp/too-big", status=6).stderr
    assert files.volume.count(files.volume.WRITE) == writes

    assert "--yes" in files.ctl("format", "card", status=2).stderr
    on_terminal = ["script", "-qec", "smartlcdctl format b:", "/dev/null"]
    assert guest.run(on_terminal, input="y\n").status == 1
    assert "root" in files.ctl("format", "--yes", "card", status=4, prefix=MEMBER).stderr
    assert (card / "source").exists()
    guest.run(on_terminal, input="yes\n", check=True)
    assert not (card / "source").exists() and (flash / "source").exists()


@on("cfa039a0")
def test_the_flash_works_without_a_card(files):
    files.ctl("put", files.file("x", b"x"), "b:")
    files.volume.eject()
    assert "b:/x: no card" in files.ctl("get", "b:x", "-", status=7).stderr
    files.put("x", b"xx")
    assert files.json("ls")[0]["files"] == [{"name": "a:/x", "size": 2}]
    assert re.search(r"^flash +[\d.]+ MB.*\ncard +absent", files.ctl("df").stdout, re.M)


def test_progress_shows_on_a_terminal_only(files, guest):
    local = files.file("up", noise(100_000))
    shown = guest.sh(["script", "-qec", f"smartlcdctl put {local} a.bin", "/dev/null"])
    for phase in ("writing", "verifying"):
        assert re.search(phase + r" +a.bin \[#{20}\] 100% [\d.]+ [kM]?B/s 0:00 left", shown), shown
    assert shown.endswith("\r\033[Ka.bin: 100000 bytes, written and verified")
    quiet = files.ctl("--json", "put", files.file("up", b"x"), "é")
    assert (quiet.stderr, json.loads(quiet.stdout)["name"]) == ("", "é")


def test_only_members_of_the_group_are_served(files, guest):
    files.put("x", b"member", prefix=MEMBER)
    for command in (["ls"], ["rm", "x"], ["get", "x", "-"], ["put", files.local / "up"], ["info"]):
        assert "smartlcd group" in files.ctl(*command, status=4, prefix=OUTSIDER).stderr
    assert files.volume.content("x") == b"member"

    # The daemon is root here, and could open this if it were given the path.
    guest.put("/tmp/secret", "secret", 0o600)
    files.ctl("put", "/tmp/secret", status=4, prefix=MEMBER)
    files.ctl("get", "x", "/tmp/secret", status=4, prefix=MEMBER)
    assert guest.read("/tmp/secret") == "secret"
