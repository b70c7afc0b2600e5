# SPDX-License-Identifier: GPL-2.0-only
"""A short run of every libFuzzer target, from a fixed seed. "make fuzz" is the long one."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests/fuzz"))

from run import TARGETS, fuzz  # noqa: E402


@pytest.fixture(scope="module")
def programs():
    subprocess.run(["make", "-s", "-C", ROOT, "fuzz-programs"], check=True)


@pytest.mark.parametrize("name", TARGETS)
def test_short_run(programs, name):
    assert fuzz(name, TARGETS[name].short_runs, seed=1).runs >= TARGETS[name].short_runs


def test_every_target_is_run():
    sources = "".join(path.read_text() for path in ROOT.glob("tests/fuzz/*/*.c"))
    names = {*re.findall(r'^FUZZ_TARGET\("(.*)"', sources, re.MULTILINE),
             *(f"{model}-draw" for model in re.findall(r"^DRAW_TARGET\((\w+)", sources,
                                                       re.MULTILINE))}
    assert names == set(TARGETS)
