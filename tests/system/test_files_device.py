# SPDX-License-Identifier: GPL-2.0-only
"""/dev/smartlcdN, through the shared library."""

import subprocess
from pathlib import Path

import pytest

from files_tools import MEMBER, OUTSIDER
from rig import wait_until

ROOT = Path(__file__).resolve().parents[2]
CREATE_X = "27000278"
CLEAR = "06"
POWER_OFF_HOST = "05030b5f"


def steps(display, *words, prefix=()):
    return display.guest.sh([*prefix, "files-device", display.dev, *words]).split()


def test_commands_and_permissions(guest, plug):
    display = plug()
    assert steps(display, "00aabb", "many", "reserved", CREATE_X, CLEAR, POWER_OFF_HOST,
                 "screen", CLEAR, "release", CLEAR, prefix=MEMBER) == \
        ["2", "1000", "5", "ENOLCK", "ENOLCK", "EPERM", "0", "0", "0", "ENOLCK"]
    refused = guest.run([*OUTSIDER, "files-device", display.dev])
    assert refused.status == 1 and "smartlcd group" in refused.stderr


def test_claims_end_when_the_program_is_killed(guest, plug):
    display = plug()
    holder = guest.start(["files-device", display.dev, "storage", "screen", CREATE_X, "pause"])
    holder.wait_for(r"\A0\n0\n5\n")
    assert steps(display, "storage", "screen", "00") == ["EBUSY", "EBUSY", "0"]
    holder.kill()
    holder.wait()
    # The open also shows that the file which the holder left open was closed.
    assert steps(display, "storage", "screen", CREATE_X) == ["0", "0", "5"]


def test_settings_get_in_between_two_claims_of_the_link(guest, plug):
    display = plug("glk", "serial")
    holder = guest.start(["files-device", display.dev, "link", "eof", "release", "link", "pause"],
                         stdin=True)
    holder.wait_for(r"\A0\n")
    for path in f"/sys/class/backlight/{display.name}/brightness", f"{display.sysfs}/contrast":
        with pytest.raises(OSError, match="busy"):
            guest.write(path, 77)
    holder.close_stdin()
    holder.wait_for(r"\A(0\n){4}")
    module = display.sim.module()
    assert (module["backlight"], module["contrast"]) == (77, 77)


def test_reports_until_unplugged(guest, plug):
    display = plug()
    reader = guest.start(["files-device", display.dev, "00", "report", "report", "00"])
    reader.wait_for(r"\A0\n")
    display.sim.key("up", "down")
    wait_until(lambda: reader.stdout.split()[1:] == [str(0x8001)], "the key's report")
    display.unplug()
    reader.wait()
    assert reader.stdout.split()[2:] == ["ENODEV", "ENODEV"]


def test_a_32_bit_program(guest, plug, shared):
    display = plug()
    subprocess.run(["gcc", "-m32", "-nostdlib", "-static", "-fno-pie", "-e", "start",
                    f"-I{ROOT}/kernel/include/uapi", "-I/usr/include/x86_64-linux-gnu",
                    f'-DDEVICE="{display.dev}"', "-o", shared / "abi32",
                    ROOT / "tests/system/files-abi32.c"], check=True)
    assert guest.run([shared / "abi32"]).status == 0
