# SPDX-License-Identifier: GPL-2.0-only
"""GPIO lines through the tools of libgpiod 2. Debian 12's own need an ABI that new kernels lack."""

import re

from rig.kernel import cached

RELEASES = {1: "bookworm", 2: "trixie"}


def tools(version=2):
    """The directory of that version's tools."""
    return cached(f"gpiod@{RELEASES[version]}") / "usr/bin"


class Pins:
    def __init__(self, guest, label):
        self.guest = guest
        self.tools = tools()
        chips = guest.sh([self.tools / "gpiodetect"])
        self.name = re.search(rf"^(\w+) \[{label}\]", chips, re.MULTILINE)[1]

    def set_command(self, levels):
        words = " ".join(f"{line}={level}" for line, level in levels.items())
        return f"{self.tools}/gpioset --toggle 0 --chip {self.name} {words}"

    def get_command(self, line, bias=None):
        options = f"--bias {bias}" if bias else ""
        return f"{self.tools}/gpioget --numeric {options} --chip {self.name} {line}"

    def set(self, levels):
        self.guest.sh(self.set_command(levels))

    def get(self, line, bias=None):
        return int(self.guest.sh(self.get_command(line, bias)))

    def find(self, name):
        """The number of the line with that name."""
        return int(self.guest.sh([self.tools / "gpioinfo", "--chip", self.name, name]).split()[1])


class SysfsPin:
    """A line that stays requested, and is written without starting a process."""

    def __init__(self, guest, label, line):
        self.guest = guest
        chip, = (chip for chip in guest.glob("/sys/class/gpio/gpiochip*")
                 if guest.read(f"{chip}/label") == label)
        self.number = int(guest.read(f"{chip}/base")) + line

    def __enter__(self):
        before = self.guest.glob("/sys/class/gpio/*")
        self.guest.write("/sys/class/gpio/export", self.number)
        self.path, = set(self.guest.glob("/sys/class/gpio/*")) - set(before)
        return self

    def __exit__(self, *exception):
        self.guest.write("/sys/class/gpio/unexport", self.number)

    def read(self, attribute):
        return self.guest.read(f"{self.path}/{attribute}")

    def write(self, attribute, value):
        self.guest.write(f"{self.path}/{attribute}", value)
