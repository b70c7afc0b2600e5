# SPDX-License-Identifier: GPL-2.0-only
"""The command lines of message and ask, which are checked before a display is looked for."""

import shlex
import subprocess
from pathlib import Path

import pytest

CTL = Path(__file__).resolve().parents[2] / "build/bin/smartlcdctl"


def run(line):
    return subprocess.run([CTL, "-d", "absent", *shlex.split(line)], capture_output=True, text=True)


@pytest.mark.parametrize("line, cause", [
    ("message", "the text is missing"),
    ("message two words", "in quotes"),
    ("message --seconds -1 x", "seconds from 0 up, not '-1'"),
    ("message --led pink x", "'pink'"),
    ("message x --led", "--led needs a value"),
    ("ask", "the kind of question is missing"),
    ("ask colour", "use confirm, menu, number, ip, pin or text"),
    ("ask confirm", "the text to confirm is missing"),
    ("ask confirm Reboot now", "in quotes"),
    ("ask menu --title x", "at least one item"),
    ("ask menu a b --default c", "one of the items"),
    ("ask number --max 9 --default 10", "to 9, not '10'"),
    ("ask ip --default 10.0.0", "IPv4 address"),
    ("ask ip --min 1", "only for a number"),
    ("ask pin --default secret", "must consist of digits\n"),
    ("ask text --title a b", "two titles"),
    ("ask text --timeout soon", "not 'soon'"),
    ("ask text --secret", "unknown option --secret"),
])
def test_a_mistake_is_named(line, cause):
    result = run(line)
    assert (result.returncode, result.stdout) == (2, "") and cause in result.stderr


@pytest.mark.parametrize("line", [
    "message ''", "message '-5 °C' --seconds=1.5", "message -- --seconds",
    "ask --title T menu a --default=-b -- -b", "ask number --min -9 --default -5 Offset",
    "ask text --default ''",
])
def test_a_good_line_goes_on_to_look_for_the_display(line):
    assert run(line).returncode == 3
