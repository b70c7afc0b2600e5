# SPDX-License-Identifier: GPL-2.0-only
"""What programs do to a display, and what that costs on the link.

The benchmark reports these figures, and test_economy.py guards the byte counts.
"""

import contextlib
import math
from dataclasses import dataclass

import numpy as np

import glass
from panel_tools import wait_to_read
from rig import wait_until

LOG = """\
kernel: usb 1-1: new full-speed USB device number 7 using xhci_hcd
systemd[1]: Started Daily apt download activities.
sshd[2211]: Accepted publickey for admin from 192.0.2.14 port 50522 ssh2
CRON[2230]: (root) CMD (command -v debian-sa1 > /dev/null && debian-sa1 1 1)
kernel: EXT4-fs (sda1): mounted filesystem with ordered data mode.
dhclient[611]: DHCPACK of 192.0.2.31 from 192.0.2.1
systemd[1]: logrotate.service: Deactivated successfully.
smartd[702]: Device: /dev/sda [SAT], Temperature changed from 34 to 35
kernel: e1000e 0000:00:1f.6 eth0: NIC Link is Up 1000 Mbps Full Duplex
chronyd[655]: Selected source 192.0.2.123
systemd-logind[640]: New session 12 of user admin.
nginx[801]: 192.0.2.77 "GET /status HTTP/1.1" 200 612
""".splitlines()

# The least gain over the baseline on a serial line, as its bytes divided by ours.
FLOORS = {
    "console scroll": {"cfa835": 1.8, "cfa039a0": 25, "glk": 8, "pdscreen": 300},
    "clock digit": dict.fromkeys(glass.SIZES, 30),
    "two far corners": dict.fromkeys(glass.SIZES, 30),
    "no change": dict.fromkeys(glass.SIZES, math.inf),
    "noise": {"cfa835": 1 / 1.05, "cfa039a0": 1 / 1.03, "glk": 1 / 1.05, "pdscreen": 1 / 1.03},
}

# Raw pixels: bytes a pixel, the most in one command, and the framing of a command and of a box.
RAW = {"cfa835": (1, math.inf, 10, 0), "cfa039a0": (2, math.inf, 22, 0),
       "glk": (1 / 8, 1536, 6, 0), "pdscreen": (3, 4082, 18, 54 + 14)}
SEARCH_BYTES = 5
# The baseline's time also has the bytes of a reply and of a flush, and a wait for each command.
OTHER_BYTES = {"cfa835": (5, 5), "cfa039a0": (5, 5), "glk": (0, 0), "pdscreen": (3, 0)}
TURNAROUND = 0.001
# The slow profile's seconds for each command, and for each box: a flush, or show_pic.
SLOW = {"cfa835": (0.003, 0.008), "cfa039a0": (0.010, 0.016), "glk": (0.003, 0),
        "pdscreen": (0.001, 0.010)}


@dataclass
class Cost:
    steps: int = 0
    bytes: int = 0
    commands: int = 0
    seconds: float = 0
    busy: float = 0
    # Questions for a late FBSCAB, which are among the bytes.
    searches: int = 0
    baseline_bytes: int = 0
    baseline_commands: int = 0
    boxes: int = 0

    def set_baseline(self, model, boxes, pixels):
        per_pixel, most, per_command, per_box = RAW[model]
        raw = per_pixel * pixels
        self.boxes = boxes
        self.baseline_commands = max(boxes, math.ceil(raw / most))
        self.baseline_bytes = round(raw + self.baseline_commands * per_command + boxes * per_box)

    def baseline_seconds(self, model, rate, profile):
        """The rate is in bytes a second."""
        counts = self.baseline_commands, self.boxes
        work = np.dot(counts, SLOW[model]) if profile == "slow" else 0
        return ((self.baseline_bytes + np.dot(counts, OTHER_BYTES[model])) / rate +
                self.baseline_commands * TURNAROUND + work)

    @property
    def gain(self):
        return self.baseline_bytes / self.bytes if self.bytes else math.inf


@contextlib.contextmanager
def counted(display, steps):
    """What reaches the module, from whatever program."""
    cost = Cost(steps)
    display.sim.command("clear counters")
    yield cost
    status = display.sim.status()
    cost.bytes, cost.commands = status["counters"]["bytes_in"], status["counters"]["commands"]
    cost.seconds, cost.busy = status["link"]["elapsed_us"] / 1e6, status["link"]["busy_us"] / 1e6
    cost.searches = status["commands"].get("37/0", 0)


@contextlib.contextmanager
def measured(display, steps):
    """The baseline sends the merged damage box of each of the same commits, uncompressed."""
    quiet(display)
    with counted(display, steps) as cost:
        before = glass.counters(display)
        yield cost
        quiet(display)
    after = glass.counters(display)
    cost.set_baseline(display.model, *(after[name] - before[name]
                                       for name in ("commits", "damaged_pixels")))


def quiet(display):
    """Wait until the driver has drawn all that was committed: a frame comes after all that."""
    before = glass.counters(display)["frames"]
    display.write("invert", 0)
    wait_until(lambda: glass.counters(display)["frames"] > before, "the driver to catch up", 600)
    wait_until(lambda: display.read("drawing") == "0", "the exact picture", 600)


def prepare(display):
    display.write("refresh_seconds", 0)
    return display


def start_weston(display):
    """With the settings in /tmp/weston.ini."""
    display.guest.sh("rm -f /run/user/0/bench*")
    return display.guest.start([
        "weston", "--config=/tmp/weston.ini", "--backend=drm-backend.so", "--use-pixman",
        "--continue-without-input", f"--seat=seat-{display.model}-{display.read('serial')}",
        "--socket=bench"])


def wrapped(console, count):
    """The rows that the log takes on this console, without end."""
    rows = []
    while len(rows) < count:
        for line in LOG:
            line = f"Dec 20 06:{len(rows) // 60:02}:{len(rows) * 7 % 60:02} {line}"
            rows += [line[at:at + console.columns] for at in range(0, len(line), console.columns)]
    return rows[:count]


def console_scroll(display, steps):
    console = glass.Console(display)
    # The first scroll on a GLK also finds out how the module scrolls.
    start = console.rows + 2
    rows = wrapped(console, start + steps)
    console.write("\r\n".join(rows[:console.rows]))

    def scroll(first, end):
        for count in range(first, end):
            console.write("\r\n" + rows[count])
            console.wait_for(rows[count + 1 - console.rows:count + 1])

    console.wait_for(rows[:console.rows])
    scroll(console.rows, start)
    with measured(display, steps) as cost:
        scroll(start, start + steps)
    return cost


def line_scroll(display, sheet, height, steps):
    """A program scrolls through a long picture of lines. The first scroll may cost a frame."""
    rows = glass.size(display)[1] // height * height
    pictures = [glass.blank(display) for _ in range(steps + 2)]
    for n, picture in enumerate(pictures):
        picture[:rows] = sheet[n * height:n * height + rows]
    return flips(display, pictures, 2)


class Terminal:
    """smartlcdctl term on a CFA835, showing its standard input in the default font."""

    columns, rows = 48, 8

    def __init__(self, display, *options):
        self.display = glass.without_console(display)
        self.process = display.guest.start(["smartlcdctl", "term", *options], stdin=True)

    def show(self, text, last):
        self.process.write(text)
        wait_to_read(self.display, last)

    def scroll(self, steps):
        lines = [f"{n:03} {row[:self.columns - 4]}"
                 for n, row in enumerate(wrapped(self, self.rows + steps))]
        self.show("".join(f"{line}\n" for line in lines[:self.rows]), lines[self.rows - 1])
        with counted(self.display, steps) as cost:
            for line in lines[self.rows:]:
                self.show(f"{line}\n", line)
        cost.baseline_bytes = steps * (math.prod(glass.size(self.display)) + RAW["cfa835"][2])
        return cost


def typing(display, steps):
    console = glass.Console(display)
    console.wait_for([])
    text = (LOG[2].replace(" ", "_") * 2)[:steps]
    with measured(display, steps) as cost:
        for count, character in enumerate(text, 1):
            console.write(character)
            console.wait_for([text[:count]])
    return cost


def flips(display, pictures, scene=1):
    """The first pictures only set the scene."""
    def show(some):
        for picture in some:
            painter.flip(picture)
            glass.wait_for(display, picture)

    painter = glass.Painter(glass.without_console(display), display.card)
    show(pictures[:scene])
    with measured(display, len(pictures) - scene) as cost:
        show(pictures[scene:])
    painter.process.stop()
    return cost


def with_digits(display, steps, places):
    """A busy screen with seven-segment digits of 8x14 pixels that count."""
    segments = [(0, 0, 8, 2), (6, 0, 2, 8), (6, 6, 2, 8), (0, 12, 8, 2), (0, 6, 2, 8), (0, 0, 2, 8),
                (0, 6, 8, 2)]
    scene = glass.patches(display, 1, glass.blank(display) + 0x203040, count=60)
    pictures = []
    for step in range(steps + 1):
        lit = b"\x3f\x06\x5b\x4f\x66\x6d\x7d\x07\x7f\x6f"[step % 10]
        pictures.append(scene.copy())
        for left, top in places:
            digit = pictures[-1][top:, left:][:14, :8]
            digit[:] = 0
            for bit, (x, y, width, height) in enumerate(segments):
                digit[y:y + height, x:x + width] |= 0xffffff * (lit >> bit & 1)
    return pictures


def clock_digit(display, steps):
    return flips(display, with_digits(display, steps, [(117, 29)]))


def two_far_corners(display, steps):
    return flips(display, with_digits(display, steps, [(0, 0), (-8, -14)]))


def no_change(display, steps):
    cost = flips(display, [glass.patches(display, 1)] * (steps + 1))
    cost.bytes -= SEARCH_BYTES * cost.searches
    return cost


def noise(display, steps):
    return flips(display, [glass.blank(display)] + [glass.noise(display, n) for n in range(steps)])


GUARDED = {"console scroll": console_scroll, "clock digit": clock_digit,
           "two far corners": two_far_corners, "no change": no_change, "noise": noise}
