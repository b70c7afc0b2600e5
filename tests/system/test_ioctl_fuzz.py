# SPDX-License-Identifier: GPL-2.0-only
"""The character device under random calls; ioctl-fuzz checks the result of each.

Three threads call, as a member of the group and then as root, amid signals, closed files and killed
callers. A call has at most one flaw (a pointer, size, flag or reserved field) and must fail with
that flaw's errno. Afterwards the display must show a picture, and the member must have changed no
reserved setting.
"""

import json

import pytest

import glass
from files_tools import MEMBER
from reset_line import reserved_state

pytestmark = pytest.mark.allow_violations("")


def fuzz(display, user, *arguments):
    process = display.guest.start([*user, "ioctl-fuzz", display.dev, *map(str, arguments)])
    if display.keypad:
        for _ in range(40):
            display.sim.key("up" if display.model.startswith("cfa") else "A")
    assert process.wait(timeout=600) == 0, process.stderr
    print(display.model, "member" if user else "root", process.stdout)
    outcomes = json.loads(process.stdout)
    assert outcomes["EFAULT"] and outcomes["EINVAL"] and outcomes["commands"] > 10
    return outcomes


def survives(plug, model, bus, seed, *arguments):
    display = glass.without_console(plug(model, bus))
    before = model.startswith("cfa") and reserved_state(display)

    outcomes = fuzz(display, MEMBER, seed, *arguments)
    if before:
        assert outcomes["EPERM"]
        assert reserved_state(display) == before
    fuzz(display, [], seed + 1, *arguments)
    if before:
        assert reserved_state(display) != before

    glass.show(display, glass.patches(display, seed))
    assert display.read("state") == "ready"


@pytest.mark.parametrize("model, bus, calls", [
    ("cfa835", "usb", 800), ("cfa039a0", "usb", 800), ("glk", "serial", 150),
    ("pdscreen", "serial", 150)])
def test_random_calls(plug, model, bus, calls):
    survives(plug, model, bus, 1, calls)


@pytest.mark.slow
@pytest.mark.stress
@pytest.mark.allow_log("does not answer", "refused a command")
@pytest.mark.parametrize("model, bus, calls", [
    ("cfa835", "usb", 5000), ("cfa039a0", "usb", 5000), ("cfa835", "i2c", 1500),
    ("cfa039a0", "spi-polled", 1500), ("glk", "serial", 300), ("glk", "i2c-polled", 300),
    ("pdscreen", "serial", 300)])
def test_random_calls_that_derail_the_link(plug, model, bus, calls):
    survives(plug, model, bus, 3, calls, "wild")
