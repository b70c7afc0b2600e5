# SPDX-License-Identifier: GPL-2.0-only
"""The driver's families against the simulator, without a guest: see tests/lossy/main.c.

Its clock is its own, so that what the driver learns of a module's times can be repeated.
"""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

import glass

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = "build/fuzz/lose-each-byte"
# Making files is ten times slower on a disk.
SCRATCH = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
# A string, or a verb and the content of its file.
Step = str | tuple[str, bytes]


def build() -> None:
    subprocess.run(["make", "-s", "-C", ROOT, PROGRAM], check=True)


def play(model: str, *steps: Step, first: Iterable[Step] = (), bus: str = "serial",
         settings: str = "", lose: str = "in") -> list[dict[str, Any]]:
    """Gives a record of each run."""
    def words(steps: Iterable[Step]) -> Iterator[str]:
        for step in steps:
            if not isinstance(step, str):
                path = Path(directory, str(len(os.listdir(directory))))
                path.write_bytes(step[1])
                step = f"{step[0]} {path}"
            yield step

    with tempfile.TemporaryDirectory(dir=SCRATCH) as directory:
        output = subprocess.run(
            [ROOT / PROGRAM, model, bus, f"patience=1 {settings}", lose, *words(first), "--",
             *words(steps)], env=dict(os.environ, TMPDIR=directory), stdout=subprocess.PIPE,
            check=True).stdout
    return [json.loads(line) for line in output.splitlines()]


class Drawing(NamedTuple):
    bytes: int
    seconds: float
    jpeg_files: int
    glass: bytes
    # The simulator's, at the end.
    status: dict[str, Any]


class Link(NamedTuple):
    """It runs at its true rate."""

    model: str
    bus: str
    settings: str = ""

    def pixels(self, picture: np.ndarray) -> bytes:
        return glass.expected(SimpleNamespace(model=self.model), picture)

    def draw(self, *steps: str | np.ndarray, first: Iterable[str | np.ndarray] = ()) -> Drawing:
        """Pictures follow each other as in a video. The step "rest 0" makes the last exact."""
        def spell(steps: Iterable[str | np.ndarray]) -> list[Step]:
            return [step if isinstance(step, str) else ("rough", self.pixels(step))
                    for step in steps]

        first = [*["fbscabs 0"] * ("fbscabs" in self.settings), *first]
        with tempfile.NamedTemporaryFile(dir=SCRATCH) as shown:
            run, = play(self.model, *spell(steps), f"glass {shown.name}", first=spell(first),
                        bus=self.bus, settings=f"pace=1 {self.settings}", lose="none")
            before, done = run["before"], run["done"]
            assert run["result"] == 0 and not done["violations"], (run["result"], done)
            sent, files = (done["counters"].get(name, 0) - before["counters"].get(name, 0)
                           for name in ("bytes_in", "jpeg_files"))
            seconds = (done["link"]["elapsed_us"] - before["link"]["elapsed_us"]) / 1e6
            return Drawing(sent, seconds, files, shown.read(), done)
