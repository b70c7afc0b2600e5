# SPDX-License-Identifier: GPL-2.0-only
"""After a fault, the driver recovers by itself."""

import re
import time
from collections import Counter

import pytest

import glass
from patients import HALF_A_COMMAND, MODEM_PROBE, Patient, side_by_side
from pins import Pins
from rig import wait_until
from workloads import quiet

pytestmark = [pytest.mark.without_udev, pytest.mark.allow_log(
    "does not answer", "command \\d+ failed", "refused a command", "data-ready line is stuck",
    "callbacks suppressed")]

CRYSTALFONTZ_BUSES = ["usb", "serial", "i2c", "i2c-polled", "spi", "spi-polled"]
GLT = {"type": "0x7a"}
WARDS = {
    "cfa835": [("cfa835", bus, {}) for bus in [*CRYSTALFONTZ_BUSES, "serdev"]],
    "cfa039a0": [("cfa039a0", bus, {}) for bus in CRYSTALFONTZ_BUSES],
    "unframed": [(model, bus, options) for bus in ("serial", "i2c-polled")
                 for model, options in [("glk", {}), ("glk", GLT), ("pdscreen", {})]]
    + [("glk", "ftdi", {})],
}


def damaged_bytes(patient):
    """The first byte each way, which starts a command or a report, and one further in."""
    if patient.bus == "usb":  # which loses no byte in life, and so has no refresh by default
        patient.display.write("refresh_seconds", 1)
    patient.survive(*(f"fault {kind} {way} nth={nth} ms=2500"
                      for kind in ("drop", "flip", "double", "delay")
                      for way, nth in [("in", 1), ("in", 40), ("out", 1), ("out", 3)]))


def stray_bytes(patient):
    for junk in MODEM_PROBE, HALF_A_COMMAND[patient.model]:
        patient.survive(f"inject in {junk}")


def mute(patient):
    display = patient.display
    with patient.suffering("set mute=1", cure="set mute=0"):
        patient.keep_busy_until(lambda: display.read("state") == "lost", "the driver to notice")
        wait_until(lambda: not any(evtest.held() for evtest in patient.inputs.values()),
                   "the keys to be released while it lasts")
        with pytest.raises(OSError):
            patient.guest.write(f"/sys/class/backlight/{display.name}/brightness", 7)


def silent_restart(patient):
    if patient.bus != "usb":  # which tells; see test_lifetime.py
        patient.survive("restart silent")
    if patient.crystalfontz:
        patient.survive("set key_mask=0", "set reports=0", "set errors=0")
        patient.hold()
        patient.press(False)
        wait_until(lambda: patient.sim.module()["interfaces"][patient.sim.status()["bus"]][0] & 8,
                   "error packets to be on again")


def wrong_replies(patient):
    patient.survive(*(f"fault {kind} any nth={nth} ms=4000"
                      for kind in ("short", "long", "late", "lose") for nth in (1, 2)))
    sensor = "37/4" if patient.crystalfontz else "get_temp"
    if patient.numbers:
        patient.survive(*(f"fault {kind} {sensor} ms=4000" for kind in ("short", "long", "late")))


def naks(patient):
    """A few are sat out; more than the bus driver's patience fail a transfer."""
    if patient.bus.startswith("i2c"):
        patient.survive("fault nak count=3", "fault nak count=70", "fault nak-data",
                        "fault nak-data nth=3 count=2")


def stuck_line(patient):
    """The display must work all the while."""
    if patient.bus in ("i2c", "spi"):
        patient.survive("set irq=stuck", "set irq=normal", "set irq=dead", "set irq=normal")


def flood(patient):
    """Of presses, which only a timer can release. The PD.Screen has no reports, so of replies."""
    report = {"glk": "59" if patient.key else "013228", "pdscreen": "07010032002800"}
    with patient.suffering("fault clear"):
        for evtest in patient.inputs.values():
            evtest.stop()
        patient.fault = "a flood"
        start = patient.sim.counters()["bytes_out"]
        patient.sim.command(f"flood {report[patient.model]}" if patient.model in report
                            else "packet 0x80 05 flood")
        patient.keep_busy_until(lambda: patient.sim.counters()["bytes_out"] > start + 5000,
                                "the flood to be read")
        patient.sim.command("fault clear")
        for node in patient.inputs:
            name = "KEY_ENTER" if node == patient.display.keypad else "BTN_TOUCH"
            wait_until(lambda: not patient.guest.run(["evtest", "--query", node, "EV_KEY", name])
                       .status, f"{name} to be released")
        patient.watch_input()


def silent_fbscab(patient):
    if patient.crystalfontz:
        with patient.suffering("fbscab 0 silent", cure="fbscab 0 answer"):
            wait_until(lambda: not patient.sensors_answer(), "its readings to become errors")
            glass.wait_for(patient.display, patient.picture)


def treat(plug, ward, faults):
    def course(patient):
        patient.admit()
        for fault in faults:
            fault(patient)
        patient.hold()
    start = time.monotonic()
    patients = [Patient(plug, model, bus, **options) for model, bus, options in ward]
    side_by_side(course, patients)
    # The kernel's limit is ten of a kind in five seconds.
    kinds = Counter(re.sub(r"\d+", "", line) for line in patients[0].guest.log())
    assert max(kinds.values()) <= 10 + 2 * (time.monotonic() - start), kinds
    return patients


@pytest.mark.slow
@pytest.mark.stress
@pytest.mark.parametrize("ward", WARDS)
@pytest.mark.parametrize("faults", [
    (damaged_bytes, stray_bytes, silent_restart),
    (wrong_replies, naks, stuck_line, mute, flood, silent_fbscab)], ids=["bytes", "module"])
def test_every_fault_on_every_bus(plug, ward, faults):
    treat(plug, WARDS[ward], faults)


@pytest.mark.parametrize("ward", [
    [("cfa835", "spi", {}), ("glk", "i2c-polled", {})],
    [("cfa039a0", "i2c", {}), ("pdscreen", "serial", {})]], ids=lambda ward: ward[0][0])
def test_a_sample_of_them(plug, ward):
    def sample(patient):
        patient.survive("fault drop in nth=40", "fault long any", "restart silent")
    for patient in treat(plug, ward, [sample, mute]):
        counters = glass.counters(patient.display)
        assert counters["resyncs"] > 1 and counters["timeouts"] > 0


@pytest.mark.slow
@pytest.mark.stress
def test_the_refresh_can_be_turned_off(plug):
    """A second display is the clock: each of its recoveries takes a turn of the check."""
    display, clock = (glass.without_console(plug("cfa835", "spi")) for _ in range(2))
    picture = glass.patches(display, 1)
    for each in display, clock:
        each.write("refresh_seconds", 1)
        glass.show(each, picture)
    display.write("refresh_seconds", 0)
    quiet(display)

    def commands():
        """But for the search for a late FBSCAB."""
        return {name: count for name, count in display.sim.status()["commands"].items()
                if name not in ("0", "37/0")}

    before = commands()
    for _ in range(3):
        clock.sim.command("restart silent")
        glass.wait_for(clock, picture)
    assert commands() == before


def test_counters_and_tracepoints_tell_what_happened(guest, plug):
    display = glass.without_console(plug("cfa835", "usb"))
    events = "/sys/kernel/debug/tracing"
    glass.show(display, glass.patches(display, 1))
    before = glass.counters(display)
    guest.write(f"{events}/events/smartlcd/enable", 1)
    display.sim.command("fault flip out nth=3")
    display.write("contrast", 0x5a)
    guest.write(f"{events}/events/smartlcd/enable", 0)

    after = glass.counters(display)
    for name in "bytes_sent", "bytes_received", "retries", "crc_errors", "timeouts", "resyncs":
        assert after[name] > before[name], name
    trace = guest.read(f"{events}/trace")
    assert len(re.findall(r"smartlcd_command: .*0d ?01 ?5a", trace)) >= 2
    assert re.search(r"smartlcd_reply: .*4d ?00", trace)


@pytest.mark.allow_log("cannot use fbscab")
def test_an_fbscab_that_stops_answering_spares_the_others_and_the_log(guest, plug):
    display = plug("cfa835", "usb", fbscabs=2)
    chip = Pins(guest, "fbscab_" + display.sim.module()["fbscabs"][0]["serial"])
    errors = display.sim.counters()["errors"]
    display.sim.command("fbscab 0 silent")
    with pytest.raises(OSError):
        guest.read(f"{display.hwmon[0]}/temp1_input")
    assert guest.read(f"{display.hwmon[1]}/temp1_input") == "25000"

    def outrun_the_log():
        guest.run(f"for i in $(seq 12); do {chip.get_command(0)}; done")
        logged = sum("the FBSCAB does not answer" in line for line in guest.log())
        return 0 < logged < display.sim.counters()["errors"] - errors
    wait_until(outrun_the_log, "errors that are not logged")
    display.sim.command("fbscab 0 answer")
    assert wait_until(lambda: guest.read(f"{display.hwmon[0]}/temp1_input")) == "25000"


@pytest.mark.parametrize("model", ["cfa835", pytest.param("cfa039a0", marks=pytest.mark.slow)])
def test_wrong_usb_descriptors_are_refused(guest, plug, model):
    # Given packets of no size, xhci_endpoint_init() trips UBSAN before any driver is asked.
    zero = [] if guest.kernel.debug else ["zero-packet"]
    for layout in "bad-union", "no-data", "no-in", "interrupt", *zero:
        display = plug(model, "usb", wait=False, usb_layout=layout)
        wait_until(lambda: guest.exists("/sys/bus/usb/devices/1-1:1.0"), "enumeration")
        guest.write("/sys/bus/usb/drivers_probe", "1-1:1.0")  # returns once a probe has ended
        assert not display.find() and not display.sim.counters()["bytes_in"]
        display.close()
        wait_until(lambda: not guest.exists("/sys/bus/usb/devices/1-1"), "the port to be free")
