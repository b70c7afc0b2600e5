# SPDX-License-Identifier: GPL-2.0-only
"""The overlays of the manual, applied to the device tree of an arm64 guest."""

import pytest

import glass
from inputs import check_keys

pytestmark = [pytest.mark.device_tree, pytest.mark.core]


@pytest.mark.parametrize("model, bus, node", [
    ("cfa835", "i2c", "bridge-i2c/display@44"), ("cfa039a0", "spi", "bridge-spi/display@0"),
    ("cfa835", "serdev", "pl011@9000000/display")])
def test_overlay(guest, plug, model, bus, node):
    if bus == "serdev":
        display = plug(model, bus)
    else:
        # udev must find the driver from the compatible string alone.
        guest.sh(f"modprobe -r smartlcd-{bus}")
        display = plug(model, f"{bus}-polled", wire={"device_tree": 1}, load=False)
    assert guest.glob(f"{display.sysfs}/device/of_node", resolve=True) == \
        [f"/sys/firmware/devicetree/base/{node}"]
    glass.show(glass.without_console(display), glass.patches(display, 1))
    check_keys(display)
    if bus != "serdev":
        line, = (line.split() for line in guest.read("/proc/interrupts").splitlines()
                 if "smartlcd-bridge" in line)
        assert int(line[1]) > 0 and "25" in line[2:], "the overlay's interrupt is not in use"


def test_page_size(guest):
    kilobytes = guest.sh("awk '/KernelPageSize/ { print $2; exit }' /proc/self/smaps")
    assert kilobytes == ("16" if guest.kernel.name == "arm64-16k" else "4")
