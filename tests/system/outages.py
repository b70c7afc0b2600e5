# SPDX-License-Identifier: GPL-2.0-only
"""Times in which the driver cannot reach a module."""

import contextlib

from rig import wait_until


@contextlib.contextmanager
def muted(display):
    display.sim.set(mute=1)
    yield
    display.sim.set(mute=0)


@contextlib.contextmanager
def lost(display):
    """Mute, and the driver has found that out. It takes a Crystalfontz module."""
    with muted(display):
        with contextlib.suppress(OSError):
            display.guest.read(f"/sys/class/backlight/{display.name}/actual_brightness")
        wait_until(lambda: display.read("state") == "lost", "the link to be lost")
        yield


@contextlib.contextmanager
def silent_board(display):
    display.sim.command("fbscab 0 silent")
    yield
    display.sim.command("fbscab 0 answer")


@contextlib.contextmanager
def calibrating(display):
    """A program has claimed a GLT's link, and waits for its answer."""
    process = display.guest.start(f"smartlcdctl -d {display.name} set --yes calibrate")
    wait_until(lambda: display.sim.status()["commands"].get("139"), "the calibration")
    yield process
    display.sim.command("calibration pass")
    process.wait()


def usb_reset_command(display):
    bus, number = (int(display.guest.read(f"{display.wire.device}/{name}"))
                   for name in ("busnum", "devnum"))
    return f"usbreset {bus:03}/{number:03}"
