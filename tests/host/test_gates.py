# SPDX-License-Identifier: GPL-2.0-only
"""Which system tests each gate runs, and in which guest."""

import re
import subprocess
import sys
from pathlib import Path

from rig.shares import share

ROOT = Path(__file__).resolve().parents[2]

OUTSIDE_THE_GATE = {
    "test_cfa039a0_is_exact_after_10000_updates", "test_a_long_run", "test_unplugs_under_load",
    "test_packages[compiled]", "test_make_install_from_a_fresh_clone[compiled]",
    "test_each_allocation_of_a_probe_fails_in_turn", "test_leaks_are_noticed",
    "test_roles_hold_when_the_first_text_comes", "test_a_console_before_the_first_text",
    "test_unplugs_race_with_the_takeover",
}
NAMES = [f"tests/system/test_a.py::test_b[{number}]" for number in range(300)]


def collect(*arguments):
    output = subprocess.check_output(
        [sys.executable, "-m", "pytest", "--collect-only", "-q", "tests/system", *arguments],
        cwd=ROOT, text=True)
    return set(re.findall(r"^tests/system/\S+::.*", output, re.M))


def test_each_test_has_one_guest():
    shares = [share(NAMES, mine, 3) for mine in range(3)]
    assert sorted(name for names in shares for name in names) == sorted(NAMES)
    assert all(75 < len(names) < 125 for names in shares)


def test_a_test_keeps_its_guest_when_others_come_and_go():
    others = ["tests/system/test_a.py::test_new", *NAMES[:0:-1]]
    assert share(others, 0, 2) - {others[0]} == share(NAMES, 0, 2) - {NAMES[0]}


def test_no_guest_is_left_idle():
    assert [share(NAMES[:1], mine, 2) for mine in range(2)] == [{NAMES[0]}] * 2


def test_the_gate_leaves_out_only_the_known_tests():
    assert {"make test", "make test-slow"} < set((ROOT / ".ci/run").read_text().splitlines())
    slow = re.search(r"^SLOW := (.*)", (ROOT / "scripts/test.mk").read_text(), re.M)[1]
    gate = collect("--share=0/2") | collect("--share=1/2") | collect("-m", slow)
    left_out = {re.sub(r".*::|\[(?!compiled).*", "", name) for name in collect("-m", "") - gate}
    assert left_out == OUTSIDE_THE_GATE
