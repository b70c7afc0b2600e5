# SPDX-License-Identifier: GPL-2.0-only
"""A fault while the driver meets a module loses neither the display nor its identity."""

import struct
from pathlib import PurePath

import pytest

import glass
from files_tools import packet
from patients import AT_ITS_RATE, HALF_A_COMMAND, side_by_side
from rig import wait_until

pytestmark = [pytest.mark.without_udev, pytest.mark.allow_log(
    "does not answer", "command \\d+ failed", "callbacks suppressed")]

# Each announces an image that is longer than all that a probe sends.
IMAGE_HEAD = {"cfa835": packet(40, [2, 0, 0, 0, 244, 68]),
              "cfa039a0": packet(42, struct.pack("<3B2H3B2HI", 3, 200, 0, 0, 0, 0, 0, 2, 100, 80,
                                                 16000))}


def identity(display):
    size = display.guest.read(f"/sys/class/graphics/{PurePath(display.fb).name}/virtual_size")
    return display.read("version"), size, bool(display.touch)


def meet(plug, courses):
    """Each (model, bus, faults) is connected anew for each of its faults."""
    def course(subject):
        display, faults = subject
        known = identity(glass.without_console(display))
        for fault in faults:
            display.unplug()
            display.sim.plug()
            for command in fault.split("; "):
                display.sim.command(command)
            try:
                display.connect()
                assert identity(display) == known
                wait_until(lambda: not display.sim.status()["faults_armed"], "the fault")
            except (AssertionError, RuntimeError) as error:
                raise AssertionError(f"after '{fault}'") from error
    displays = [plug(model, bus, attach=AT_ITS_RATE[model]) for model, bus, _ in courses]
    side_by_side(course, [(display, faults) for display, (*_, faults) in zip(displays, courses)])
    return displays


def replies(count):
    return [f"fault {kind} any nth={nth}" for kind in ("lose", "long")
            for nth in range(1, count + 1)]


def flips(count, step=1):
    return [f"fault flip out nth={nth}" for nth in range(1, count + 1, step)]


@pytest.mark.slow
@pytest.mark.stress
def test_the_replies_of_a_probe_are_spoilt_in_turn(plug):
    """The counts reach to about the first picture."""
    meet(plug, [("glk", "serial", replies(20)), ("glk", "i2c-polled", replies(20)),
                ("pdscreen", "serial", replies(12) + flips(53, 4)),
                ("pdscreen", "i2c-polled", replies(12)), ("glk", "serial", flips(9)),
                ("cfa835", "serial", replies(40)[::2]), ("cfa835", "serial", replies(40)[1::2]),
                ("cfa039a0", "spi", replies(30))])


def test_a_sample_of_them(plug):
    meet(plug, [("glk", "serial", ["fault lose 55"]),
                ("pdscreen", "serial", ["fault flip out nth=25", "fault long get_tick"])])


@pytest.mark.slow
@pytest.mark.stress
@pytest.mark.parametrize("model", IMAGE_HEAD)
def test_a_crystalfontz_module_is_found_in_mid_image(plug, model):
    """It takes everything for pixels until its timeout, which comes earlier each time."""
    cuts = [f"inject in {IMAGE_HEAD[model].hex()}; advance {ms}" for ms in (0, 500, 1000)]
    for display in meet(plug, [(model, bus, cuts) for bus in ("serial", "i2c", "spi-polled")]):
        assert display.sim.counters()["stream_timeouts"] >= len(cuts)


@pytest.mark.slow
@pytest.mark.stress
def test_a_glk_in_mid_bitmap_answers_late(plug):
    """Its answer comes just after the driver has begun another attempt, which it answers too."""
    late = [f"set pace=1; inject in {HALF_A_COMMAND['glk']}; fault late 54 ms={ms}"
            for ms in range(200, 224, 2)]
    displays = meet(plug, [("glk", "serial", late[index::4]) for index in range(4)])
    # Each probe asks for the type until two answers agree. Replies out of step would cost more.
    asked = sum(display.sim.status()["commands"]["55"] for display in displays)
    assert asked == 2 * (len(displays) + len(late))


@pytest.mark.slow
@pytest.mark.stress
def test_a_glk_in_mid_bitmap_has_a_key_repeating(plug):
    typematic = "fe7e00"
    meet(plug, [("glk", "serial", [
        f"inject in {typematic}; key Y down; inject in {HALF_A_COMMAND['glk']}"])])


@pytest.mark.slow
@pytest.mark.stress
@pytest.mark.parametrize("model, query", [("glk", "55"), ("pdscreen", "screen_info")])
def test_a_module_that_never_says_what_it_is_is_given_up(guest, plug, model, query):
    display = plug(model, "serial", wait=False, attach=AT_ITS_RATE[model],
                   do=[f"fault lose {query} count=0"])
    with pytest.raises(RuntimeError, match=f"no {model} answers"):
        display.wait_ready()
    assert any("does not say what it is" in line for line in guest.log())
