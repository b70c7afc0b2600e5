# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdd: manifests, bad clients, and life as a service."""

import errno
import re
import textwrap
from pathlib import Path

import pytest
from PIL import Image

from files_numbered import encode
from files_tools import MEMBER, MODELS, OUTSIDER, noise, on
from rig import wait_until
from rig.systemd import Systemd

pytest_plugins = ["files_tools"]


@on(*MODELS)
def test_a_display_that_appears_is_brought_in_line(files):
    volume, daemon = files.volume, files.daemon
    one, two = files.file("one", noise(500)), files.file("two", noise(600))
    volume.store("two", noise(600, seed=1))
    volume.store("other", b"stays")
    files.wait_for_idle_daemon()
    files.write_manifest(f"[upload]\r\n{volume.name('one')} = {one}\r\n{volume.name('gone')} = "
                         f"gone\r\n{volume.name('two')} = {two}\r\n".encode("utf-8-sig"))
    files.display.replug()
    daemon.wait_for("2 sent, 0 unchanged, 1 skipped")
    assert ":3: /etc/smartlcd/gone: No such file" in daemon.output
    assert [volume.content(word) for word in ("one", "two", "other")] == \
        [noise(500), noise(600), b"stays"]

    writes = volume.count(volume.WRITE), files.sim.counters()["nv_writes"]
    files.display.replug()
    daemon.wait_for("0 sent, 2 unchanged")
    assert (volume.count(volume.WRITE), files.sim.counters()["nv_writes"]) == writes


def test_more_files_than_descriptors(files):
    contents = {f"{n}.txt": b"x" * n for n in range(70)}
    (files.local / "many").mkdir()
    for name, data in contents.items():
        files.file(f"many/{name}", data)
    files.ctl("put", files.local / "many", prefix=["prlimit", "--nofile=60"])
    assert {name: files.volume.content(name) for name in contents} == contents


@on("cfa039a0")
def test_sync_warns_of_damage_in_the_pictures_that_it_writes(files):
    picture = bytearray(encode(Image.frombytes("RGB", (20, 20), noise(1200)), "PNG"))
    picture[100:200] = bytes(100)
    files.file("a.png", picture)
    files.file("text", b"text")
    manifest = files.file("manifest", b"[upload]\ntext = text\na.png = a.png\n")
    assert "a.png" in files.ctl("sync", manifest).stderr
    assert files.ctl("sync", manifest).stderr == ""

    files.file("manifest", b"[upload]\nno|name = text\ntext = text\nb.png = a.png\n")
    assert "a.png" in files.ctl("sync", manifest, status=1).stderr


def test_sync_by_hand_and_at_start(files):
    assert f"{files.id}.manifest" in files.ctl("sync", status=5).stderr
    (files.local / "content").mkdir()
    files.file("content/d0", b"zero")
    ini = files.file("ProtoScreen.ini", b"\xef\xbb\xbf[upload]\r\n0=x\r\n0=content\\d0\r\n"
                     b"[commands]\r\ndraw_pic 0\r\n")
    assert ":3: 0 is also given on line 2" in files.ctl("sync", ini).stderr
    assert files.volume.content("0") == b"zero"
    assert files.json("sync", ini) == [{"name": "0", "size": 4, "changed": False}]

    manifest = f"[upload]\nx = {ini}\n"
    files.write_manifest(manifest + "y = absent\n", "cfa835")
    assert "cfa835.manifest:3" in files.ctl("sync", status=5).stderr
    files.write_manifest(manifest + f"X = {ini}\n", "cfa835")
    assert "two files" in files.ctl("sync", status=1).stderr
    assert files.volume.content("x") is None

    assert files.guest.run(["smartlcdd"]).status == 1, "a second daemon started"
    assert files.daemon.stop() == 0
    assert "start it with 'sudo smartlcdd'" in files.ctl("ls", status=10).stderr
    files.write_manifest(manifest, "cfa835")
    files.start_daemon()
    files.daemon.wait_for("1 sent")
    assert files.volume.content("x") == ini.read_bytes()


@on("cfa039a0")
def test_a_late_card_gets_what_is_left_and_nothing_is_reverted(files):
    volume, daemon, card = files.volume, files.daemon, files.sim.storage / "card"
    source = files.file("source", b"listed")
    files.wait_for_idle_daemon()
    files.write_manifest("[upload]\n" + "".join(f"{name} = {source}\n" for name in (
        "b:late", "b:mine", "no/directory", "bad*name", "flash")) + f"no sign\nlast = {source}")
    volume.eject()
    files.display.replug()
    daemon.wait_for("2 sent, 0 unchanged, 3 skipped, 2 left for a card")
    assert volume.content("flash") == volume.content("last") == b"listed"
    files.put("flash", b"mine")

    files.sim.set(card="present")
    files.ctl("put", files.local / "up", "b:MINE")
    wait_until(lambda: "0 left for a card" in daemon.output, "the rest of the manifest")
    files.ctl("role", "panel")
    files.guest.sh(f"udevadm trigger --settle --action=change {files.display.dev}")
    assert files.get("flash") == files.ctl("get", "b:mine", "-").data == b"mine"
    assert (card / "late").read_bytes() == b"listed" and daemon.output.count(": applied ") == 2
    files.guest.sh("rm -f /etc/smartlcd/*.conf")


def test_sync_goes_on_after_a_refusal_and_the_manuals_example_works(files, guest):
    source = files.file("source", b"listed")
    manifest = files.file("m", f"[upload]\nno/dir = {source}\na? = {source}\nz = source".encode())
    assert len(files.ctl("sync", manifest, status=1).stderr.splitlines()) == 2
    assert files.volume.content("z") == b"listed"

    page = (Path(__file__).parents[2] / "Documentation/manifest.rst").read_text()
    example = textwrap.dedent(re.search(r"^::\n((?:\n|  .*\n)+)", page, re.M)[1])
    manifest = files.file("m", example.encode())
    listed = dict(re.findall(r"^(\S+\.\w+) += (\S+)", example, re.M))
    for local in listed.values():
        guest.sh(["mkdir", "-p", (files.local / local).parent])
        guest.put(files.local / local, local)
    files.ctl("sync", manifest)
    assert listed and {name: files.volume.content(name).decode() for name in listed} == listed


def test_bad_clients_hold_up_nobody(files, guest):
    assert dict(line.split() for line in guest.sh("files-client refused").splitlines()) == {
        "junk": "EBADMSG", "long": "EBADMSG", "version": "EPROTONOSUPPORT", "type": "EOPNOTSUPP",
        "path": "EINVAL", "count": "E2BIG", "get-nothing": "EBADMSG", "get-pipe": "EINVAL",
        "put-pipe": "EINVAL"}
    files.volume.store("x", noise(5000))
    descriptors = len(guest.glob(f"/proc/{files.daemon.pid}/fd/*"))

    silent = guest.start(["smartlcdctl", "put", "-", "never"], stdin=True)
    flood = guest.start(["files-client", "stall", "x"])
    flood.wait_for("last EBUSY")
    files.put("y", noise(5000))
    assert files.get("y") == noise(5000)
    assert flood.status is silent.status is None
    flood.stop()
    wait_until(lambda: len(guest.glob(f"/proc/{files.daemon.pid}/fd/*")) <= descriptors,
               "the daemon to close every descriptor")


def test_each_display_has_its_own_queue(files, plug):
    other = plug("cfa039a0")
    local = files.file("up", noise(1_000_000))
    with files.volume.slowed():
        first = files.start("-d", files.id, "put", local, "first")
        wait_until(files.journal, "the first transfer to start")
        second = files.start("-d", files.display.name, "put", files.file("small", b"2"), "second")
        files.ctl("-d", other.name, "put", files.local / "small")
        assert first.status is second.status is None
        first.kill()
    assert second.wait() == 0
    assert [files.volume.content(word) for word in ("first", "second")] == [None, b"2"]


def test_a_claim_of_another_program_is_waited_out(files, guest):
    files.daemon.stop()
    holder = guest.start(["files-device", files.id, "storage", "pause"])
    holder.wait_for("^0")
    files.write_manifest(f"[upload]\nx = {files.file('x', b'x')}\n")
    files.start_daemon()
    files.daemon.wait_for("another program")
    files.ctl("ls", status=8)
    holder.stop()
    files.daemon.wait_for("1 sent")


@pytest.mark.reboot
@pytest.mark.stock_kernel
def test_the_service_works_confined_under_systemd(files, guest):
    # State that a run as root has left must not lock the service out.
    files.put("by-root", b"r")
    files.daemon.stop()
    files.write_manifest("[upload]\nhostname = /etc/os-release\n")
    guest.sh("mkdir -p /run/systemd/system/smartlcdd.service.d")
    guest.put("/run/systemd/system/smartlcdd.service.d/log.conf",
              "[Service]\nStandardOutput=append:/run/smartlcdd.log\n")
    Systemd(guest).ctl("start smartlcdd")

    def log():
        text = guest.read("/run/smartlcdd.log")
        assert "denied" not in text
        return text

    wait_until(lambda: "1 sent" in log(), "the manifest to be applied")
    files.display.replug()
    wait_until(lambda: "1 unchanged" in log(), "the service to see the display again")
    files.put("x", noise(1000), prefix=MEMBER)
    assert files.get("x", prefix=MEMBER) == noise(1000)
    assert "by-root" in files.ctl("ls").stdout
    files.ctl("ls", prefix=OUTSIDER, status=4)

    pid = guest.read("/sys/fs/cgroup/system.slice/smartlcdd.service/cgroup.procs")
    status = dict(re.findall(r"(\w+):\t(.*)", guest.read(f"/proc/{pid}/status")))
    assert status["Uid"].split()[1] == guest.sh("id -u smartlcd") != "0"
    assert (int(status["CapBnd"], 16), status["NoNewPrivs"], status["Seccomp"]) == (0, "1", "2")
    assert "Read-only" in guest.run(f"touch /proc/{pid}/root/etc/x").stderr
    denied = guest.run("echo $$ >/sys/fs/cgroup/system.slice/smartlcdd.service/cgroup.procs; "
                       f": <{files.display.dev} && echo allowed && : <{files.display.fb}")
    assert denied.stdout == "allowed\n" and "not permitted" in denied.stderr


def test_a_program_uses_the_service_through_the_library(files):
    source, copy = files.file("source", noise(3000)), files.local / "copy"
    lines = files.guest.sh([*MEMBER, "files-service", source, copy]).splitlines()
    assert lines == ["put first.bin 3000 0", f"cancelled {-errno.EINTR} 1",
                     "listed second.bin 3000 0"]
    assert files.volume.content("second.bin") == copy.read_bytes() == noise(3000)
    assert [file["name"] for file in files.json("ls")[0]["files"]] == ["second.bin"]
