# SPDX-License-Identifier: GPL-2.0-only
"""Few and many files through smartlcdctl and smartlcdd, under the usual limit of descriptors."""

import io
import random
import re
import tarfile

from PIL import Image

import glass
import workloads
from figures import daemon, plugged, report
from rig.display import Display
from rig.guest import Guest

FEW, SOME, MANY = 10, 500, 5000
TICKS = 100


def unpack(guest: Guest, files: dict[str, bytes]) -> None:
    """They go into /tmp/files/all, and /tmp/files/manifest names them."""
    manifest = "".join(["[upload]\n", *(f"{name} = all/{name}\n" for name in files)]).encode()
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w") as tar:
        for name, data in ("manifest", manifest), *((f"all/{n}", d) for n, d in files.items()):
            member = tarfile.TarInfo(name)
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    guest.put("/tmp/files.tar", archive.getvalue())
    guest.sh("rm -rf /tmp/files && mkdir /tmp/files && tar -mxf /tmp/files.tar -C /tmp/files", 300)


def run(display: Display, command: str, expected: str, count: int, what: str) -> float:
    """Gives the processor time a file, of the command and the daemon together."""
    guest = display.guest
    pid = guest.sh("pidof smartlcdd")

    def daemon_seconds() -> float:
        return sum(map(int, guest.read(f"/proc/{pid}/stat").split()[13:15])) / TICKS

    before = daemon_seconds()
    with workloads.counted(display, count) as cost:
        output = guest.sh(f"ulimit -n 1024 && smartlcdctl {command} && times", timeout=1800)
    assert output.count(expected) == count, output[-500:]
    seconds = daemon_seconds() - before + sum(
        60 * int(m) + float(s) for m, s in re.findall(r"(\d+)m([\d.]+)s", output.splitlines()[-1]))
    report(f"{display.model}: {command.split()[0]} of {count} {what}",
           f"{cost.commands} commands, {cost.busy:.2f} s of link, {seconds:.2f} s of processor")
    return seconds / count


def tiny_files(display: Display, count: int) -> dict[str, float]:
    """In folders, because the simulator reads a file's whole folder to open it."""
    files = {f"{count}/{n // 100}/{n}.txt": b"file %d\n" % n for n in range(count)}
    unpack(display.guest, files)
    times = {"put": run(display, "put /tmp/files/all /", "written and verified", count, "files"),
             "sync": run(display, "sync /tmp/files/manifest", "already there", count, "unchanged")}
    for name, data in files.items():
        assert (display.sim.storage / "card" / name).read_bytes() == data
    return times


def pictures(display: Display) -> None:
    files = {}
    for number in range(FEW):
        data = io.BytesIO()
        Image.new("L", (16, 16), number).save(data, "BMP")
        files[f"{number}.bmp"] = data.getvalue()
    unpack(display.guest, files)
    first = run(display, "sync /tmp/files/manifest", "written and verified", FEW, "pictures")
    second = run(display, "sync /tmp/files/manifest", "already there", FEW, "unchanged pictures")
    report("cfa835: a second sync of pictures", f"{second / first:.0%} of the processor time",
           second < first / 2, "under half")


def files(guest: Guest) -> None:
    with plugged(guest, "cfa835", make_directories=1) as display, daemon(guest):
        workloads.quiet(glass.without_console(display))
        _, some, many = (tiny_files(display, count) for count in (FEW, SOME, MANY))
        for command in many:
            ratio = many[command] / some[command]
            report(f"cfa835: {command}, a file among {MANY} and among {SOME}",
                   f"{ratio:.2f} times the processor time", ratio < 1.5, "under 1.5")
        run(display, "ls", ".txt", FEW + SOME + MANY, "files")
        pictures(display)

    with plugged(guest, "glk") as display, daemon(guest):
        workloads.quiet(glass.without_console(display))
        unpack(guest, {f"script/{n}": random.Random(n).randbytes(20) for n in range(1, FEW + 1)})
        run(display, "put /tmp/files/all /", "written and verified", FEW, "files")
        run(display, "sync /tmp/files/manifest", "already there", FEW, "unchanged")
