# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdctl status on the host, with tests/unit/status/rig.c for its panel."""

import itertools
import json
import os
import re
import select
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = "build/test/status-rig"
KEYS = {"esc": 1, "enter": 28, "up": 103, "left": 105, "right": 106, "down": 108}
MONO, GREY, COLOUR = range(3)
GLASSES = {"cfa835": (244, 68, GREY), "cfa039a0": (480, 128, COLOUR), "glk": (240, 128, MONO),
           "glk-small": (192, 64, MONO), "pdscreen": (800, 480, COLOUR)}
PATIENCE = 60


class Status:
    """What its panel has been told: the words on the glass, the LED, and the calls to wake."""

    def __init__(self, *arguments, glass=GLASSES["cfa835"], prefix=()):
        self.size = None
        self.lines, self.frames, self.led, self.wakes, self.saved = [], [], 0, 0, 0
        self.pending = b""
        self.process = subprocess.Popen(
            [*prefix, ROOT / PROGRAM, *map(str, arguments)], bufsize=0, stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, env=os.environ | {"GLASS": " ".join(map(str, glass))})

    def __enter__(self):
        return self

    def __exit__(self, kind, *_):
        self.process.terminate()
        while self.process.stdout.read(65536):
            pass
        assert self.process.wait(PATIENCE) == 0 or kind
        self.process.stdin.close()
        self.process.stdout.close()

    @property
    def title(self):
        return self.lines[0] if self.lines else ""

    @property
    def text(self):
        return " ".join(self.lines)

    def take_frame(self, glyphs, height):
        """Every character must lie within the glass, and beside the others."""
        self.lines = []
        for y, row in itertools.groupby(sorted(glyphs), lambda glyph: glyph[0]):
            line, end = "", None
            for _, x, width, code in row:
                assert 0 <= x <= self.size[0] - width and 0 <= y <= self.size[1] - height, line
                assert end is None or x >= end or 0x300 <= code < 0x370, line
                line += " " * (end is not None and x > end) + chr(code)
                end = x + width
            self.lines.append(" ".join(line.split()))
        self.frames.append(self.text)

    def wait(self, condition):
        __tracebackhide__ = True
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, self.lines
            if b"\n" not in self.pending:
                if select.select([self.process.stdout], [], [], 0.05)[0]:
                    data = self.process.stdout.read(65536)
                    assert data, "it has ended"
                    self.pending += data
                continue
            line, self.pending = self.pending.split(b"\n", 1)
            told = json.loads(line)
            if "glyphs" in told:
                self.size = told["width"], told["height"]
                self.take_frame(told["glyphs"], told["cell_height"])
            self.led = told.get("led", self.led)
            self.wakes += "wake" in told
            self.saved += told.get("saved", 0)

    def read(self, *words):
        __tracebackhide__ = True
        self.wait(lambda: all(word in self.text for word in words))

    def send(self, *words):
        self.process.stdin.write(" ".join(map(str, words)).encode() + b"\n")

    def press(self, key):
        self.send("key", KEYS[key])

    def save(self, path):
        """When this returns, all that was sent before has been dealt with."""
        saved = self.saved
        self.send("png", path)
        self.wait(lambda: self.saved > saved)

    def turn(self, width, height):
        self.send("glass", width, height)
        self.wait(lambda: self.size == (width, height))

    def place(self):
        found = re.search(r"(\d+)/(\d+)", self.title)
        return (int(found[1]), int(found[2])) if found else (1, 1)

    def screens(self):
        """Turn to each screen, from the first."""
        self.wait(lambda: self.lines)
        self.press("esc")
        self.wait(lambda: self.place()[0] == 1)
        yield self.lines
        while (number := self.place()[0]) < self.place()[1]:
            self.press("right")
            self.wait(lambda: self.place()[0] != number)
            yield self.lines
