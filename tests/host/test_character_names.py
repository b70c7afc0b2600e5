# SPDX-License-Identifier: GPL-2.0-only
"""A character display's name, given as a model, gets its owner to LCDproc."""

import subprocess

import pytest

from rig.kernel import BUILD


def attach(model):
    result = subprocess.run([BUILD / "bin/smartlcdctl", "attach", "/dev/null", "--model", model],
                            capture_output=True, text=True)
    assert result.returncode == 2
    return result.stderr


@pytest.mark.parametrize("model, driver", [
    ("cfa635", "CFontzPacket"), ("CFA-533", "CFontzPacket"), ("CFA735-TFK-KT", "CFontzPacket"),
    ("cfa631", "CFontzPacket"), ("cfa633", "CFontzPacket"), ("cfa634", "CFontz"),
    ("lk204", "MtxOrb"), ("LK162-12-USB-WB", "MtxOrb"), ("vk20225", "MtxOrb")])
def test_a_character_display(model, driver):
    assert f"the {model} is a character display, which smartlcd does not drive; " \
        f"LCDproc does, with its driver {driver}\n" in attach(model)


@pytest.mark.parametrize("model", ["", "-", "cfa", "cfa63", "cfa836", "glk19264", "mouse"])
def test_any_other_name(model):
    assert "unknown model" in attach(model)
