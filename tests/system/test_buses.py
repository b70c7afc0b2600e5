# SPDX-License-Identifier: GPL-2.0-only
"""Display, keys and sensors of both Crystalfontz models on every bus."""

import pytest

import cooling
import glass
from inputs import check_keys

pytestmark = [pytest.mark.core, pytest.mark.without_udev]

SMALL = {"max_read": 16, "max_write": 32}
BUSES = [
    ("usb", {"usb_layout": "shuffled", "usb_line_coding": 0}),
    ("i2c", {}),
    ("i2c-polled", {"wire": SMALL, "idle_byte": 0}),
    ("spi", {"wire": SMALL, "idle_byte": 0x55}),
    ("spi-polled", {}),
    ("serial", {"baud": 9600, "attach": "--baud 9600"}),
    ("uart", {}),
]


@pytest.mark.parametrize("model, bus, options", [
    *((model, *bus) for bus in BUSES for model in ("cfa835", "cfa039a0")), ("cfa835", "serdev", {})
], ids=lambda value: value if isinstance(value, str) else "")
def test_display_keys_and_sensors(plug, model, bus, options):
    """The simulator also fails a stream that is too long for the bus's rate, and an overrun."""
    display = glass.without_console(plug(model, bus, fbscabs=2, **options))
    picture = glass.noise(display, 1)
    glass.write_fb(display, picture)
    check_keys(display)
    cooling.check_sensors(display)
    glass.wait_for(display, picture)
    glass.show(display, glass.patches(display, 2, picture))

    counters = display.sim.counters()
    assert counters["nv_writes"] == counters["restarts"] == counters["stream_timeouts"] == 0
