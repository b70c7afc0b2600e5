# SPDX-License-Identifier: GPL-2.0-only
"""Bytes on slow links, where they are the cost, however busy the host. Times are for the bench."""

import signal

import numpy as np
import pytest

import cooling
import glass
import workloads
from rig import wait_until

pytestmark = pytest.mark.without_udev

STEPS = {"console scroll": 8, "noise": 1}


@pytest.mark.parametrize("model", glass.SIZES)
def test_fewer_bytes_than_the_baseline(plug, model):
    display = workloads.prepare(plug(model, "serial"))
    costs = {name: workload(display, STEPS.get(name, 2))
             for name, workload in workloads.GUARDED.items()}
    assert {name: cost for name, cost in costs.items()
            if cost.gain < workloads.FLOORS[name][model] or not cost.baseline_bytes} == {}


@pytest.mark.parametrize("model", ["cfa835", "cfa039a0"])
def test_noise_on_usb_costs_hardly_more_than_its_pixels(plug, model):
    assert workloads.noise(workloads.prepare(plug(model, "usb")), 1).gain >= 1 / 1.03


@pytest.mark.parametrize("model, known", [("pdscreen", True), ("glk", True), ("glk", False)])
def test_a_small_change_overtakes_and_the_rest_still_arrives(plug, model, known):
    """The link is so slow that the photograph would outlast the test."""
    display = workloads.prepare(plug(model, "serial", patience=100))
    painter = glass.Painter(glass.without_console(display), display.card)
    width, height = glass.size(display)
    picture, button = glass.noise(display, 1), (width - 40, height - 16, 40, 16)
    if known:
        painter.flip(glass.blank(display))
        workloads.quiet(display)
    display.sim.set(pace=3 if model == "pdscreen" else 6)
    painter.flip(picture)
    wait_until(lambda: glass.shows_part(display, picture, (0, 0, width, 1)), "the first row")
    for colour in 0xffffff, 0:
        picture[-16:, -40:] = picture[:2, :8] = colour
        painter.flip(picture)
        wait_until(lambda: glass.shows_part(display, picture, button), "the button")
    assert not glass.shows_part(display, picture, (0, height - 1, width, 1))

    # What is left of the photograph is out of date now, and is not sent.
    last = glass.patches(display, 1)
    painter.flip(last)
    with workloads.counted(display, 1) as cost:
        display.sim.set(pace=0)
        glass.wait_for(display, last)
    assert model == "glk" or cost.bytes < width * height // 2


def test_a_cfa039a0_scrolls_cheaply_by_any_height(plug):
    display = workloads.prepare(plug("cfa039a0", "serial"))
    sheet = np.random.default_rng(1).integers(0, 2, (300, 480)).astype("<u4") * 0xffffff
    for height in 7, 22:
        assert workloads.line_scroll(display, sheet, height, 2).gain >= 20


def test_an_ftdi_adapters_latency_is_low_while_attached(guest, plug):
    plug("glk", "ftdi", attach=False, wait=False)
    timer = "/sys/bus/usb-serial/devices/ttyUSB0/latency_timer"
    guest.write(timer, 20)
    attach = guest.start("exec smartlcdctl attach /dev/ttyUSB0 --model glk")
    attach.wait_for("glk on")
    assert guest.read(timer) == "1"
    assert attach.stop() == 0 and guest.read(timer) == "20"


@pytest.mark.allow_log("does not answer")
def test_eight_displays_and_one_of_them_stalled(guest, plug):
    displays = [plug(model, bus, fbscabs=4) for model, bus in [
        ("cfa835", "usb"), ("cfa039a0", "usb"), ("cfa835", "i2c"), ("cfa039a0", "spi"),
        ("cfa835", "serial"), ("cfa835", "usb"), ("cfa835", "spi"), ("cfa835", "usb")]]
    assert len(cooling.sensors(guest)) == 32

    stalled, *others = displays
    stalled.sim.process.send_signal(signal.SIGSTOP)
    try:
        for display in displays:
            glass.write_fb(display, glass.patches(display, display.slot))
        for display in others:
            glass.wait_for(display, glass.patches(display, display.slot))
            assert guest.read(f"{display.hwmon[3]}/temp2_input") == "25000"
    finally:
        stalled.sim.process.send_signal(signal.SIGCONT)
    glass.wait_for(stalled, glass.patches(stalled, stalled.slot))
