# SPDX-License-Identifier: GPL-2.0-only
"""The Crystalfontz keypad and touchscreen through evdev."""

import re

import pytest

from inputs import Evtest, check_keys, taps
from rig import wait_until

pytestmark = pytest.mark.without_udev


@pytest.mark.parametrize("model, settings", [
    ("cfa835", {"key_mask": 0, "reports": 0}),
    ("cfa039a0", {"reports": 0, "replies_need_reports": 1})], ids=str)
def test_six_keys_also_if_an_earlier_program_silenced_them(plug, model, settings):
    evtest = check_keys(plug(model, "usb", **settings))
    assert [code for _, code in evtest.events("MSC_SCAN")] == sorted([*range(6)] * 2)


def test_a_held_key_repeats_until_released(guest, plug):
    display = plug("cfa835", "usb")
    evtest = Evtest(guest, display.keypad)
    display.sim.key("left", "down")
    evtest.process.wait_for(r"\(KEY_LEFT\), value 2")
    wait_until(lambda: display.sim.status()["commands"].get("24", 0) >= 2, "checks on the key")
    assert evtest.events("KEY") == [("KEY_LEFT", 1)]
    display.sim.key("left", "up")
    evtest.wait_for(taps(["KEY_LEFT"]))


@pytest.mark.allow_log("does not answer")
@pytest.mark.parametrize("loss", ["report", "module"])
def test_a_key_is_never_stuck(guest, plug, loss):
    display = plug("cfa835", "usb")
    evtest = Evtest(guest, display.keypad)
    display.sim.key("exit", "down")
    evtest.wait_for([("KEY_ESC", 1)])
    if loss == "report":
        display.sim.set(key_mask=0)
        display.sim.key("exit", "up")
    else:
        display.sim.set(mute=1)
    evtest.wait_for(taps(["KEY_ESC"]))


@pytest.mark.core
def test_two_fingers(guest, plug):
    display = plug("cfa039a0", "usb")
    evtest = Evtest(guest, display.touch)
    assert "INPUT_PROP_DIRECT" in evtest.header and "ABS_MT_SLOT" in evtest.header
    assert re.search(r"ABS_MT_POSITION_X\)\s+Value\s+0\s+Min\s+0\s+Max\s+479\s+Resolution\s+5",
                     evtest.header)
    for step in "3 down 10 20", "7 down 400 100", "3 move 11 21", "3 up", "7 up":
        display.sim.command(f"touch {step}")
    evtest.wait_for([("BTN_TOUCH", 1), ("BTN_TOUCH", 0)], "BTN")
    assert [value for _, value in evtest.events("ABS_MT_POSITION")] == [10, 20, 400, 100, 11, 21]
    assert [value for _, value in evtest.events("ABS_MT_TRACKING_ID")] == [0, 1, -1, -1]


def test_the_vdnt_has_no_touchscreen(plug):
    display = plug("cfa039a0", "usb", variant="vdnt")
    assert display.keypad and not display.touch
