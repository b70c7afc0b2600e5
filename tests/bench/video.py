# SPDX-License-Identifier: GPL-2.0-only
"""Real photographs and video on the colour modules, through each interface and some programs."""

import contextlib
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

import content
import glass
import workloads
from figures import LINKS, plugged, report
from links import GAINS, LEAST_DECIBELS, report_photographs
from rig import wait_until
from rig.display import Display
from rig.guest import Guest
from workloads import Cost

HOUR_MS = 3600000
FRAMES = 4
CLIP_FRAMES = 20
VIEWER = Path(__file__).with_name("viewer.py").resolve()


def decibels(display: Display, picture: np.ndarray) -> float:
    return glass.decibels(display.model, display.sim.glass().data, glass.expected(display, picture))


@contextlib.contextmanager
def unresting(display: Display) -> Iterator[None]:
    """An emulated guest leaves such pauses between frames that each would come to rest."""
    usual = display.read("rest_ms")
    display.write("rest_ms", HOUR_MS)
    yield
    display.write("rest_ms", usual)


def flip(display: Display, painter: glass.Painter, picture: np.ndarray) -> Cost:
    frames = glass.counters(display)["frames"]
    with workloads.counted(display, 1) as cost:
        painter.flip(picture)
        wait_until(lambda: glass.counters(display)["frames"] > frames, "the frame", 300)
    return cost


def stills(guest: Guest) -> None:
    for model in GAINS:
        with plugged(guest, model) as display:
            painter, rows = glass.Painter(glass.without_console(display), display.card), []
            for name in content.NAMES:
                picture = content.photograph(name, glass.size(display))
                workloads.quiet(display)
                with unresting(display):
                    first = flip(display, painter, picture)
                    quality = decibels(display, picture)
                wait_until(lambda: display.read("drawing") == "0", "the exact pixels", 300)
                glass.wait_for(display, picture)
                rows.append((first.bytes, first.seconds, quality,
                             display.sim.counters()["bytes_in"]))
            painter.process.stop()
        report_photographs(f"{model} on {LINKS[model][0]}", model, rows)


def pans(guest: Guest) -> None:
    for model, (least, _) in GAINS.items():
        with plugged(guest, model) as display, unresting(display):
            painter, rows = glass.Painter(glass.without_console(display), display.card), []
            for name in content.NAMES:
                frames = content.pan(name, glass.size(display), FRAMES)
                costs, qualities = zip(*((flip(display, painter, frame), decibels(display, frame))
                                         for frame in frames))
                rows.append((median(cost.bytes for cost in costs[1:]),
                             median(cost.seconds for cost in costs[1:]), qualities[0],
                             qualities[-1]))
            painter.process.stop()
        size, seconds, first, last = map(median, zip(*rows))
        plain = Cost()
        plain.set_baseline(model, 1, frames[0].size)
        report(f"{model} on {LINKS[model][0]}: a frame of a pan, median of {len(rows)}",
               f"{size:.0f} bytes, {1000 * seconds:.0f} ms, {first:.1f} to {last:.1f} dB",
               plain.baseline_bytes >= least * size and last >= max(LEAST_DECIBELS, first - 1),
               f"{plain.baseline_bytes / size:.1f}x (at least {least}, at {LEAST_DECIBELS} dB)")


def make_clip(size: tuple[int, int]) -> bytes:
    frames = b"".join(frame.tobytes() for frame in content.pan("coffee.png", size, CLIP_FRAMES))
    with tempfile.NamedTemporaryFile(suffix=".mp4") as clip:
        subprocess.run(["ffmpeg", "-v", "error", "-y", "-f", "rawvideo", "-pix_fmt", "bgr0", "-s",
                        "{}x{}".format(*size), "-i", "-", "-pix_fmt", "yuv420p", clip.name],
                       input=frames, check=True)
        return clip.read()


def mpv(display: Display) -> None:
    display.guest.put("/tmp/clip.mp4", make_clip(glass.size(display)))
    frames = glass.counters(display)["frames"]
    with unresting(display), workloads.counted(display, 0) as cost:
        display.guest.sh(["mpv", "--no-config", "--really-quiet", "--vo=drm", "--untimed",
                          f"--drm-device={display.card}", "/tmp/clip.mp4"], timeout=600)
        # Two of them are black: one before the clip, and one after it.
        cost.steps = glass.counters(display)["frames"] - frames - 2
    cost.set_baseline(display.model, cost.steps, cost.steps * np.prod(glass.size(display)))
    least = GAINS[display.model][0]
    report(f"{display.model}: mpv, each of the {cost.steps} frames that were drawn",
           f"{cost.bytes / cost.steps:.0f} bytes, {1000 * cost.seconds / cost.steps:.0f} ms",
           cost.gain >= least, f"{cost.gain:.1f}x (at least {least})")


@contextlib.contextmanager
def until_exact(display: Display, what: str) -> Iterator[None]:
    """The block puts one picture up, which is set against one frame of the baseline."""
    glass.show(display, glass.blank(display))
    workloads.quiet(display)
    with unresting(display), workloads.counted(display, 1) as first:
        yield
        wait_until(lambda: display.sim.counters().get("jpeg_files"), "a JPEG", 300)
        frames = glass.counters(display)["frames"]
        display.write("invert", 0)
        wait_until(lambda: glass.counters(display)["frames"] > frames, "the picture", 300)
    workloads.quiet(display)
    seconds = display.sim.status()["link"]["elapsed_us"] / 1e6
    first.set_baseline(display.model, 1, np.prod(glass.size(display)))
    plain = first.baseline_seconds(display.model, LINKS[display.model][1], "instant")
    report(f"{display.model}: {what}",
           f"{first.bytes} bytes and {1000 * first.seconds:.0f} ms; exact {1000 * seconds:.0f} ms",
           seconds <= 1.05 * plain, f"at most 5% more than {1000 * plain:.0f} ms")


def programs(guest: Guest) -> None:
    for model in GAINS:
        with plugged(guest, model) as display:
            size = glass.size(glass.without_console(display))
            picture = content.photograph("chelsea.png", size)
            with until_exact(display, "fbdev, by write"):
                glass.write_fb(display, picture)
            painter = glass.Painter(display, display.fb)
            with until_exact(display, "fbdev, by mmap"):
                painter.flip(picture)
            painter.process.stop()

            with until_exact(display, "Qt, a photograph and a caption"):
                viewer = guest.start(
                    f"QT_QPA_PLATFORM=linuxfb:fb={display.fb}:nographicsmodeswitch "
                    f"QT_QPA_FB_DISABLE_INPUT=1 exec /usr/bin/python3 {VIEWER} "
                    f"{content.FOLDER / 'coffee.png'}")
                viewer.wait_for("painted", timeout=300)
            viewer.stop(signal.SIGKILL)
            mpv(display)
            desktop(display)


def desktop(display: Display) -> None:
    display.guest.put("/tmp/weston.ini",
                      f"[shell]\nbackground-image={content.FOLDER / 'rocket.jpg'}\n"
                      "background-type=scale-crop\nstartup-animation=none\nclock-format=seconds\n")
    with until_exact(display, "Weston, a photograph for its desktop"):
        server = workloads.start_weston(display)
        wait_until(lambda: display.sim.counters().get("jpeg_files"), "the desktop", 300)
        time.sleep(3)
    server.stop(signal.SIGKILL)
