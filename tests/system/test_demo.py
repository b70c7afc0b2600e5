# SPDX-License-Identifier: GPL-2.0-only
"""The scripted form of "make demo". It boots a guest of its own."""

import os
import subprocess
import sys

import pytest
from PIL import Image

from rig import TIMEOUT
from rig.kernel import ROOT

pytestmark = pytest.mark.stock_kernel


def test_demo_without_a_terminal(machine, tmp_path):
    machine.discard()
    picture = tmp_path / "demo.png"
    output = subprocess.check_output(
        [sys.executable, ROOT / "tests/demo/demo.py", "--kernel", machine.kernel.name,
         "--picture", picture], env=dict(os.environ, PYTHONPATH=ROOT / "tests/system"),
        stdin=subprocess.DEVNULL, text=True, timeout=10 * TIMEOUT)
    assert "KEY_LEFT pressed" in output and " RPM" in output and "°C" in output

    glass = Image.open(picture).convert("L")
    assert glass.size == (3 * 244, 3 * 68)
    for row in range(8):
        assert glass.crop((0, 24 * row, glass.width, 24 * row + 24)).getbbox(), "an empty line"
