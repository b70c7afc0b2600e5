# SPDX-License-Identifier: GPL-2.0-only
"""The demo's terminal: reading keys, and drawing the glass in characters."""

import contextlib
import os
import re
import select
import sys
import termios
import tty
from collections.abc import Iterator

from rig.sim import Glass

DOTS_ACROSS, DOTS_DOWN = 2, 4
BRAILLE = 0x2800
BRAILLE_DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]
KEY = re.compile(r"\x1b[\[O][0-9;<]*.|.", re.DOTALL)
CLICK = re.compile(r"\x1b\[<(?:0|32);(\d+);(\d+)([Mm])")  # column, row; m is the release
KEY_NAMES = {"\r": "enter", "\n": "enter", "\x1b": "exit"} | {
    f"\x1b{mode}{letter}": name for mode in "[O"
    for letter, name in zip("ABCD", ["up", "down", "right", "left"])}


@contextlib.contextmanager
def full_screen(mouse: bool) -> Iterator[None]:
    saved = termios.tcgetattr(sys.stdin)
    tty.setcbreak(sys.stdin)
    # Ctrl-C comes as a key: as a signal it would also reach make and the simulator.
    mode = termios.tcgetattr(sys.stdin)
    mode[tty.LFLAG] &= ~termios.ISIG
    termios.tcsetattr(sys.stdin, termios.TCSANOW, mode)
    print("\x1b[?1049h\x1b[?25l\x1b[?7l", "\x1b[?1002;1006h" * mouse, sep="", end="")
    try:
        yield
    finally:
        print("\x1b[0m\x1b[?1002;1006l\x1b[?7h\x1b[?25h\x1b[?1049l", end="", flush=True)
        termios.tcsetattr(sys.stdin, termios.TCSAFLUSH, saved)


def show(lines: list[str]) -> None:
    print("\x1b[H\x1b[J" + "\x1b[0m\n".join(lines), end="", flush=True)


def read_keys(timeout: float) -> list[str]:
    """Single characters, and the names of KEY_NAMES."""
    if not select.select([sys.stdin], [], [], timeout)[0]:
        return []
    typed = os.read(sys.stdin.fileno(), 1024).decode(errors="ignore") or "\x04"
    return [KEY_NAMES.get(key, key) for key in KEY.findall(typed)]


def _lit(glass: Glass, x: int, y: int) -> bool:
    upper_halves = {"grey8": 0x80, "rgb565": 0x8410, "rgb888": 0x808080}
    return x < glass.width and y < glass.height and \
        bool(glass.pixel(x, y) & upper_halves[glass.format])


def braille(glass: Glass, columns: int, rows: int) -> list[str]:
    """A dot for each pixel, in a frame. What does not fit is cut off: scaled text is a blur."""
    lefts = range(0, glass.width, DOTS_ACROSS)[:max(columns - 2, 1)]
    tops = range(0, glass.height, DOTS_DOWN)[:max(rows - 2, 1)]
    lines = ["".join(chr(BRAILLE + sum(_lit(glass, left + x, top + y) << bit
                                       for bit, (x, y) in enumerate(BRAILLE_DOTS)))
                     for left in lefts) for top in tops]
    edge = "─" * len(lefts)
    return [f"┌{edge}┐", *(f"│{line}│" for line in lines), f"└{edge}┘"]
