# SPDX-License-Identifier: GPL-2.0-only
"""What is particular to the Matrix Orbital GLK and GLT."""

import string
import struct

import pytest

import glass
from glass import Console, without_console
from inputs import Evtest, check_keys, taps
from pins import Pins
from rig import wait_until

pytestmark = pytest.mark.without_udev

MATRIX = dict(zip(string.ascii_uppercase, ("KEY_" + name for name in (
    "1 2 3 UP ESC 4 5 6 DOWN BACKSPACE 7 8 9 LEFT F1 MINUS 0 DOT RIGHT F2 F3 F4 F5 F6 ENTER"
).split())))
both_buses = pytest.mark.parametrize("bus", ["serial", "i2c-polled"])


@both_buses
@pytest.mark.core
def test_keys_and_a_frame_of_command_prefixes(guest, plug, bus):
    display = without_console(plug("glk", bus, drain_percent=0, pause_drains=0))
    evtest = check_keys(display, MATRIX)
    assert [code for _, code in evtest.events("MSC_SCAN")] == sorted([*range(25)] * 2)

    evtest = Evtest(guest, display.keypad)
    display.sim.command("before 54 key R")
    display.sim.command("after 54 key S")
    picture = glass.blank(display) + 0xffffff
    picture[:, 7::8] = 0
    glass.show(display, picture)
    evtest.wait_for(taps(["KEY_DOT", "KEY_RIGHT"]))
    counters = display.sim.counters()
    assert not any(counters.get(name) for name in ("text_bytes", "pixel_commands", "nv_writes"))
    assert counters["junk_bytes"] == 1, "more than the byte that completes a cut command"


@both_buses
@pytest.mark.core
def test_touches_among_queries(guest, plug, bus):
    """134 is also the firmware's version, and 114 a key and another model's type."""
    display = without_console(plug("glk", bus, type="0x7a", do=("before 55 touch 0 tap 114 65",)))
    assert display.read("version") == "type=7a,fw=8.6" and not display.keypad
    evtest = Evtest(guest, display.touch)
    display.sim.command("before 54 touch 0 down 134 0")
    glass.show(display, glass.noise(display, 1))
    display.sim.command("touch 0 move 239 127")
    display.sim.command("touch 0 up")
    evtest.wait_for([("BTN_TOUCH", 1), ("BTN_TOUCH", 0)], "BTN")
    assert evtest.events("ABS_MT_POSITION") == [
        ("ABS_MT_POSITION_X", 134), ("ABS_MT_POSITION_X", 239), ("ABS_MT_POSITION_Y", 127)]


@pytest.mark.parametrize("kind, size, keys", [
    ("0x15", (240, 64), {"Y": "KEY_ENTER"}),
    ("0x1e", (192, 64), {"B": "KEY_UP", "H": "KEY_DOWN", "E": "KEY_ENTER"})], ids=str)
def test_smaller_panels_and_a_key_during_identification(plug, kind, size, keys):
    display = without_console(plug("glk", "serial", type=kind, do=("before 55 key A",)))
    display.size = size
    glass.show(display, glass.noise(display, 1))
    check_keys(display, keys)


@pytest.mark.parametrize("bus, settings, scrolls", [
    ("serial", {"scroll_y": "up", "scroll_fill": "set"}, True),
    ("i2c-polled", {"scroll_fill": "wrap", "read_screen": "bytes"}, True),
    ("serial", {"firmware": "8.2"}, False)], ids=str)
def test_scrolling_under_each_reading(plug, bus, settings, scrolls):
    console = Console(plug("glk", bus, **settings))
    lines = [f"{n} {string.ascii_letters[n:n + 20]}" for n in range(console.rows + 4)]
    console.write("\r\n".join(lines[:console.rows]))
    console.wait_for(lines[:console.rows])
    costs = []
    for count in range(console.rows, len(lines)):
        before = console.display.sim.counters()["bytes_in"]
        console.write("\r\n" + lines[count])
        console.wait_for(lines[count + 1 - console.rows:count + 1])
        costs.append(console.display.sim.counters()["bytes_in"] - before)
    assert (min(costs) < 1200) == scrolls


def test_a_transfer_that_was_cut_is_run_out(plug):
    display = plug("glk", "serial", attach="--baud 19200",
                   do=("inject in fe640000f02855aa", "clear violations"))
    glass.show(without_console(display), glass.noise(display, 1))


def test_a_lost_byte_runs_no_pixel_as_a_command(plug):
    display = without_console(plug("glk", "serial"))
    display.write("refresh_seconds", 2)
    picture = glass.blank(display) + 0xffffff
    picture[:, 7::16] = 0
    # These columns would read as 254 57, which changes the baud rate for good.
    for column in 8, 9, 13, 14:
        picture[:, column::16] = 0
    display.sim.command("fault drop in nth=2")
    glass.show(display, picture)
    status = display.sim.status()
    assert status["counters"]["faults"] == 1
    assert status["counters"]["nv_writes"] == 0 and "57" not in status["commands"]


def test_dither(plug):
    display = without_console(plug("glk", "serial"))
    glass.write_fb(display, glass.blank(display) + 0x404040)
    display.write("dither", 1)
    wait_until(lambda: display.sim.glass().data.count(255) == 240 * 128 // 4, "a quarter lit")
    display.write("dither", 0)
    glass.wait_for(display, glass.blank(display))


@both_buses
def test_backlight_contrast_outputs_and_buzzer(guest, plug, bus):
    display = plug("glk", bus)
    guest.write(f"/sys/class/backlight/{display.name}/brightness", 77)
    display.write("contrast", 140)
    outputs = Pins(guest, display.name)
    outputs.set({0: 1, 5: 1})
    assert display.sim.module().items() >= {"backlight": 77, "contrast": 140, "outputs": 33}.items()
    assert outputs.find("GPO6") == 5

    buzzer = next(path for path in guest.glob(f"{display.sysfs}/input*")
                  if guest.read(f"{path}/name").endswith("buzzer"))
    node = "/dev/input/" + guest.glob(f"{buzzer}/event*")[0].split("/")[-1]
    tone = struct.Struct("16xHHi")
    guest.put(node, tone.pack(0x12, 2, 880) + tone.pack(0x12, 2, 0))
    wait_until(lambda: display.sim.module()["beeps"] == [[880, 130]], "a beep")
    assert display.sim.counters()["nv_writes"] == 0
