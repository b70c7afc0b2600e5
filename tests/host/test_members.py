# SPDX-License-Identifier: GPL-2.0-only
"""A GLK's and a PD.Screen's files look like commands. That gives a member no way round the rules.

The program of test_lost_bytes.py plays the steps, here on a perfect link.
"""

import struct

import pytest

from test_lost_bytes import play  # noqa: F401

DAEMON, MEMBER, LINK = "uid 1", "uid 2", "claim 4"
EPERM = -1
DARK = bytes.fromhex("fe9800")


@pytest.fixture
def attempt(play):  # noqa: F811
    def attempt(model, *steps, first=(), **options):
        [run] = play(model, *steps, first=first, lose="none", **options)
        return run
    return attempt


def names(run):
    return {name for name, _, _ in run["commands"]}


def test_the_simulator_runs_what_is_hidden_like_this(attempt):
    for hidden in [f"raw {(bytes([1]) + DARK).ljust(133, bytes(1)).hex()}"], ["raw fe", "raw 9800"]:
        assert attempt("glk", LINK, *hidden)["after"]["module"]["saved"]["brightness"] == 0


@pytest.mark.parametrize("steps", [
    [f"raw {(bytes([1]) + DARK).ljust(133, bytes(1)).hex()}"],
    [f"raw fe5e0100ffffff7f{DARK.hex()}"],
    ["raw fe", "raw 9800"],
    ["raw fe5c02000003000000"], ["raw fe5c", "raw 02000003000000"],
    ["raw fe", "raw 5c02000003000000"],
    ["raw fedc85063000000203000000"], ["raw feb4010100020000"],
    ["raw feb000010000"], ["raw fedb85063000010000"],
], ids=lambda steps: " ".join(steps)[:30])
def test_posing_as_a_transfer(attempt, steps):
    run = attempt("glk", MEMBER, LINK, *steps)
    assert run["result"] == EPERM
    assert run["after"]["counters"]["nv_writes"] == run["before"]["counters"]["nv_writes"]


@pytest.mark.parametrize("user, blocks", [(DAEMON, True), (MEMBER, False)])
@pytest.mark.parametrize("name, stored", [("font/9", "font-9"), ("9slice/9", "slice-9")])
def test_any_file_is_stored_all_the_same(attempt, user, blocks, name, stored):
    run = attempt("glk", user, (f"put {name}", b"a" + DARK * 3))
    assert run["result"] == 0 and run["after"]["module"]["files"][stored] == 10
    assert run["after"]["module"]["saved"] == run["before"]["module"]["saved"]
    assert ("byte" in run["after"]["commands"]) != blocks


def test_a_forged_answer_does_not_make_commands_of_pixels(attempt):
    """The version comes late, and passes for the answer to the sync that a line swallows."""
    forgery = "raw fefb1400" + "fe36" + "fe6c"
    run = attempt("glk", MEMBER, forgery, "raw fe6400001801fe3f01")
    assert "251" in names(run) and "63" not in names(run)
    assert attempt("glk", MEMBER, "send clear", "raw fe6400001801fe3f01")["result"] == 0


@pytest.mark.parametrize("command", [
    b"wrsect;" + struct.pack("<II", 0, 1) + b"x",
    b"wrsect;" + struct.pack("<III", 0x12345678, 0x800, 1) + b"x",
    b"wrrsect;" + struct.pack("<II", 0, 1) + b"x",
    b"wrsect;", b"sect;" + struct.pack("<II", 0, 1) + b"x"], ids=lambda command: command[:12].hex())
def test_the_users_sector_of_a_pdscreen(attempt, command):
    assert attempt("pdscreen", MEMBER, f"raw {command.hex()}")["result"] == EPERM


def test_a_member_stores_a_file_on_a_pdscreen(attempt):
    run = attempt("pdscreen", MEMBER, ("put 0", b"BM cpu_reset; wrsect;"))
    assert run["result"] == 0 and "wrsect" in names(run) and "cpu_reset" not in names(run)
