# SPDX-License-Identifier: GPL-2.0-only
"""The DRM card: where it is, its vertical blank, and the buffers that it takes."""

import json
import re
from pathlib import PurePath

import pytest

import glass
from desktop_tools import identity, properties
from glass import without_console
from inputs import Evtest
from rig import wait_until

PERIOD_NS = 10**9 // 60
ORDINARY, IO_MEMORY, UNMAPPABLE = 0x100, 0x101, 0x102


def ticks(guest):
    return "smartlcd_vblank_tick" in guest.read("/proc/timer_list")


@pytest.mark.without_udev
def test_libdrm_knows_the_card_on_every_bus(guest, plug):
    for buses in ["usb", "i2c", "spi", "serial"], ["ftdi", "uart", "serdev", "spi-polled"]:
        displays = [plug("cfa835", bus) for bus in buses]
        listed = json.loads(guest.sh("drm_info -j"))
        assert {card for card in listed if listed[card]["device"]} == \
            {display.card for display in displays}
        for display in displays:
            assert guest.sh(f"kms {display.card} identify").split() == \
                [display.card, display.card, display.name]
            display.close()


@pytest.mark.parametrize("bus", ["usb", "serial"])
def test_sysfs_and_udev_lead_to_the_card(guest, plug, bus):
    display = plug("cfa835", bus)
    card, fb = PurePath(display.card).name, PurePath(display.fb).name
    assert guest.exists(f"{display.sysfs}/{card}/{card}-*/status")
    assert guest.read(f"{display.sysfs}/{fb}/virtual_size") == "244,68"
    assert display.read("pixel_format") == "grey4"

    for node, link in (display.card, "card"), (display.fb, "fb"):
        assert guest.glob(f"/dev/smartlcd/by-id/{identity(display)}-{link}", resolve=True) == [node]
        found = properties(guest, node)
        assert found["ID_SEAT"] == f"seat-{identity(display)}"
        if bus == "usb":
            assert re.fullmatch(r"pci-[\w:.]+-usb-[\d:.]+", found["ID_PATH"])
            assert guest.glob(f"/dev/dri/by-path/{found['ID_PATH']}-card", resolve=True) == \
                [display.card]


@pytest.mark.core
@pytest.mark.without_udev
def test_each_way_of_waiting_waits_for_a_blank(guest, plug):
    display = without_console(plug())
    for way in "vblank", "sequence", "flip", "blocking", "fence", "mixed", \
            *filter(None, [display.fb]):
        blanks = [tuple(map(int, line.split()))
                  for line in guest.sh(f"kms {display.card} wait {way} 10").splitlines()]
        assert len(blanks) == 10
        for (before, then), (after, now) in zip(blanks, blanks[1:]):
            assert after > before and now - then == (after - before) * PERIOD_NS, way


@pytest.mark.without_udev
def test_the_timer_runs_only_while_somebody_waits(guest, plug):
    display = plug()
    wait_until(lambda: not ticks(guest), "the timer to stop")
    waiter = guest.start(f"kms {display.card} wait vblank 100000")
    wait_until(lambda: ticks(guest), "the timer to run")
    waiter.stop()
    wait_until(lambda: not ticks(guest), "the timer to stop")

    waiter = guest.start(f"kms {display.card} wait fence 100000")
    waiter.wait_for("\n")
    wait_until(lambda: ticks(guest), "the timer to run")
    display.unplug()
    assert waiter.wait() == 1 and not ticks(guest)


@pytest.mark.core
@pytest.mark.without_udev
def test_an_imported_buffer_is_shown_or_refused(guest, plug):
    display = without_console(plug())
    for kind in IO_MEMORY, UNMAPPABLE:
        refused = guest.run(f"kms {display.card} import {kind}")
        assert refused.status == 1 and "mode set: Invalid argument" in refused.stderr
    guest.start(f"kms {display.card} import {ORDINARY}", stdin=True)
    glass.wait_for(display, glass.blank(display) + 0xffffff)


@pytest.mark.without_udev
@pytest.mark.parametrize("model, bus, settings", [
    ("cfa039a0", "usb", {}), ("pdscreen", "serial", {}), ("glk", "serial", {"type": "0x7a"})],
    ids=["cfa039a0", "pdscreen", "glt"])
def test_the_touchscreen_has_the_size_of_its_output(guest, plug, model, bus, settings):
    """As mutter compares them: libinput's size, cut to whole millimetres, within 5%."""
    display = plug(model, bus, **settings)
    for degrees in 0, 90:
        display.write("rotate", degrees)
        output = re.search(r"connected\s+\S+\s+(\d+)x(\d+)", guest.sh("modetest -M smartlcd -c"))
        axes = re.findall(r"(?s)ABS_MT_POSITION_.\).*?Max +(\d+)\s+Resolution +(\d+)",
                          Evtest(guest, display.touch).header)
        assert len(axes) == 2
        for millimetres, (most, resolution) in zip(output.groups(), axes):
            assert abs(1 - int(millimetres) / (int(most) // int(resolution))) < 0.05


@pytest.mark.core
@pytest.mark.needs("FB_DEVICE")
@pytest.mark.without_udev
def test_a_frame_buffer_that_was_only_read_is_freed_cleanly(guest, plug):
    """The rig fails a test whose kernel log has a "Bad page state"."""
    display = without_console(plug())
    picture = glass.noise(display, 1)
    glass.show(display, picture)
    painter = glass.Painter(display, display.fb)
    painter.run("scribble", 0, 0, "/dev/null", painter.file)
    assert guest.get(painter.file) == picture.tobytes()
    display.unplug()
    painter.process.stop()
