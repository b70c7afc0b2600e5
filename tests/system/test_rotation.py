# SPDX-License-Identifier: GPL-2.0-only
"""A display that is mounted another way up."""

import string

import numpy as np
import pytest

import glass
from desktop_tools import etc, identity, properties  # noqa: F401
from glass import Console, Painter, without_console
from inputs import Evtest, check_keys
from rig import wait_until

MODELS = [("cfa835", "usb"), ("cfa039a0", "usb"), ("glk", "serial"), ("pdscreen", "serial")]
# What the keys up, right, down and left send.
ARROWS = {90: ["LEFT", "UP", "RIGHT", "DOWN"], 180: ["DOWN", "LEFT", "UP", "RIGHT"],
          270: ["RIGHT", "DOWN", "LEFT", "UP"], 0: ["UP", "RIGHT", "DOWN", "LEFT"]}


def touched_at(display, x, y):
    evtest = Evtest(display.guest, display.touch)
    display.sim.command("touch", 0, "down", x, y)
    wait_until(evtest.held, "the finger")
    display.sim.command("touch", 0, "up")
    wait_until(lambda: not evtest.held(), "its release")
    evtest.stop()
    events = dict(evtest.events("ABS_MT_POSITION"))
    return events["ABS_MT_POSITION_X"], events["ABS_MT_POSITION_Y"]


@pytest.mark.without_udev
@pytest.mark.parametrize("model, bus", MODELS)
def test_pixels_touch_and_keys_turn_together(guest, plug, model, bus):
    display = plug(model, bus)
    for degrees, arrows in ARROWS.items():
        glass.rotate(display, degrees)
        without_console(display)
        width, height = glass.size(display)
        assert guest.read(f"{display.sysfs}/{display.fb[5:]}/virtual_size") == f"{width},{height}"
        picture = glass.patches(display, degrees)
        glass.show(display, picture)

        painter = Painter(display, display.card)
        changed = glass.blank(display)
        changed[5:25, 10:60] = glass.noise(display, 1)[5:25, 10:60]
        painter.dirty(changed, 10, 5, 50, 20)
        glass.wait_for(display, changed)
        painter.process.stop()

        if display.touch:
            picture = glass.blank(display)
            picture[30, 20] = 1
            (y, x), = np.argwhere(np.rot90(picture, -degrees // 90))
            assert touched_at(display, x, y) == (20, 30)
        if model.startswith("cfa"):
            check_keys(display, {key: f"KEY_{name}" for key, name in
                                 zip(["up", "right", "down", "left", "enter"], [*arrows, "ENTER"])})


@pytest.mark.core
@pytest.mark.without_udev
def test_a_half_turn_keeps_the_picture_and_a_quarter_replaces_the_card(plug):
    display = without_console(plug())
    painter = Painter(display, display.card)
    picture = glass.patches(display, 1)
    painter.flip(picture)
    glass.rotate(display, 180)
    glass.wait_for(display, picture)

    keys = Evtest(display.guest, display.keypad)
    display.sim.command("key up down")
    keys.wait_for([("KEY_DOWN", 1)])
    glass.rotate(display, 90)
    display.sim.command("key up up")
    keys.wait_for([("KEY_DOWN", 1), ("KEY_DOWN", 0)])

    painter.send("flips", 1)
    assert painter.process.wait() == 1
    glass.show(without_console(display), glass.patches(display, 2))
    for value in 45, 360, -90, "left":
        with pytest.raises(OSError, match="Invalid argument"):
            display.write("rotate", value)
    assert display.read("rotate") == "90"


@pytest.mark.without_udev
@pytest.mark.parametrize("model, bus, degrees, settings, most", [
    ("cfa039a0", "serial", 90, {}, 3500), ("pdscreen", "serial", 270, {}, 1200),
    ("glk", "serial", 90, {}, 400), ("glk", "serial", 180, {}, 400),
    ("glk", "serial", 270, {"scroll_x": "left", "scroll_fill": "set"}, 400)], ids=str)
def test_a_turned_console_scrolls_cheaply(plug, model, bus, degrees, settings, most):
    display = plug(model, bus, **settings)
    glass.rotate(display, degrees)
    display.write("refresh_seconds", 0)
    console = Console(display)
    lines = [f"{n} {string.ascii_letters[n % 40:][:12]}" for n in range(console.rows + 5)]
    console.write("\r\n".join(lines[:console.rows]))
    console.wait_for(lines[:console.rows])
    costs = []
    for count in range(console.rows, len(lines)):
        before = display.sim.counters()["bytes_in"]
        console.write("\r\n" + lines[count])
        console.wait_for(lines[count + 1 - console.rows:count + 1])
        costs.append(display.sim.counters()["bytes_in"] - before)
    assert min(costs) < most


def test_the_rotation_in_the_file_lasts(guest, plug, etc):  # noqa: F811
    etc("smartlcd/displays/cfa039a0-TURNED.conf", "rotate = 270\n")
    display = plug("cfa039a0", serial="TURNED")
    for _ in range(2):
        guest.settle()
        assert display.read("rotate") == "270"
        display.degrees = 270
        for name in "card", "fb", "touch":
            node = getattr(display, name)
            assert guest.glob(f"/dev/smartlcd/by-id/{identity(display)}-{name}", True) == [node]
            assert properties(guest, node)["ID_SEAT"] == f"seat-{identity(display)}"
        glass.show(display, glass.patches(display, 1))
        display.replug()


@pytest.mark.core
@pytest.mark.device_tree
def test_rotation_and_touchscreen_properties_of_the_device_tree(plug):
    display = plug("cfa039a0", "spi-polled", wire={"device_tree": 2})
    assert display.read("rotate") == "90"
    display.degrees = 90
    glass.show(without_console(display), glass.patches(display, 1))
    # The node also says that the sensor's x runs against the glass's.
    assert touched_at(display, 30, 20) == (20, 30)
