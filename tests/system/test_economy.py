# SPDX-License-Identifier: GPL-2.0-only
"""Bytes on the link, which do not depend on the machine. Times are for "make bench"."""

import signal

import pytest

import cooling
import glass
import workloads

pytestmark = pytest.mark.without_udev

STEPS = {"console scroll": 8, "noise": 1}


@pytest.mark.parametrize("model, bus", [
    ("cfa835", "usb"), ("cfa039a0", "usb"), ("glk", "serial"), ("pdscreen", "serial")])
def test_fewer_bytes_than_the_baseline(plug, model, bus):
    display = workloads.prepare(plug(model, bus))
    costs = {name: workload(display, STEPS.get(name, 2))
             for name, workload in workloads.GUARDED.items()}
    assert {name: cost for name, cost in costs.items()
            if cost.gain < workloads.FLOORS[name][model] or not cost.baseline_bytes} == {}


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
