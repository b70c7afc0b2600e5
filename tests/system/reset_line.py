# SPDX-License-Identifier: GPL-2.0-only
"""A Crystalfontz module's hold on its host: the watchdog, and the reserved settings."""

from rig import wait_until


def open_watchdog(display):
    display.write("use_watchdog", 1)
    process = display.guest.start(f"exec cat >{display.watchdog}", stdin=True)
    wait_until(lambda: display.sim.module()["watchdog"], "the watchdog to start")
    return process


def close_watchdog(process, magic=True, status=0):
    process.write("V" if magic else ".")
    process.close_stdin()
    assert process.wait() == status


def reserved_state(display):
    """What only the reserved commands can change."""
    status = display.sim.status()
    module = status["module"]
    return (module["watchdog"], module["atx"], module["interfaces"], module["gpio"][1:4],
            *map(status["commands"].get, ("2", "4", "5", "37/6", "39/6")))
