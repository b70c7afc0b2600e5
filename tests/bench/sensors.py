# SPDX-License-Identifier: GPL-2.0-only
"""What lm-sensors costs on the link, with the longest chain of FBSCABs."""

import time

import glass
import workloads
from figures import plugged, report
from rig import wait_until
from rig.guest import Guest

BOARDS, FANS, THERMOMETERS = 32, 4, 2


def sensors(guest: Guest) -> None:
    for bus, most_ms in ("usb", 400), ("serial", 1000):
        with plugged(guest, "cfa835", bus, fbscabs=BOARDS) as display:
            wait_until(lambda: len(display.hwmon) == BOARDS, "every board's chip", 300)
            guest.settle()
            workloads.quiet(glass.without_console(display))
            for run in "cold", "again":
                # Longer than a reading is cached.
                time.sleep(1.1)
                with workloads.counted(display, 1) as cost:
                    output = guest.sh("sensors", timeout=300)
                assert output.count(" RPM") == BOARDS * FANS, output
                assert output.count("+25.0") == BOARDS * THERMOMETERS, output
                report(f"cfa835 on {bus}: sensors, {BOARDS} FBSCABs, {run}",
                       f"{cost.commands} commands, {1000 * cost.seconds:.0f} ms of link time",
                       1000 * cost.seconds <= most_ms, f"at most {most_ms}")
