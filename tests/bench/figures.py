# SPDX-License-Identifier: GPL-2.0-only
"""What the parts of the benchmark share: displays to measure, and the report."""

import contextlib
from collections.abc import Iterator
from typing import Any

import workloads
from rig import wait_until
from rig.display import Display
from rig.guest import Guest

# The bus that each model is measured on, and its speed in bytes a second.
LINKS = {"cfa835": ("usb", 1e6), "cfa039a0": ("usb", 1e6), "glk": ("serial", 11520),
         "pdscreen": ("serial", 92160)}
OPTIONS = {"glk": {"baud": 115200, "attach": "--baud 115200"}}

missed: list[str] = []
# The simulator's. The targets hold for "instant", and under "slow" the figures are only shown.
profile = "instant"


def report(what: str, figure: str, met: bool = True, target: str = "") -> None:
    if profile == "slow":
        met, target = True, ""
    print(f"{what:<50} {figure:<46} {target}{'' if met else '  MISSED'}", flush=True)
    if not met:
        missed.append(what)


def report_waits(display: Display, what: str, most_ms: int = 0) -> None:
    """Each of the simulator's marks, which are then cleared."""
    marks = display.sim.status()["marks"]
    assert marks
    for name, mark in marks.items():
        wait = mark["max_us"] / 1000
        report(f"{what}: {name} waits", f"{wait:.0f} ms, the longest of {mark['count']}",
               mark["count"] > 0 and (not most_ms or wait <= most_ms),
               f"at most {most_ms}" * bool(most_ms))
    display.sim.command("clear counters")


@contextlib.contextmanager
def plugged(guest: Guest, model: str, bus: str = "", **options: Any) -> Iterator[Display]:
    display = Display(guest, model, bus or LINKS[model][0], patience=20, profile=profile,
                      **{**OPTIONS.get(model, {}), **options})
    try:
        display.connect()
        yield workloads.prepare(display)
        assert not display.sim.violations(), display.sim.violations()
    finally:
        display.close()


@contextlib.contextmanager
def daemon(guest: Guest) -> Iterator[None]:
    with guest.start("smartlcdd"):
        wait_until(lambda: not guest.run("smartlcdctl ls").status, "the daemon")
        yield
