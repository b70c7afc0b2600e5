# SPDX-License-Identifier: GPL-2.0-only
"""The module's timer runs exactly when userspace has been told that it does."""

import pytest

import outages
from reset_line import close_watchdog, open_watchdog
from rig import wait_until

pytestmark = [pytest.mark.without_udev, pytest.mark.allow_log("does not answer")]


def timer(display):
    return display.sim.module()["watchdog"]


def core(display, attribute):
    return display.guest.read(f"/sys/class/watchdog/{display.watchdog[5:]}/{attribute}")


def ping(display, watchdog):
    before = display.sim.status()["commands"]["29"]
    watchdog.write(".")
    wait_until(lambda: display.sim.status()["commands"]["29"] > before, "the ping")


@pytest.mark.core
def test_a_stop_in_an_outage_arrives_and_later_pings_do_too(plug):
    display = plug()
    watchdog = open_watchdog(display)
    wait_until(lambda: core(display, "state") == "active", "the reply to the start")
    with outages.muted(display):
        # Writing the magic character is also a ping, which fails.
        close_watchdog(watchdog, status=1)
    assert core(display, "state") == "inactive"
    wait_until(lambda: timer(display) == 0, "the stop")

    watchdog = open_watchdog(display)
    ping(display, watchdog)
    close_watchdog(watchdog)


def test_a_start_whose_replies_are_lost_is_undone(guest, plug):
    display = plug()
    display.write("use_watchdog", 1)
    display.sim.command("fault lose 29 count=3")
    with pytest.raises(OSError):
        guest.write(display.watchdog, "V")
    assert display.sim.status()["commands"]["29"] > 3 and core(display, "state") == "inactive"
    wait_until(lambda: timer(display) == 0, "the stop")


def test_a_native_stop_does_not_last(guest, plug):
    display = plug()
    watchdog = open_watchdog(display)
    guest.sh(["files-device", display.dev, "1d00"])
    wait_until(lambda: timer(display), "the timer to run again")
    close_watchdog(watchdog)


def test_the_core_covers_a_timeout_above_255_seconds(guest, plug):
    display = plug()
    display.write("use_watchdog", 1)
    guest.sh(f"wdctl --settimeout 600 {display.watchdog}")
    watchdog = open_watchdog(display)
    assert (core(display, "timeout"), timer(display)) == ("600", 255)
    close_watchdog(watchdog)

    # The core's last ping comes 255 s before the timeout.
    guest.sh(f"wdctl --settimeout 257 {display.watchdog}")
    started = display.sim.status()["commands"]["29"] + 1
    watchdog = open_watchdog(display)
    wait_until(lambda: display.sim.status()["commands"]["29"] > started, "the core's own ping")
    close_watchdog(watchdog)


@pytest.mark.stock_kernel
@pytest.mark.allow_log("watchdog did not stop")
def test_nowayout(guest, plug):
    display = plug()
    with guest.parameter("nowayout", 1):
        close_watchdog(open_watchdog(display))
    assert (core(display, "nowayout"), core(display, "state"), timer(display)) == \
        ("1", "active", 60)
