# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdctl status with real programs for pages, on a panel that is only in memory."""

import itertools
import os
import re
import subprocess
import time
from pathlib import Path

import pytest
from PIL import Image

from status_rig import GLASSES, KEYS, PROGRAM, ROOT, Status

PLUGINS = Path("/usr/lib/nagios/plugins")
# This host's own disks and sensors must raise no alert.
CALM = "--ignore", "*"
YELLOW, RED = 0xffff00, 0xff0000


@pytest.fixture(scope="module", autouse=True)
def program():
    subprocess.run(["make", "-s", "-C", ROOT, PROGRAM], check=True)


@pytest.fixture
def pages(tmp_path):
    (tmp_path / "pages").mkdir()
    return tmp_path / "pages"


def put(path, script, start="#!/bin/sh\n", mode=0o755):
    draft = path.with_name(".draft")
    draft.write_bytes((start + script).encode())
    draft.chmod(mode)
    draft.rename(path)


def alone(pages, *options, **more):
    return Status("--pages", pages, "--builtin", "none", *CALM, *options, **more)


def settled(status):
    """The text of each page by its title, once all have answered."""
    def look():
        found.clear()
        for title, *lines in status.screens():
            name = re.split(r":| \d+/", title)[0]
            found[name] = " ".join([found.get(name, ""), *lines]).strip()
        return not any("Waiting" in text for text in found.values())

    found = {}
    status.wait(look)
    # A page may have grown while the others were looked at.
    look()
    return found


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_debians_plugins_are_pages(pages):
    for name, arguments in {"10-check_disk": "check_disk -w 0 -c 0 -p /",
                            "20-load": "check_load -w 900,900,900 -c 999,999,999",
                            "30-age": f"check_file_age -w 9999999999 -c 9999999999 -f {pages}",
                            "100-users": "check_users -w 900 -c 999"}.items():
        put(pages / name, f"exec {PLUGINS}/{arguments}")
    (pages / "40-procs").symlink_to(PLUGINS / "check_procs")
    (pages / "50-bare").symlink_to(PLUGINS / "check_load")
    for litter in ".hidden", "10-old~", "10-old.dpkg-dist":
        put(pages / litter, "exit 2")
    (pages / "README").write_text("Not a page.")
    (pages / "lib").mkdir()

    with alone(pages) as status:
        found = settled(status)
    assert list(found) == ["Disk", "Load", "Age", "Procs", "Bare", "Users"]
    assert re.fullmatch(r"DISK OK - free space: / .*; / [\d.]+\w of [\d.]+\w", found["Disk"])
    assert re.search(r"load1 \d+\.\d+ load5 \d+\.\d+ load15 \d+\.\d+$", found["Load"])
    assert re.fullmatch(r"PROCS OK: (\d+) processes procs \1", found["Procs"])
    assert re.search(r"age \d+ s size", found["Age"])
    assert "Could not parse arguments" in found["Bare"]
    assert (status.led, status.wakes) == (0, 0)


def test_an_alert_comes_and_goes(pages, tmp_path):
    def say(state, text):
        put(pages / "raid", f"echo {text}; exit {state}")

    say(0, "clean")
    with Status("--pages", pages, "--interval", 1, "--alert-led", 2, *CALM) as status:
        status.read("System")
        status.press("right")
        status.read("Storage")
        assert status.wakes == 0
        say(1, "rebuilding")
        status.read("Raid: WARNING", "rebuilding")
        assert status.led == 2 << 24 | YELLOW and status.wakes
        status.press("esc")
        status.read("System")
        say(2, "degraded")
        status.read("Raid: CRITICAL", "degraded")
        assert status.led == 2 << 24 | RED

        say(3, "unsure")
        status.read("Raid: CRITICAL", "unsure")
        status.send("top", 0)
        status.save(tmp_path / "glass.png")
        wakes, frames = status.wakes, len(status.frames)
        status.wait(lambda: status.wakes > wakes)
        say(0, "clean")
        status.wait(lambda: status.led == 2 << 24)
        assert len(status.frames) == frames
        status.send("top", 1)
        status.read("System")


def test_a_bad_page_says_so_and_disturbs_no_other(pages, tmp_path):
    cases = {"flood": ("exec yes", "Too much output"),
             "noisy": ("exec cat /dev/zero >&2", "Too much output"),
             "lines": ("seq 2000; exit 0", "Too much output"),
             "crash": ("kill -SEGV $$", "Failed: Segmentation fault"),
             "typo": ("echo fine; no-such-tool", "Failed with status 127 .*no-such-tool"),
             "mute": ("cat", "No output, and status 0"),
             "forks": (f"sleep 600 & echo $! >{tmp_path}/left; echo done", "done$"),
             "good": ("yes | head -1; echo $SMARTLCD_DEVICE; echo noise >&2", "y rig-1$")}
    for name, (script, _) in cases.items():
        put(pages / name, script)
    for name, start, mode, cause in [("crlf", "#!/bin/sh\r\n", 0o755, "CRLF"),
                                     ("bom", "\ufeff#!/bin/sh\n", 0o755, "byte-order mark"),
                                     ("bare", "", 0o755, "first line is not #!"),
                                     ("lost", "#!/no/shell\n", 0o755, "first line is missing"),
                                     ("mode", "#!/bin/sh\n", 0o644, "not executable")]:
        put(pages / name, "echo hello", start, mode)
        cases[name] = None, f"Cannot run {name}: .*{cause}"
    (pages / "link").symlink_to("/no/plugin")
    cases["link"] = None, "Cannot run link: No such file"

    with alone(pages, "--timeout", 600, "--interval", 600) as status:
        found = settled(status)
        status.wait(lambda: not is_running(int((tmp_path / "left").read_text())))
    for name, (_, words) in cases.items():
        assert re.match(words, found[name.title()]), found
    assert (status.led, status.wakes) == (0, 0)


def test_a_page_that_hangs_is_killed_and_tried_again(pages, tmp_path):
    put(pages / "hang", f"trap '' TERM; sleep 600 & echo $! >>{tmp_path}/pids; wait")
    (tmp_path / "pids").touch()
    with alone(pages, "--timeout", 1, "--interval", 1) as status:
        status.read("No answer in 1 s")
        status.wait(lambda: len((tmp_path / "pids").read_text().split()) > 1)
    deadline = time.monotonic() + 60
    while any(map(is_running, (tmp_path / "pids").read_text().split())):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_pages_come_and_go_with_their_files(pages):
    put(pages / "old", "echo failing; exit 2")
    with alone(pages) as status:
        status.read("failing")
        (pages / "old").unlink()
        put(pages / "new", "echo fresh")
        status.read("fresh")
        assert (status.led, status.place()) == (0, (1, 1))


def test_the_cycle_shows_the_chosen_pages(pages):
    put(pages / "mine", "echo hello")
    before = time.localtime()
    with Status("--pages", pages, "--builtin", "clock,storage,system", "--cycle", 1,
                *CALM) as status:
        status.read("hello")
        status.wait(lambda: status.place()[0] == 1)
        date = status.lines[1]
    assert date in [time.strftime("%A, %-d %B %Y", day) for day in (before, time.localtime())]
    shown = [re.search(r"Storage|System|Network|Mine|day,", text)[0] for text in status.frames]
    assert [name for name, _ in itertools.groupby(shown)] == \
        ["day,", "Storage", "System", "Mine", "day,"]


def test_names_that_match_nothing_are_shown(pages):
    with Status("--pages", pages, "--builtin", "storage,network,sensors", "--interface", "l?,wan9",
                "--limit", "fna1=500", *CALM, glass=GLASSES["pdscreen"]) as status:
        status.read("Memory", "lo ", "wan9 not there", "fna1 not there")
        assert " / " not in status.text


def test_the_menu(pages, tmp_path):
    log, gate = tmp_path / "log", tmp_path / "gate"
    os.mkfifo(gate)
    log.touch()
    menu = f"echo $SMARTLCD_DEVICE >>{log}; read line <{gate}; no-such-tool 2>/dev/null"
    with Status("--pages", pages, "--menu", menu, *CALM) as status:
        status.read("System")
        status.send("repeat", KEYS["enter"])
        status.send("touch", 240)
        status.read("Storage")
        assert not log.read_text()
        status.press("enter")
        status.press("enter")
        status.send("touch", 5)
        status.read("System")
        gate.write_text("\n")
        status.read("Menu failed")
        assert log.read_text() == "rig-1\n"
        status.send("touch", 120)
        status.wait(lambda: log.read_text() == "rig-1\n" * 2)


@pytest.mark.parametrize("name", GLASSES)
def test_nothing_is_lost_on_any_glass(pages, tmp_path, name):
    """The rig checks that no character leaves the glass or covers another."""
    width, height, depth = GLASSES[name]
    uuid = "/srv/dev-disk-by-uuid-{}-1111-4111-8111-111111111111/shared/folders/of/the/family"
    labels = [uuid.format(part) for part in ("c0ffee00", "facade00")]
    words = [f"word{n}" for n in range(150)]
    put(pages / "long", f"echo '{' '.join(words)} 温度 | {labels[0]}=1% {labels[1]}=2%'")
    put(pages / "tails", f"echo '| {labels[0]}/one=1B;;;0;9 {labels[0]}/two=2B;;;0;9'")
    put(pages / "urgent", "echo The door is open; exit 2")
    with Status("--pages", pages, "--builtin", "system,network,clock", *CALM,
                glass=(width, height, depth)) as status:
        status.read("door")
        for size in (width, height), (height, width):
            status.turn(*size)
            settled(status)
            text = ""
            for _, *lines in status.screens():
                text += "".join(lines).replace(" ", "")
                status.save(tmp_path / "glass.png")
                colours = {colour for _, colour in Image.open(tmp_path / "glass.png").getcolors()}
                assert depth or colours == {(0, 0, 0), (255, 255, 255)}
            for part in "".join(words) + "温度", "c0ffee00", "facade00", "one", "two", "Mem":
                assert part in text


@pytest.mark.parametrize("arguments, code, words", [
    ("--builtin system,wether", 2, "no built-in page 'wether'"),
    ("--builtin system,system", 2, "twice"),
    ("--cycle soon", 2, "--cycle must be a number"),
    ("--interval 0", 2, "--interval must be"),
    ("--limit fan1", 2, "NAME=NUMBER"),
    ("--interface ,", 2, "at least one name"),
    ("--pages /no/pages", 5, "/no/pages"),
    ("extra", 2, "too many"),
])
def test_bad_options_are_named(arguments, code, words):
    result = subprocess.run([ROOT / "build/bin/smartlcdctl", "status", *arguments.split()],
                            capture_output=True, text=True)
    assert result.returncode == code and words in result.stderr
