# SPDX-License-Identifier: GPL-2.0-only
"""The benchmark; see Documentation/performance.rst. It fails if a target is missed."""

import argparse
import contextlib
import os
import re
import signal
import sys
import time
from collections.abc import Iterator

import dialogs
import figures
import files
import glass
import links
import photographs
import sensors
import text
import video
import waits
import workloads
from figures import LINKS, daemon, missed, plugged, report
from rig import wait_until
from rig.display import Display
from rig.guest import Guest
from rig.kernel import Kernel
from workloads import TURNAROUND, Cost

TRACING = "/sys/kernel/debug/tracing"


def weston(display: Display, seconds: int) -> Cost:
    """The desktop fades in, and its clock ticks for some seconds. A step is a commit."""
    guest = glass.without_console(display).guest
    guest.put("/tmp/weston.ini", "[shell]\nclock-format=seconds\n")

    def commits() -> int:
        return glass.counters(display)["commits"]

    first = commits()
    with workloads.measured(display, 0) as cost:
        server = workloads.start_weston(display)
        wait_until(lambda: commits() >= first + 10, "Weston's desktop")
        time.sleep(seconds)
        server.kill(signal.SIGSTOP)
        wait_until(lambda: ") T " in guest.read(f"/proc/{server.pid}/stat"), "Weston to stop")
        cost.steps = commits() - first

    # What was built up from changes must be what the driver draws from scratch.
    shown, frames = display.sim.glass_crc(), glass.counters(display)["frames"]
    assert len(set(display.sim.glass().data)) > 1
    display.write("quirks", display.read("available_quirks").split()[0])
    wait_until(lambda: glass.counters(display)["frames"] > frames, "the repaint", 300)
    workloads.quiet(display)
    assert display.sim.glass_crc() == shown
    display.write("quirks", "\n")
    server.stop(signal.SIGKILL)
    return cost


def pictures(guest: Guest) -> None:
    jobs = [("typing", workloads.typing, 24), ("console scroll", workloads.console_scroll, 36),
            *((name, workloads.GUARDED[name], 10) for name in ("clock digit", "two far corners")),
            ("no change", workloads.no_change, 3), ("noise", workloads.noise, 2),
            ("Weston", weston, 6)]
    print("Per step: bytes to the module, commands, modelled ms; then the same for the baseline")
    for model in LINKS:
        # A fast link is drawn on by time, whatever the bytes.
        bus, rate = "serial", 92160 if model == "pdscreen" else 11520
        with plugged(guest, model, bus) as display:
            for name, job, steps in jobs:
                cost = job(display, steps)
                floor = workloads.FLOORS.get(name, {}).get(model, 0)
                baseline = cost.baseline_seconds(model, rate, figures.profile)
                values = [cost.bytes, cost.commands, 1000 * cost.seconds, cost.baseline_bytes,
                          cost.baseline_commands, 1000 * baseline]
                report(f"{model} on {bus}: {name}",
                       "{:7.0f} {:5.1f} {:7.1f} |{:8.0f} {:5.1f} {:7.1f}".format(
                           *(figure / cost.steps for figure in values)),
                       cost.gain >= floor,
                       f"{cost.gain:.3f}x" + f" (floor {floor:.3g})" * (floor > 0))
            for degrees in 90, 180:
                glass.rotate(display, degrees)
                guest.settle()  # udev takes the console off the new frame buffer
                cost = workloads.console_scroll(display, 36)
                report(f"{model} on {bus}: console scroll at {degrees} degrees",
                       f"{cost.bytes / cost.steps:7.0f} {cost.commands / cost.steps:5.1f}", True,
                       f"{cost.gain:.3f}x")
            size = glass.counters(display)["buffer_bytes"]
            limit = 4 * len(display.sim.glass().data) + 512 * 1024
            report(f"{model}: buffers", f"{size} bytes", size < limit, f"under {limit}")


def report_busy(what: str, cost: Cost) -> None:
    share = cost.busy / cost.seconds
    report(f"{what}: link busy", f"{share:.1%}", share >= 0.9, "at least 90%")


def saturation(guest: Guest) -> None:
    for model, bus in [*((model, bus) for model, (bus, _) in LINKS.items()),
                       ("cfa835", "serial"), ("cfa039a0", "serial")]:
        with plugged(guest, model, bus) as display:
            display.sim.set(settle_ms=15 * model.startswith("cfa"))
            report_busy(f"{model} on {bus}, noise", workloads.noise(display, 1))


def upload(guest: Guest) -> None:
    data = os.urandom(1000000)
    guest.put("/tmp/upload", data)
    with plugged(guest, "cfa835") as display, daemon(guest):
        display.sim.set(settle_ms=5)
        with workloads.measured(display, 1) as cost:
            guest.sh("smartlcdctl put /tmp/upload upload.bin", timeout=1800)
        assert (display.sim.storage / "card/upload.bin").read_bytes() == data
        counters = display.sim.counters()
    # The same packets, each sent once the reply to the last is in.
    baseline = (counters["bytes_in"] + counters["bytes_out"]) / 1e6 + cost.commands * TURNAROUND
    report("cfa835 on usb: 1 MB upload, read back",
           f"{cost.bytes} bytes, {cost.commands} commands, {cost.seconds:.2f} s | {baseline:.2f} s",
           baseline >= 3 * cost.seconds, f"{baseline / cost.seconds:.1f}x as fast (at least 3)")
    report_busy("cfa835 on usb, upload", cost)


@contextlib.contextmanager
def traced(guest: Guest, *events: str) -> Iterator[list[str]]:
    """Gives the lines of those events that name a function of the driver."""
    lines: list[str] = []
    guest.sh(f"cd {TRACING} && echo >trace && echo 1 >options/sym-offset && "
             f"echo {' '.join(events)} >set_event")
    yield lines
    trace = guest.sh(f"cd {TRACING} && echo >set_event && cat trace")
    lines += [line for line in trace.splitlines() if re.search(r"\[smartlcd\w*\]", line)]


def pacing(guest: Guest) -> None:
    with plugged(guest, "cfa835") as display:
        painter = glass.Painter(glass.without_console(display), display.card)
        painter.flip(glass.noise(display, 1))
        free = 120 / painter.flips(120)
        display.sim.process.send_signal(signal.SIGSTOP)
        stalled = 120 / painter.flips(120)
        display.sim.process.send_signal(signal.SIGCONT)
        painter.process.stop()
    report("page flips a second: free link, stalled link", f"{free:.1f}, {stalled:.1f}",
           all(54 <= rate <= 61 for rate in (free, stalled)), "the mode's 60")


def idleness(guest: Guest) -> None:
    events = "workqueue:workqueue_execute_start", "kmem:kmalloc", "kmem:kmem_cache_alloc"
    for model, bus in [("cfa835", "usb"), ("cfa039a0", "i2c"), ("cfa039a0", "spi"),
                       ("cfa835", "serial"), ("glk", "serial"), ("pdscreen", "serial")]:
        with plugged(guest, model, bus, **{"fbscabs": 1} if "cfa" in model else {}) as display:
            with traced(guest, *events) as lines:
                glass.show(glass.without_console(display), glass.patches(display, 1))
            assert any("workqueue" in line for line in lines), "the trace does not see the driver"
            allocations = sum("call_site" in line for line in lines)
            # The probe ends with a second count of the FBSCABs, 2.5 s after the first.
            time.sleep(3)
            with workloads.measured(display, 1) as cost, traced(guest, events[0]) as lines:
                time.sleep(5)
        report(f"{model} on {bus}: idle for 5 s; a frame",
               f"{cost.bytes} bytes, {len(lines)} wake-ups; {allocations} allocations",
               not (cost.bytes or lines or allocations), "none")


def neighbours(guest: Guest) -> None:
    with plugged(guest, "cfa835") as fast, plugged(guest, "cfa039a0", "serial") as slow:
        painter = glass.Painter(glass.without_console(fast), fast.card)
        painter.flip(glass.noise(fast, 1))

        def rate() -> float:
            before = glass.counters(fast)["frames"]
            seconds = painter.flips(180)
            return (glass.counters(fast)["frames"] - before) / seconds

        alone = rate()
        slow.sim.set(pace=1)
        glass.write_fb(slow, glass.noise(slow, 1))
        beside = rate()
        slow.sim.set(pace=0)
        painter.process.stop()
    report("frames a second: alone, beside a saturated UART", f"{alone:.1f}, {beside:.1f}",
           beside > 0.85 * alone, "no fewer, within noise")


def cpu_seconds(guest: Guest, pid: int) -> float:
    return sum(int(guest.read(path).split()[0])
               for path in guest.glob(f"/proc/{pid}/task/*/schedstat")) / 1e9


def status(guest: Guest) -> None:
    """The host is busy by turns, so that the figures on the screen keep changing."""
    seconds = 30
    checks = ["disk -w 0 -c 0 -p /", "load -w 90,90,90 -c 99,99,99", "procs", "users -w 8 -c 9",
              "dummy 0 fine"]
    guest.sh("mkdir -p /tmp/pages")
    for number, check in enumerate(2 * checks):
        guest.put(f"/tmp/pages/{number}", f"#!/bin/sh\nexec /usr/lib/nagios/plugins/check_{check}")
    guest.sh("chmod +x /tmp/pages/*")
    with plugged(guest, "cfa835", fbscabs=1) as display:
        glass.without_console(display)
        process = guest.start(["smartlcdctl", "status", "--pages", "/tmp/pages"])
        work = guest.start("while :; do timeout 0.7 cat /dev/zero >/dev/null; sleep 2.4; done")
        time.sleep(7)
        with workloads.measured(display, seconds) as cost:
            before, start = cpu_seconds(guest, process.pid), time.monotonic()
            time.sleep(seconds)
            share = (cpu_seconds(guest, process.pid) - before) / (time.monotonic() - start)
        peak = int(re.search(r"VmHWM:\s*(\d+)", guest.read(f"/proc/{process.pid}/status"))[1])
        work.stop()
        process.stop()
    rate = cost.bytes / seconds
    report("status screen, cfa835: bytes a second", f"{rate:.0f}", 0 < rate < 300, "under 300")
    report("status screen, ten pages: share of an emulated core", f"{share:.2%}", share < 0.01,
           "under 1%")
    report("status screen, ten pages: peak memory", f"{peak * 1024 / 1e6:.1f} MB",
           peak * 1024 < 15e6, "under 15 MB")


def conversion(guest: Guest) -> None:
    report("an empty program on libvips", f"{photographs.floor('', '.', 9):.3f} s")
    for name, cost, floor, peers in (*photographs.stills(), *photographs.animations()):
        seconds = {peer: found.seconds for peer, found in peers.items() if found}
        report(f"convert {name}", f"{cost.seconds:.3f} s, {cost.peak / 1e6:.0f} MB"
               + (f"; libvips decodes in {floor:.3f} s" if floor else ""),
               cost.seconds <= min(seconds.values()) and cost.peak < 500e6,
               "at most " + " and ".join(f"{peer}'s {s:.3f} s" for peer, s in seconds.items()))
    for name, cost in photographs.largest():
        report(f"convert {name}", f"{cost.seconds:.1f} s, {cost.peak / 1e6:.0f} MB",
               cost.peak < 500e6, "under 500 MB")


def main() -> int:
    parts = {part.__name__: part for part in (
        pictures, links.links, video.stills, links.slow_photographs, video.pans, video.programs,
        text.fonts, text.peers, saturation, upload, waits.latency, waits.waits_in_upload,
        waits.overtaking, waits.adapter, pacing, idleness, neighbours, status, text.encoding,
        files.files, sensors.sensors, dialogs.dialogs, conversion)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernel", default="6.12")
    parser.add_argument("parts", nargs="*", choices=[[], *parts])
    parser.add_argument("--profile", default="instant", choices=["instant", "slow"])
    args = parser.parse_args()
    figures.profile = args.profile
    with Guest(Kernel(args.kernel)) as guest:
        for name in args.parts or parts:
            parts[name](guest)
    if args.profile == "slow":
        return 0
    print(f"Missed: {'; '.join(missed)}" if missed else "Every target is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
