# SPDX-License-Identifier: GPL-2.0-only
"""Commands that can leave a module out of reach: each checks, asks, and has a way back."""

import struct

import pytest

import glass
from files_numbered import slow
from files_tools import noise
from glass import without_console

pytestmark = pytest.mark.without_udev


def still_works(display, seed=1):
    glass.show(without_console(display), glass.patches(display, seed))


@pytest.mark.parametrize("model, bus, risky, harmless", [
    ("glk", "serial", ["baud 9600", "baud-custom 31250", "lock-save commands", "lock-save 0x80",
                       "i2c-address 0x30"], ["lock-save none", "lock files"]),
    ("cfa835", "i2c", ["i2c enabled,interpreter 0x45 100", "i2c interpreter 0x44 100",
                       "restore-defaults"],
     ["i2c enabled,interpreter,reports,errors 0x44 400", "serial none 9600"]),
    ("cfa039a0", "usb", ["usb enabled", "enter-bootloader"], ["spi interpreter"]),
], ids=["glk", "cfa835", "cfa039a0"])
def test_nothing_is_sent_without_confirmation(guest, plug, model, bus, risky, harmless):
    display = plug(model, bus)
    for line in risky:
        result = guest.run(f"smartlcdctl send {line} </dev/null")
        assert result.status == 2 and "Add --yes" in result.stderr, line
    guest.put("/tmp/script", f"{harmless[0]}\n{risky[0]}\n")
    assert guest.run("smartlcdctl run /tmp/script </dev/null").status == 2
    assert display.sim.counters()["nv_writes"] == display.sim.counters()["restarts"] == 0

    for line in harmless:
        guest.sh(f"smartlcdctl send {line} </dev/null")
    still_works(display)


def test_an_i2c_address_that_is_taken_is_refused(guest, plug):
    display = plug("glk", "i2c")
    adapter = "/sys/bus/i2c/devices/i2c-" + display.read("port").split("-")[0]
    guest.write(f"{adapter}/new_device", "nothing 0x30")
    result = guest.run("smartlcdctl send --yes i2c-address 0x30")
    assert result.status == 1 and "another device" in result.stderr
    assert display.sim.module()["i2c_address"] == 0x28


@pytest.mark.parametrize("bus, attach", [("serial", ""), slow("serial", "--baud 19200"),
                                         slow("i2c", "")])
def test_a_locked_glk_is_driven_and_can_be_unlocked(guest, plug, bus, attach):
    display = plug("glk", bus, lock=0x40, attach=attach)
    still_works(display)
    assert any("was locked" in line for line in guest.log())
    assert display.sim.module()["saved"]["lock"] == 0x40

    guest.sh("smartlcdctl send --yes lock-save commands,files")
    assert (display.sim.module()["lock"], display.sim.module()["saved"]["lock"]) == (0x20, 0x60)
    guest.sh("smartlcdctl send lock-save none")
    assert display.sim.module()["saved"]["lock"] == 0


def test_a_rate_that_the_port_cannot_make_is_not_saved(guest, plug):
    display = plug("glk", "uart", attach="--baud 19200")
    result = guest.run("smartlcdctl send --yes baud-custom 250000")
    assert result.status == 9 and "cannot run at that rate" in result.stderr
    assert (display.sim.module()["baud"], display.sim.counters()["nv_writes"]) == (19200, 0)
    still_works(display)


@pytest.mark.allow_violations(".*")
def test_a_refused_rate_does_not_lose_the_display(guest, plug):
    display = plug("glk", "serial", attach="--baud 19200")
    guest.sh("smartlcdctl set --yes data-lock address")
    result = guest.run("smartlcdctl set --yes baud 115200")
    assert result.status == 1 and "kept its baud rate" in result.stderr
    assert guest.sh("smartlcdctl set baud") == "19200"
    still_works(display)


def test_firmware_for_the_other_processor_is_refused(guest, plug):
    display = plug("pdscreen", "serial")
    image = bytes([0xe9, 5, 2, 0x20]) + struct.pack("<I", 0x400829ac) + noise(5000)
    for data in image, b"\xff" * 0x1000 + image:
        guest.put("/tmp/firmware.bin", data)
        result = guest.run("smartlcdctl firmware --yes /tmp/firmware.bin")
        assert result.status and "ESP32" in result.stderr
    assert display.sim.module()["firmware"]["staged_size"] == 0
