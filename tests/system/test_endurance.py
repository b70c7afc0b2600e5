# SPDX-License-Identifier: GPL-2.0-only
"""Hundreds of unplugs, and of probes that run out of memory.

The failed allocations are the driver's own, and the subsystems' up to three calls below it. Deeper
ones reach faults in the error paths of DRM's fbdev emulation in 6.12, and are left out; so is what
workers allocate.
"""

import contextlib
import itertools
import os
import random
import threading
import time
from pathlib import PurePath

import pytest

import glass
from files_tools import STATE, noise
from glass import Painter
from patients import AT_ITS_RATE, side_by_side
from rig import wait_until

pytestmark = [pytest.mark.slow, pytest.mark.stress, pytest.mark.without_udev,
              pytest.mark.allow_log("does not answer", "cannot start a", "probe .*failed",
                                    "-(ENOLINK|ENODEV): cannot add the")]

# For each model: the remote file, and the command that writes it.
UPLOADS = {"cfa835": ("big", "39/3"), "cfa039a0": ("b:/big", "39/3"),
           "glk": ("script/1", "block"), "pdscreen": ("1", "wrsect")}
HOUR_MS = 3_600_000
FAILURES = "/sys/kernel/debug/fail{slab,_page_alloc,_usercopy}"
# An allocation counts if the driver is among so many of its callers, of which the first two are
# the allocator's own. Deeper down, only other subsystems' error paths would be new.
FAILURE_DEPTH = 6


def read_sensors(display, stop):
    paths = [path for chip in display.hwmon
             for path in display.guest.glob(f"{chip}/{{fan1_input,temp1_input,pwm1}}")]
    while not stop.wait(0.05):
        for path in paths:
            with contextlib.suppress(OSError):
                display.guest.read(path)


def plug_in(plug, model, bus, **settings):
    if model.startswith("cfa"):
        settings["fbscabs"] = 1
    return plug(model, bus, attach=AT_ITS_RATE[model], **settings)


def unplug_under_load(display, upload, moments):
    guest, (remote, command) = display.guest, UPLOADS[display.model]

    def written():
        return display.sim.status()["commands"].get(command, 0)

    serial, before, stop = display.read("serial"), written(), threading.Event()
    reader = threading.Thread(target=read_sensors, args=(display, stop))
    with contextlib.ExitStack() as stack:
        mapped, flipper = Painter(display, display.fb), Painter(display, display.card)
        stack.enter_context(mapped.process)
        stack.enter_context(flipper.process)
        mapped.run("flip", "/dev/zero" if display.model == "pdscreen" else upload)
        put = stack.enter_context(guest.start(["smartlcdctl", "-d", display.name, "put", upload,
                                               remote]))
        wait_until(lambda: written() > before + 1 or put.status is not None, "the upload")
        flipper.send("flips", 1000000)
        reader.start()
        stack.callback(reader.join)
        stack.callback(stop.set)

        time.sleep(moments.random() / 4)
        assert put.status is None, put
        display.unplug()
        assert put.wait() and flipper.process.wait()
        # The mapping outlives the display; a write to it may kill the writer, and nothing else.
        mapped.send("flip", "/dev/zero")
        mapped.process.close_stdin()
        mapped.process.wait()

    # The module's patience, which is meant for a slow guest, would outlast the next probe.
    if display.sim.module().get("streaming"):
        display.sim.command(f"advance {HOUR_MS}")
    # Or the next upload would begin by settling this one.
    guest.sh(f"rm -rf {STATE}/{display.model}-{serial}")
    for path in display.sim.storage.rglob("*"):
        if path.name == "flash.bin":  # the simulator keeps it open
            path.write_bytes(b"")
        elif path.is_file():
            path.unlink()


@pytest.mark.endurance
@pytest.mark.parametrize("wired", [
    [("cfa835", "usb"), ("cfa039a0", "usb"), ("cfa835", "i2c"), ("glk", "serial")],
    [("cfa835", "usb"), ("cfa039a0", "spi"), ("cfa835", "serial"), ("pdscreen", "i2c-polled")]],
    ids=["first", "second"])
def test_unplugs_under_load(guest, plug, shared, wired):
    """Now and then the cable is also pulled in mid-probe, which is not counted."""
    displays = [plug_in(plug, model, bus, pace=20 if bus in ("usb", "spi") else 1,
                        patience=4 if model == "pdscreen" else 30)  # it must drop half a command
                for model, bus in wired]
    # Each takes the debug kernel several times as long.
    total = int(os.environ.get("UNPLUGS", 50 if guest.kernel.debug else 500)) // 2
    turns, done = iter(range(total)), []
    guest.start(["smartlcdd"]).wait_for("listening")

    def go_on(display):
        moments = random.Random(f"{wired} {display.slot}")
        upload = shared / f"up{display.slot}"
        upload.write_bytes(b"FN" + noise(250_000))
        for _ in turns:
            unplug_under_load(display, upload, moments)
            done.append(display.slot)
            if display.bus == "usb" and moments.random() < 0.2:
                display.replug(wait=False)
                time.sleep(moments.random() / 2)
            display.replug()
        glass.show(glass.without_console(display), glass.patches(display, 1))

    side_by_side(go_on, displays)
    print({repr(display): done.count(display.slot) for display in displays})
    assert len(done) == total and {*done} == {display.slot for display in displays}
    guest.sh(f"rm -rf {STATE} /run/smartlcd")


def fail_only_within(guest, *modules):
    rows = [line.split() for line in guest.read("/proc/modules").splitlines()]
    spans = [(int(row[5], 16), int(row[5], 16) + int(row[1])) for row in rows if row[0] in modules]
    settings = {"require-start": hex(min(spans)[0]), "require-end": hex(max(spans)[1]),
                "stacktrace-depth": FAILURE_DEPTH, "verbose": 0}
    for path in guest.glob(f"{FAILURES}/ignore-gfp-wait"):
        guest.write(path, 0)
    for directory in guest.glob(FAILURES):
        for name, value in settings.items():
            guest.write(f"{directory}/{name}", value)


@pytest.mark.debug_kernel
@pytest.mark.allow_log("cannot use fbscab", "(?i)failed to|cannot init|out of memory|unable to",
                       # vmalloc prints a trace; a checker's report has a title too.
                       "^Call Trace:", r"\+0x\w+/0x\w+ \[smartlcd")
@pytest.mark.parametrize("model, bus", [
    ("cfa835", "usb"), ("cfa039a0", "spi"), ("glk", "i2c-polled"), ("pdscreen", "serial"),
    ("cfa835", "serdev")])
def test_each_allocation_of_a_probe_fails_in_turn(guest, plug, model, bus):
    display = plug_in(plug, model, bus)
    fail_only_within(guest, "smartlcd", display.wire.module.replace("-", "_"))

    if display.tty:
        display.attach.stop()
        guest.sh(f"stty -F {display.tty} 921600 raw")
        target = [display.tty, model]
    else:
        device, = guest.glob(f"{display.sysfs}/device", resolve=True)
        target = [*guest.glob(f"{device}/driver", resolve=True), PurePath(device).name]
        guest.write(f"{target[0]}/unbind", target[1])

    run = guest.start(["fail-each", *target])
    for nth in itertools.count(1):
        wait_until(lambda: run.status is not None or run.stdout.count("\n") >= nth, f"probe {nth}")
        if run.status is not None:
            break
    results = [line.split()[1] for line in run.stdout.splitlines()]
    print({result: results.count(result) for result in set(results)})
    assert run.status == 0 and results[-1] == "bound" and results.count("ENOMEM") > 20, run

    display.replug()
    glass.show(glass.without_console(display), glass.patches(display, 1))
