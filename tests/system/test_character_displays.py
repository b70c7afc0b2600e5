# SPDX-License-Identifier: GPL-2.0-only
"""Owners of a display without graphics are told what it is, and that LCDproc drives it."""

import pytest

from rig import wait_until

pytestmark = pytest.mark.without_udev


def advice(name):
    driver = "CFontzPacket" if name.startswith("CFA") else "MtxOrb"
    return f"the {name} is a character display, which smartlcd does not drive; " \
        f"LCDproc does, with its driver {driver}"


def logged(guest, name):
    wait_until(lambda: any(advice(name) in line for line in guest.log()), f"{name} in the log")
    assert not [line for line in guest.log() if "wiring" in line or "not answering" in line]


@pytest.fixture
def cdc_acm(guest):
    """If it stayed, it would take the displays of any later test that reloads the driver."""
    guest.load("cdc_acm")
    yield
    guest.sh("rmmod cdc_acm")


def test_on_usb(guest, cdc_acm, plug):
    names = {"cfa635": "CFA635", "cfa735": "CFA735", "cfa633": "CFA633", "cfa631": "CFA631",
             "cfa533": "CFA533", "lk204": "LK204-25-USB"}
    displays = [plug(model, wait=False) for model in names]
    listing = guest.run("smartlcdctl list")
    assert listing.status == 0 and listing.stderr.splitlines()[1:] == [
        f"smartlcdctl: warning: usb 1-{port}: {advice(name)}"
        for port, name in enumerate(names.values(), 1)]

    result = guest.run("smartlcdctl info")
    assert result.status == 3 and "LCDproc" in result.stderr and "cable" not in result.stderr
    wait_until(lambda: guest.exists("/dev/ttyACM0"), "the serial port")
    for options in "", "--model cfa835":
        result = guest.run(f"smartlcdctl attach /dev/ttyACM0 {options}")
        assert result.status == 9 and advice("CFA635") in result.stderr
    assert not any(display.sim.counters()["commands"] for display in displays)


@pytest.mark.parametrize("model, taken_for, name, settings", [
    ("cfa633", "cfa835", "CFA633", {}),
    ("lk204", "glk", "LK204-25", {}),
    *(pytest.param(*case, marks=pytest.mark.slow) for case in [
        ("cfa735", "cfa039a0", "CFA735", {}),
        # This type looks like the start of a touch.
        ("lk204", "glk --size 192x64", "LCD2021", {"type": 2})])])
def test_on_a_serial_port(guest, plug, model, taken_for, name, settings):
    display = plug(model, "serial", wait=False, attach=False, **settings)
    result = guest.run(f"smartlcdctl attach {display.tty} --model {taken_for}")
    assert (result.status, result.stderr) == (9, f"smartlcdctl: {display.tty}: {advice(name)}\n")
    assert not display.sim.module().get("keys_held")


@pytest.mark.parametrize("model, taken_for, address, name", [
    ("cfa533", "cfa835", 42, "CFA533"), ("lk204", "glk", 0x28, "LK204-25")])
def test_on_i2c(guest, plug, model, taken_for, address, name):
    display = plug(model, "i2c-polled", wire={"client": 0, "address": address}, wait=False)
    adapter, = guest.glob(f"{display.wire.controller}/i2c-*")
    guest.write(f"{adapter}/new_device", f"{model} {address}")
    assert "is a character display" in guest.run("smartlcdctl list").stderr

    guest.write(f"{adapter}/delete_device", address)
    guest.write(f"{adapter}/new_device", f"{taken_for} {address}")
    logged(guest, name)
    wait_until(lambda: "dmesg" in guest.run("smartlcdctl info").stderr, "the end of the probe")
