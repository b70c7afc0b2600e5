# SPDX-License-Identifier: GPL-2.0-only
"""Nothing is lost, whatever cuts a transfer short."""

import re
import signal

import pytest

from files_tools import MODELS, noise, on
from rig import wait_until

pytest_plugins = ["files_tools"]

# 10 and 17 packets
OLD, NEW = noise(1200), noise(2000)


def phases(volume):
    """A command in each phase of a replacement, and what a cut after it must end with."""
    return {
        "saving": (volume.READ, 5, OLD),
        # Before it, the old file was opened and closed for its size and for saving.
        "truncated": (volume.OPEN, 5, NEW),
        "writing": (volume.WRITE, 8, NEW),
        "closing": (volume.OPEN, 6, NEW),
        "verifying": (volume.READ, 18, NEW),
    }


def settled(files, expected):
    wait_until(lambda: not files.journal(), "the journal to be settled")
    assert files.volume.content("f") == expected
    assert not files.guest.exists(f"{files.state}/rescued")


def wait_for_the_queue(files):
    """The end of a recovery must not use up a fault that is meant for the next transfer."""
    files.ctl("ls")


@on(*MODELS)
def test_a_pulled_cable_in_each_phase(files):
    for phase, (command, nth, expected) in phases(files.volume).items():
        files.volume.store("f", OLD)
        files.sim.command(f"fault unplug {command} nth={nth}")
        error = files.put("f", NEW, status=3).stderr
        assert ("finished or rolled back" in error) == (expected == NEW), phase
        assert (files.volume.content("f") in (OLD, NEW)) == (phase not in ("truncated", "writing"))
        files.display.replug()
        settled(files, expected)
        wait_for_the_queue(files)


def test_a_pulled_cable_while_rolling_back_and_again_while_recovering(files):
    files.volume.store("f", OLD)
    files.volume.limit(64)
    # Size, saving, writing until the card is full, comparing; then the file is truncated again.
    files.sim.command(f"fault unplug {files.volume.OPEN} nth=9")
    assert "rolling back must wait" in files.put("f", noise(100_000), status=6).stderr
    assert files.volume.content("f") == b""

    files.display.unplug()
    unplugs = files.sim.counters()["unplugs"]
    files.sim.command(f"fault unplug {files.volume.WRITE} nth=4")
    files.sim.plug()  # replug() would wait for a device that may have gone again
    wait_until(lambda: files.sim.counters()["unplugs"] > unplugs, "the second cut")
    assert 0 < len(files.volume.content("f")) < len(OLD)
    files.display.unplug()
    files.display.replug()
    settled(files, OLD)


def test_a_killed_daemon_in_each_phase(files):
    for command, nth, expected in phases(files.volume).values():
        files.volume.store("f", OLD)
        with files.volume.held(command, nth, lambda: files.start_put("f", NEW)) as put:
            files.daemon.kill()
        assert put.wait() == 10 and "smartlcdd has gone" in put.stderr
        files.daemon.wait()
        files.start_daemon()
        settled(files, expected)
        wait_for_the_queue(files)


@pytest.mark.parametrize("who, number, status", [
    ("client", signal.SIGINT, 130), ("client", signal.SIGKILL, -9), ("daemon", signal.SIGTERM, 10)])
def test_an_interruption_puts_the_old_file_back(files, who, number, status):
    files.volume.store("f", OLD)
    with files.volume.slowed():
        put = files.start_put("f", noise(1_000_000))
        wait_until(lambda: files.volume.count(files.volume.WRITE), "writing to start")
        (put if who == "client" else files.daemon).kill(number)
        assert put.wait() == status
    if status > 0:
        assert "f: interrupted; the old file is in place" in put.stderr and not files.journal()
    settled(files, OLD)


def test_a_get_that_is_cut_leaves_the_local_file(files):
    files.volume.store("f", noise(1_000_000))
    local = files.file("mine", b"mine")
    with files.volume.slowed():
        get = files.start("get", "f", local)
        wait_until(lambda: files.volume.count(files.volume.READ), "reading to start")
        assert get.stop(signal.SIGINT) == 130
    files.sim.command(f"fault unplug {files.volume.READ} nth=300")
    files.ctl("get", "f", local, status=3)
    assert [(path, path.read_bytes()) for path in files.local.iterdir()] == [(local, b"mine")]


@on(*MODELS)
def test_a_lost_packet_is_neither_doubled_nor_skipped(files):
    volume, data = files.volume, noise(30_000)
    for fault in (f"lose {volume.WRITE} nth=100", f"ignore {volume.WRITE} nth=100",
                  f"late {volume.WRITE} nth=100 ms=900", f"lose {volume.READ} nth=100"):
        volume.store("f", OLD)
        opens, faults = volume.count(volume.OPEN), files.sim.counters()["faults"]
        seeks = volume.count(volume.SEEK)
        files.sim.command(f"fault {fault}")
        files.put("f", data)
        assert volume.content("f") == data
        assert files.sim.counters()["faults"] == faults + 1
        # It was mended on the spot, and not by starting over after the comparison.
        assert volume.count(volume.OPEN) - opens <= 9, fault
        assert volume.count(volume.SEEK) > seeks or fault.startswith("late")


def test_a_write_that_the_card_spoils_is_noticed(files):
    files.sim.set(corrupt_write=3)
    files.put("f", NEW)
    assert files.volume.content("f") == NEW
    assert files.volume.count(files.volume.WRITE) == 2 * 17


def test_a_full_card(files):
    files.volume.store("f", OLD)
    files.volume.limit(64)
    assert "f: no space left" in files.put("f", noise(100_000), status=6).stderr
    assert "nothing was stored" in files.put("g", noise(100_000), status=6).stderr
    assert (files.volume.content("f"), files.volume.content("g")) == (OLD, None)
    assert not files.journal()


def test_a_host_with_no_room_to_verify_a_roll_back(files, guest):
    old = noise(60_000)
    files.volume.store("f", old)
    guest.sh(f"mkdir -p {files.state} && mount -t tmpfs -o size=100k none {files.state}")
    try:
        files.sim.command(f"fault ignore {files.volume.WRITE} count=0")
        put = files.start_put("f", NEW)
        wait_until(lambda: files.sim.counters()["faults"], "writing to start")
        put.kill(signal.SIGINT)
        # The signal wakes it, and it sleeps again only once it has told the daemon.
        wait_until(lambda: put.status is not None or ") S " in guest.read(f"/proc/{put.pid}/stat"),
                   "the client to cancel")
        files.sim.command("fault clear")
        assert put.wait() == 130 and "the old file is in place" in put.stderr
        settled(files, old)
    finally:
        guest.sh(f"umount -l {files.state}")


def test_a_swapped_card_is_left_alone_and_the_log_names_both_versions(files, guest):
    files.volume.store("f", OLD)
    files.sim.command(f"fault unplug {files.volume.WRITE} nth=8")
    files.put("f", NEW, status=3)
    files.volume.store("f", b"theirs")
    guest.put(f"{files.state}/rescued", "in the way")
    files.display.replug()
    assert "rescued" in files.ctl("ls", status=1).stderr
    assert files.volume.content("f") == b"theirs"

    guest.sh(f"rm {files.state}/rescued")
    files.ctl("ls")
    files.daemon.wait_for("another card")
    paths = re.search(r"new f is kept as (\S+) and the old as (\S+)", files.daemon.output)
    assert [*map(guest.get, paths.groups())] == [NEW, OLD]
    assert files.volume.content("f") == b"theirs" and not files.journal()


def test_a_card_that_is_pulled_and_put_back(files):
    files.volume.store("f", OLD)
    with files.volume.slowed():
        put = files.start_put("f", noise(200_000))
        wait_until(lambda: files.volume.count(files.volume.WRITE), "writing to start")
        files.volume.eject()
    assert put.wait() == 7, put
    assert "interrupted transfer" in files.ctl("ls", status=7).stderr
    files.sim.set(card="present")
    settled(files, noise(200_000))
