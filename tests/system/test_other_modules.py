# SPDX-License-Identifier: GPL-2.0-only
"""Modules that are older than their datasheets, or read them in another way."""

import errno
import json
import struct
import time

import pytest

import cooling
import glass
from desktop_tools import ROOT, etc  # noqa: F401
from files_numbered import slow
from glass import Console, without_console
from inputs import Evtest, check_keys
from pins import Pins
from reset_line import close_watchdog, open_watchdog
from rig import buses, wait_until
from test_files_glk import FONT, SMILEY, Glk

pytest_plugins = ["files_numbered"]
without_udev = pytest.mark.without_udev

CROSS = {"A": "KEY_ESC", "E": "KEY_ENTER"}


@without_udev
def test_option_bits_that_are_not_known_are_kept(guest, plug):
    display = plug("cfa835", "serial", option_bit5=1, errors=0)

    def options(bus="serial"):
        return display.sim.module()["interfaces"][bus][0]
    assert options() == 0x2f
    guest.sh("smartlcdctl set --yes baud 19200")
    assert options() == 0x2f

    guest.sh("smartlcdctl send i2c options=reports,0x20 address=0x44 khz=100")
    guest.sh("smartlcdctl set --yes i2c-options errors")
    assert options("i2c") == 0x28
    guest.sh("smartlcdctl set --yes i2c-options none")
    assert options("i2c") == 0x20


@without_udev
def test_firmware_without_spi_or_automatic_fans(guest, plug):
    display = plug("cfa835", "usb", fbscabs=1, has_spi=0, has_auto_fan=0)
    chip = cooling.Chip(display)
    chip["pwm1"] = 128
    assert chip.error("pwm1_enable", 2) == errno.EOPNOTSUPP
    assert (chip["pwm1"], chip["pwm1_enable"], cooling.fan(display)["power"]) == ("128", "1", 50)

    close_watchdog(open_watchdog(display))
    Pins(guest, display.name).set({4: 1})
    assert display.sim.module()["gpio"][4]["high"]
    settings = json.loads(guest.sh("smartlcdctl --json set"))
    assert (settings["spi-options"], settings["baud"], settings["fbscabs"]) == (None, 115200, 1)


@without_udev
def test_a_board_and_a_sensor_that_turn_up_late(plug):
    display = plug("cfa835", "usb", fbscabs=1, sensors=0, search_finds=0, search_ms=60000)
    assert not display.hwmon
    display.sim.set(search_ms=0)
    cooling.wait_for_chips(display, "pwm1")
    cooling.Chip(display)["pwm1"] = 51

    display.sim.command("temp 0 0 30")
    # The chip is replaced, and only the new one has the first of these.
    cooling.wait_for_chips(display, "temp1_input")
    cooling.wait_for_chips(display, "pwm1")
    chip = cooling.Chip(display)
    assert (chip["temp1_input"], chip["pwm1"], cooling.fan(display)["power"]) == ("30000", "51", 20)


@without_udev
@pytest.mark.parametrize("model, product", [("cfa039a0", "0x0005"), ("cfa835", "0x0123")])
def test_the_version_string_counts_for_more_than_the_usb_id(plug, model, product):
    display = without_console(plug(model, "usb", usb_pid=product))
    assert display.read("model") == model
    glass.show(display, glass.patches(display, 1))


@without_udev
def test_a_report_of_no_fingers_lifts_them(guest, plug):
    display = plug("cfa039a0", "usb")
    evtest = Evtest(guest, display.touch)
    display.sim.command("packet 131 01000210001000")
    wait_until(evtest.held, "the finger")
    # The driver would lift a silent finger too, but not ahead of the next one.
    display.sim.command("packet 131 00")
    display.sim.command("packet 131 01010220002000")
    evtest.wait_for([("BTN_TOUCH", 1), ("BTN_TOUCH", 0), ("BTN_TOUCH", 1)], "BTN_TOUCH")


@without_udev
@pytest.mark.parametrize("type_bit, bus", [("top", "serial"), ("low", "serial"),
                                           slow("low", "i2c")])
def test_the_directory_before_8_1(connect, type_bit, bus):
    glk = connect(Glk, bus, firmware="8.0", type="0x27", old_directory=type_bit)
    glk.store("font/1", FONT)
    glk.store("bitmap/1", SMILEY)
    glk.put("bitmap/5", SMILEY)
    assert glk.listing() == [("font/1", len(FONT)), ("bitmap/1", 5), ("bitmap/5", 5)]
    assert glk.get("font/1") == FONT


@without_udev
@pytest.mark.parametrize("bus, version", [("serial", 0x72), slow("i2c", 0x54),
                                          slow("serial", 0xa1)])
def test_firmware_whose_version_is_unusual(guest, plug, bus, version):
    """0x72 and 0x54 are also codes of keys."""
    display = plug("glk", bus, firmware="8.6" if version > 0x80 else "8.0", version_byte=version)
    assert display.read("version") == f"type=72,fw={version >> 4}.{version & 15}"
    assert any("older than the manual" in line for line in guest.log()) == (version < 0x80)
    evtest = Evtest(guest, display.keypad)
    glass.show(without_console(display), glass.patches(display, 1))
    assert not evtest.events("KEY")
    evtest.stop()
    check_keys(display, {"R": "KEY_DOT", "T": "KEY_F2"})


@without_udev
def test_an_unknown_type_is_named_and_takes_a_size(guest, plug):
    display = plug("glk", "serial", wait=False, attach=False, type="0x27", type_byte=0xff)
    result = guest.run(f"smartlcdctl attach {display.tty} --model glk", timeout=60)
    assert result.status == 9 and "type 0xff (firmware 8.6)" in result.stderr
    assert "wiring" not in result.stderr and not display.sim.counters()["garbled_bytes"]
    assert "RestartPreventExitStatus=2 9\n" in next(ROOT.glob("udev/smartlcd-attach@*")).read_text()

    for size in "192", "0x64", "999x64", "192x64x1":
        assert guest.run(f"smartlcdctl attach {display.tty} --model glk --size {size}").status == 2
    display.attach = guest.start(f"smartlcdctl attach {display.tty} --model glk --size 192x64")
    display.wait_ready()
    display.size = (192, 64)
    glass.show(without_console(display), glass.patches(display, 1))
    check_keys(display, {"A": "KEY_1"})


@pytest.mark.device_tree
@pytest.mark.core
def test_an_unknown_type_takes_its_size_from_the_device_tree(plug):
    display = plug("glk", "i2c-polled", wire={"device_tree": 2}, type="0x27", type_byte=0xee)
    display.size = (192, 64)
    glass.show(without_console(display), glass.patches(display, 1))


@without_udev
def test_the_eglk19264a(plug):
    display = plug("glk", "serial", type="0xf1")
    display.size = (192, 64)
    glass.show(without_console(display), glass.patches(display, 1))
    check_keys(display, CROSS)


@without_udev
def test_a_tone_needs_no_command_to_stop_it(guest, plug):
    display = plug("glk", "serial", buzz_blocks=1)
    buzzer = next(path for path in guest.glob(f"{display.sysfs}/input*")
                  if guest.read(f"{path}/name").endswith("buzzer"))
    node = "/dev/input/" + guest.glob(f"{buzzer}/event*")[0].split("/")[-1]
    tone = struct.Struct("16xHHi")

    def beeps():
        return display.sim.module()["beeps"]
    guest.put(node, tone.pack(0x12, 2, 880))
    wait_until(lambda: len(beeps()) >= 3, "the tone to go on")
    guest.put(node, tone.pack(0x12, 2, 0))
    count = len(beeps())
    time.sleep(0.5)
    assert len(beeps()) <= count + 1 and all(beep == [880, 130] for beep in beeps())
    assert glass.counters(display)["timeouts"] == 0


@without_udev
@pytest.mark.parametrize("bus, settings", [
    ("serial", {"type": "0x7a"}), slow("i2c", {}), slow("serial", {"firmware": "8.2"})], ids=str)
def test_remember_does_not_wear_the_flash(guest, connect, bus, settings):
    glk = connect(Glk, bus, remember=1, **settings)

    def writes_of(*commands):
        before = glk.sim.counters()["nv_writes"]
        for command in commands:
            guest.sh(command)
        return glk.sim.counters()["nv_writes"] - before
    assert glk.sim.counters()["nv_writes"] == 1
    glk.display.write("refresh_seconds", 1)
    queries = ["smartlcdctl send version", "smartlcdctl ls", "smartlcdctl send --seconds 0 clear"]
    assert writes_of(*queries, "sleep 1.5") == 0

    # What a program asks to have remembered still is.
    guest.sh("smartlcdctl send remember on")
    assert writes_of(*queries, *queries) == 1
    guest.sh("smartlcdctl send contrast 99")
    assert glk.sim.module()["saved"]["contrast"] == 99


@without_udev
@pytest.mark.parametrize("bus, pixels", [("serial", "bits"), slow("serial", "bytes"),
                                         slow("i2c", "bits")])
def test_read_screen_without_a_header(guest, plug, bus, pixels):
    display = plug("glk", bus, type="0x60", screen_header=0, read_screen=pixels)
    display.size = (240, 64)
    console = Console(display)
    lines = [f"line {n}: {n * n}" for n in range(console.rows + 3)]
    for count, line in enumerate(lines, 1):
        console.write("\r\n" * (count > 1) + line)
        console.wait_for(lines[max(count - console.rows, 0):count])
    assert display.sim.status()["commands"]["89"] >= 3
    assert glass.counters(display)["timeouts"] == 0

    screen = json.loads(guest.sh("smartlcdctl --json send screen-get"))
    assert (screen["width"], screen["height"], len(screen["pixels"])) == (240, 64, 240 * 64 // 4)


@without_udev
@pytest.mark.parametrize("cut, saved", [
    ("fe91", 1), slow("fe98", 1), slow("fe39", 0), slow("fe42", 0), slow("fead", 0)])
def test_a_cut_command_is_not_completed_with_zeros(plug, cut, saved):
    """Any byte completes it, so what is saved has to be harmless."""
    display = plug("glk", "serial", attach="--baud 19200", do=(f"inject in {cut}",))
    module, counters = display.sim.module(), display.sim.counters()
    assert module["saved"]["contrast"] == 128 and module["saved"]["brightness"] >= 128
    assert counters["nv_writes"] == saved and counters["junk_bytes"] == 0


class SecondFtdi(buses.Ftdi):
    tty = "/dev/ttyUSB1"


def test_two_displays_with_one_serial_number(guest, plug, monkeypatch, etc):  # noqa: F811
    monkeypatch.setitem(buses.BUSES, "second-ftdi", (SecondFtdi, {}))
    first = plug("pdscreen", "ftdi")
    second = plug("pdscreen", "second-ftdi")
    assert [first.read("serial"), second.read("serial")] == ["FT42", f"FT42-{second.read('port')}"]
    for kind in "by-id", "by-port":
        assert set(guest.glob(f"/dev/smartlcd/{kind}/*-fb", resolve=True)) == {first.fb, second.fb}
    assert len({cooling.Chip(display)["name"] for display in (first, second)}) == 2

    # Each keeps its own role, whichever comes first.
    guest.sh(f"smartlcdctl -d {first.name} role desktop")
    first.unplug()
    second.replug()
    first.replug()
    assert first.read("serial") == "FT42"
    assert ["desktop" in guest.sh(f"smartlcdctl -d {display.name} role")
            for display in (first, second)] == [True, False]
