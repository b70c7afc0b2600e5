# SPDX-License-Identifier: GPL-2.0-only
"""The scripted form of "make demo". It boots a guest of its own."""

import os
import subprocess
import sys

import pytest
from PIL import Image

from rig import TIMEOUT
from rig.kernel import ROOT, cached

pytestmark = pytest.mark.stock_kernel


def demo(machine, *arguments, **environment):
    machine.discard()
    return subprocess.check_output(
        [sys.executable, ROOT / "tests/demo/demo.py", *arguments],
        env=dict(os.environ, PYTHONPATH=ROOT / "tests/system", **environment),
        stdin=subprocess.DEVNULL, text=True, timeout=10 * TIMEOUT)


def test_demo_without_a_terminal(machine, tmp_path):
    picture = tmp_path / "demo.png"
    output = demo(machine, "--kernel", machine.kernel.name, "--picture", picture)
    assert "KEY_LEFT pressed" in output and " RPM" in output and "°C" in output

    glass = Image.open(picture).convert("L")
    assert glass.size == (3 * 244, 3 * 68)
    for row in range(8):
        assert glass.crop((0, 24 * row, glass.width, 24 * row + 24)).getbbox(), "an empty line"


@pytest.mark.slow
def test_a_program_of_ones_own_on_the_hosts_kernel(machine, tmp_path):
    """The cache's directory of a kernel is laid out like the root of a system that has it."""
    (tmp_path / "start.sh").write_text("""
        smartlcdctl led 2 ff8000 && smartlcdctl backlight 40
        cd /dev/smartlcd/by-id
        { evtest *-keypad & evtest *-touch & } >/tmp/events
        until [ "$(grep -c Testing /tmp/events)" = 2 ]; do sleep 0.1; done
        head -c $((480 * 64 * 4)) /dev/zero | tr '\\0' '\\377' >$(echo *-fb)
        until grep -q 'BTN_TOUCH), value 0' /tmp/events; do sleep 0.1; done
        grep -o '[A-Z_]*), value 1$' /tmp/events""")
    output = demo(machine, "--kernel=host", "--model=cfa039a0", "--command=sh start.sh",
                  "--directory", tmp_path, "--picture", tmp_path / "demo.png",
                  KERNEL_ROOT=machine.kernel.tree.parent,
                  PATH=f"{os.environ['PATH']}:{cached('busybox-static')}/bin")
    assert f"Booting Linux {machine.kernel.release}" in output
    assert "Backlight 40%" in output and "LEDs 00ff00 000000 ff8000 000000" in output
    assert "KEY_RIGHT" in output and "BTN_TOUCH" in output
    glass = Image.open(tmp_path / "demo.png")
    assert glass.convert("L").getbbox() == (0, 0, glass.width, glass.height // 2)
