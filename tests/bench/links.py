# SPDX-License-Identifier: GPL-2.0-only
"""Every workload on every bus and under both profiles, against the baseline's time.

These run without a guest, whose own slowness the driver would take for the module's.
"""

from collections.abc import Iterator
from statistics import median
from types import SimpleNamespace

import numpy as np

import content
import glass
import host_link
import lettering
import workloads
from figures import report
from host_link import Link
from rig.guest import Guest

# A name, the link, and its bytes a second.
LINKS = [("USB", Link("cfa835", "usb"), 1e6), ("115200 baud", Link("cfa835", "serial"), 11520),
         ("SPI", Link("cfa835", "spi"), 125e3), ("I2C", Link("cfa835", "i2c"), 11111),
         ("USB", Link("cfa039a0", "usb"), 1e6), ("115200 baud", Link("cfa039a0", "serial"), 11520),
         ("115200 baud, fans", Link("cfa039a0", "serial", "fbscabs=1"), 11520),
         ("SPI", Link("cfa039a0", "spi"), 125e3), ("I2C", Link("cfa039a0", "i2c"), 11111),
         ("115200 baud", Link("glk", "serial", "baud=115200"), 11520),
         ("I2C", Link("glk", "i2c"), 11111),
         ("921600 baud", Link("pdscreen", "serial"), 92160),
         ("I2C", Link("pdscreen", "i2c"), 11111)]
MOST = 1.05
# How many times as many bytes the baseline sends: for the first picture, and for the exact one.
GAINS = {"cfa039a0": (8, 2), "pdscreen": (20, 2)}
LEAST_DECIBELS = 30
# So many pictures of a workload only set the scene, and let the driver learn.
SCENE = 3


def typing(size: tuple[int, int], text: np.ndarray) -> Iterator[np.ndarray]:
    picture = np.zeros(size[::-1], "<u4")
    for x in range(0, 8 * (SCENE + 24), 8):
        picture[:8, x:x + 8] = text[:8, x:x + 8] | np.eye(8, dtype="<u4") * 0xffffff
        yield picture.copy()


def specks(size: tuple[int, int], base: np.ndarray) -> Iterator[np.ndarray]:
    random = np.random.default_rng(1)
    picture = base.copy()
    for _ in range(SCENE + 4):
        picture[random.integers(size[1], size=60), random.integers(size[0], size=60)] ^= 0xffffff
        yield picture.copy()


def sequences(model: str) -> Iterator[tuple[str, list[np.ndarray | str]]]:
    display = SimpleNamespace(model=model)
    size = width, height = glass.size(display)
    text = lettering.lines(lettering.fixed_font(8), width, 8, height // 8 + SCENE + 24)
    yield "typing", list(typing(size, text))
    yield "scroll", [text[8 * n:8 * n + height].copy() for n in range(SCENE + 20)]
    yield "clock digit", workloads.with_digits(display, SCENE + 9, [(117, 29)])
    yield "two corners", workloads.with_digits(display, SCENE + 9, [(0, 0), (-8, -14)])
    yield "specks", list(specks(size, text[:height]))
    yield "boxes", [glass.patches(display, seed) for seed in range(SCENE + 3)]
    yield "photographs", [step for name in content.NAMES[:SCENE + 2]
                          for step in (content.photograph(name, size), "rest 0")]
    yield "video", content.pan("coffee.png", size, SCENE + 4)
    yield "noise", [glass.noise(display, seed) for seed in range(SCENE + 1)]


def damage(model: str, before: np.ndarray, after: np.ndarray) -> int:
    """The box around the change, as a client would give it that knows it exactly."""
    rows, columns = np.nonzero(before != after)
    align = 8 if model == "glk" else 1
    return (np.ptp(rows) + 1) * (np.ptp(columns // align) + 1) * align


def links(guest: Guest) -> None:
    host_link.build()
    print("Per step: bytes, modelled ms and the baseline's; then the same with a slow module")
    for bus, link, rate in LINKS:
        for name, steps in sequences(link.model):
            places = [at for at, step in enumerate(steps) if not isinstance(step, str)][SCENE - 1:]
            count = len(places) - 1
            plain = workloads.Cost()
            plain.set_baseline(link.model, count, sum(
                damage(link.model, steps[a], steps[b]) for a, b in zip(places, places[1:])))
            figures, shares = [], []
            for profile in "instant", "slow":
                drawn = link._replace(settings=f"profile={profile} {link.settings}").draw(
                    *steps[places[1]:], first=steps[:places[1]])
                seconds = plain.baseline_seconds(link.model, rate, profile)
                shares.append(drawn.seconds / seconds)
                figures.append(f"{drawn.bytes / count:7.0f} {1000 * drawn.seconds / count:8.1f} "
                               f"{1000 * seconds / count:8.1f}")
            report(f"{link.model} on {bus}: {name}", " |".join(figures), max(shares) <= MOST,
                   "{:.1%}, {:.1%} of the baseline's time".format(*shares))


def slow_photographs(guest: Guest) -> None:
    host_link.build()
    for what, link in [
            ("cfa039a0 at 115200 baud", Link("cfa039a0", "serial")),
            ("the same with an FBSCAB", Link("cfa039a0", "serial", "fbscabs=1")),
            ("cfa039a0 on SPI", Link("cfa039a0", "spi")),
            ("cfa039a0 on I2C", Link("cfa039a0", "i2c")),
            ("pdscreen on I2C", Link("pdscreen", "i2c"))]:
        size, rows = glass.SIZES[link.model], []
        first = [np.zeros(size[::-1], "<u4")]
        for name in content.NAMES:
            picture = content.photograph(name, size)
            rough, exact = (link.draw(picture, *rest, first=first) for rest in ([], ["rest 0"]))
            rows.append((rough.bytes, rough.seconds,
                         glass.decibels(link.model, rough.glass, exact.glass), exact.bytes))
        report_photographs(what, link.model, rows)


def report_photographs(what: str, model: str, rows: list[tuple[int, float, float, int]]) -> None:
    """Each row has the bytes, seconds and decibels of the first picture, and all the bytes."""
    plain = workloads.Cost()
    plain.set_baseline(model, 1, int(np.prod(glass.SIZES[model])))
    first, seconds, decibels, exact = map(median, zip(*rows))
    gain, least = plain.baseline_bytes / first, GAINS[model][0]
    report(f"{what}: a photograph, median of {len(rows)}",
           f"{first:.0f} bytes ({min(rows)[0]} to {max(rows)[0]}), {1000 * seconds:.0f} ms, "
           f"{decibels:.1f} dB", gain >= least and decibels >= LEAST_DECIBELS,
           f"{gain:.1f}x (at least {least}, at {LEAST_DECIBELS} dB)")
    gain, least = plain.baseline_bytes / exact, GAINS[model][1]
    report("  until it is exact", f"{exact:.0f} bytes", gain >= least,
           f"{gain:.2f}x (at least {least})")
