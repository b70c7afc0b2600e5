# SPDX-License-Identifier: GPL-2.0-only
"""Photographs come as JPEG first. tests/host/test_photographs.py has what counts as one."""

import pytest

import glass
import workloads
from rig import wait_until

pytestmark = pytest.mark.without_udev

HOUR_MS = 3600000


def decibels(display, picture):
    return glass.decibels(display.model, display.sim.glass().data, glass.expected(display, picture))


@pytest.mark.parametrize("model, bus", [("cfa039a0", "i2c"), ("pdscreen", "serial")])
def test_a_photograph_is_rough_until_it_rests(plug, model, bus):
    display = workloads.prepare(glass.without_console(plug(model, bus)))
    painter = glass.Painter(display, display.card)
    assert display.read("rest_ms") == "250"
    display.write("rest_ms", HOUR_MS)
    for seed in 1, 2:
        picture = glass.photograph(display, seed)
        painter.flip(picture)
        wait_until(lambda: decibels(display, picture) > 30, "the JPEG")

    picture[-14:, -40:] = 0xffffff
    painter.flip(picture)
    width, height = glass.size(display)
    wait_until(lambda: glass.shows_part(display, picture, (width - 40, height - 14, 40, 14)),
               "the button")
    assert decibels(display, picture) < 60 and display.read("drawing") == "1"

    display.write("rest_ms", 250)
    glass.wait_for(display, picture)
    wait_until(lambda: display.read("drawing") == "0", "the end")
    assert glass.counters(display)["jpeg_files"] == display.sim.counters()["jpeg_files"] >= 2
    with pytest.raises(OSError, match="Invalid argument"):
        display.write("rest_ms", HOUR_MS + 1)


@pytest.mark.allow_log("command 4[02] failed", "refused a command")
@pytest.mark.parametrize("model, settings, noticed", [
    ("cfa039a0", {"jpeg": "refused"}, True), ("cfa039a0", {"jpeg": "dropped"}, True),
    ("cfa039a0", {"jpeg": "no-memory"}, True), ("cfa039a0", {"jpeg": "timeout"}, False),
    ("pdscreen", {"jpeg_refused": 1, "show_pic_answers": 1}, True),
    ("pdscreen", {"jpeg_top_only": 1, "show_pic_answers": 1}, True),
    ("pdscreen", {"jpeg_refused": 1}, False)], ids=str)
def test_a_module_that_refuses_jpeg_gets_the_exact_picture(guest, plug, model, settings, noticed):
    display = glass.without_console(plug(model, "serial", **settings))
    glass.show(display, glass.photograph(display, 1))
    assert display.sim.counters()["jpeg_files"]
    assert display.read("quirks") == "no-jpeg" * noticed
    assert sum("refuses JPEG" in line for line in guest.log()) == noticed
