# SPDX-License-Identifier: GPL-2.0-only
"""Reading and answering "message" and "ask" on a simulated display."""

import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

import glass
from panel_tools import GLK_KEYS
from rig import wait_until

PAINTER = Path(__file__).resolve().parents[2] / "build/guest/dialog-picture"
DEPTHS = {"mono": 0, "grey4": 1, "rgb565": 2, "rgb888": 2}
# As the card tells them, without and with a touchscreen.
LENGTHS_MM = {"cfa835": (79, 79), "cfa039a0": (95, 95), "glk": (108, 120), "pdscreen": (154, 160)}

# The letters of ../unit/dialog-script.h, in the order of enum dialog_verb; T stands for typing.
VERBS = "-UDLRACETPS"
KEYS = {"U": "up", "D": "down", "L": "left", "R": "right", "A": "enter", "C": "exit"}
CLOCKWISE = "URDL"
GLK_TYPING = dict(zip("123456789-0.E", "ABCFGHKLMPQRJ"))


class Screen:
    """A dialog, given by the words after "ask", or by "message" and its text.

    Leave out --seconds, --timeout and --led. The last one colours a frame on a colour glass.
    """

    def __init__(self, display, *words):
        self.display = display
        self.words = words
        self.script = ""
        self.degrees = getattr(display, "degrees", 0)
        self.has_touch = bool(display.touch)
        self.glass = " ".join(str(int(number)) for number in (
            *glass.size(display), LENGTHS_MM[display.model][self.has_touch],
            DEPTHS[display.read("pixel_format")], bool(display.keypad), self.has_touch))

    def paint(self):
        """The picture after the script so far, and the middle of each button in it."""
        with tempfile.NamedTemporaryFile() as file:
            rows = subprocess.check_output([PAINTER, file.name, self.glass, self.script,
                                            *self.words], text=True).splitlines()
            rgb = np.array(Image.open(file.name), "<u4")
        buttons = {}
        for verb, value, x, y, width, height in (map(int, row.split()) for row in rows):
            typed = re.sub("[A-Z]", r"\\\g<0>", chr(value))
            name = {"T": typed, "P": f"P{value}"}.get(VERBS[verb], VERBS[verb])
            buttons[name] = x + width // 2, y + height // 2
        return rgb[..., 0] << 16 | rgb[..., 1] << 8 | rgb[..., 2], buttons

    def wait(self):
        """Until the glass has exactly that picture, and keys and touches count."""
        glass.wait_for(self.display, self.paint()[0])
        wait_until(self._has_arrived, "the driver to end its drawing")
        return self

    def _has_arrived(self):
        """A dialog drops its input until the driver says so, which is later than the glass."""
        try:
            return self.display.read("drawing") == "0"
        except OSError:  # a last message outlasts the driver's hold on the display
            return True

    def place(self, button):
        """Where it is on the touchscreen, which does not turn."""
        x, y = self.paint()[1][button]
        mark = glass.blank(self.display)
        mark[y, x] = 1
        (y, x), = np.argwhere(np.rot90(mark, -self.degrees // 90))
        return x, y

    def press(self, script):
        """Use the keypad, whose arrows do not turn either. Only a GLK's can type."""
        for step in script:
            self.script += step
            if step in CLOCKWISE:
                step = CLOCKWISE[(CLOCKWISE.index(step) + self.degrees // 90) % 4]
            glk = self.display.model == "glk"
            self.display.sim.key(GLK_TYPING[step] if step not in KEYS else
                                 GLK_KEYS[KEYS[step]] if glk else KEYS[step])
        return self

    def touch(self, script):
        """Touch buttons. A polled board would merge touches, so each waits to be seen."""
        for step in re.findall(r"P\d|\\?.", script):
            self.wait()
            before = self.display.sim.glass_crc()
            self.display.sim.command("touch 0 down", *self.place(step))
            wait_until(lambda: self.display.sim.glass_crc() != before, "a pressed button")
            self.display.sim.command("touch 0 up")
            self.script += step
        return self
