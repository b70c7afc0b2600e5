# SPDX-License-Identifier: GPL-2.0-only
"""Boot a guest with a simulated display, and show a console, the status screen or a program."""

import argparse
import itertools
import math
import re
import shutil
import signal
import string
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image

import lights
import terminal
from program import Program
from rig import wait_until
from rig.accelerator import choose_accelerator
from rig.agent import GuestError
from rig.display import Display
from rig.guest import Guest
from rig.kernel import BUILD, Kernel
from rig.sim import Glass, SimError


class Model(NamedTuple):
    bus: str
    settings: dict[str, Any]
    keys: dict[str, str]  # the simulator's name for each key of the terminal
    full_backlight: int = 100


SIX_KEYS = {name: name for name in ("up", "down", "left", "right", "enter", "exit")}
MODELS = {
    "cfa835": Model("usb", {"fbscabs": 1}, SIX_KEYS),
    "cfa039a0": Model("usb", {"fbscabs": 1}, SIX_KEYS),
    "glk": Model("serial", {}, dict(zip(SIX_KEYS, "DINSYE")), 255),
    "pdscreen": Model("serial", {}, {}, 10),
}

# QEMU's names for the keys of the guest's own keyboard, which has the US layout.
PUNCTUATION = ("grave_accent minus equal bracket_left bracket_right backslash semicolon "
               "apostrophe comma dot slash").split()
KEYCAPS = [*string.ascii_lowercase, *string.digits, *PUNCTUATION]
PLAIN = string.ascii_lowercase + string.digits + "`-=[]\\;',./"
SHIFTED = string.ascii_uppercase + ")!@#$%^&*(" + '~_+{}|:"<>?'
KEYBOARD = {
    **{character: [cap] for character, cap in zip(PLAIN, KEYCAPS)},
    **{character: ["shift", cap] for character, cap in zip(SHIFTED, KEYCAPS)},
    **{name: [name] for name in ("up", "down", "left", "right")},
    " ": ["spc"], "\t": ["tab"], "\x7f": ["backspace"], "\b": ["backspace"],
    "enter": ["ret"], "exit": ["esc"], "\x0c": ["ctrl", "l"], "\x18": ["ctrl", "c"],
}

SHELL = """
printf '%s\\n' 'uname -r' 'smartlcdctl list' sensors >/run/history
printf '\\033c\\033[?25hsmartlcd on Linux %s\\n' "$(uname -r | grep -o '^[0-9.]*')" >/dev/tty1
while :; do
    TERM=linux PS1='# ' HISTFILE=/run/history setsid -cw bash --norc <>/dev/tty1 >&0 2>&0
done
"""
SENSORS = "while :; do sensors -A 2>&1; printf '\\f'; sleep 1; done"
SCRIPT = ["ls /dev/dri", "sensors | grep -m2 RPM", "echo Hello, front panel"]
QUIT_KEYS = ("\x03", "\x04")
PICTURE_WIDTH = 720  # at least; enlarged by a whole factor
STATUS_SECONDS = 8  # until it has its sensors, and a little history
DRAW_SECONDS = 120  # for the user's program to start, under emulation
SETTLE_SECONDS = 2  # for a picture to cross the link
PANEL_ROWS = 7
PANEL_COLUMNS = 44


class Demo:
    def __init__(self, display: Display) -> None:
        self.display = display
        self.guest = display.guest
        self.sim = display.sim
        self.model = MODELS[display.model]
        self.size = self.sim.glass()[:2]
        self.sensors = self.guest.start(SENSORS)
        self.scale = 0  # pixels to a column if the glass is drawn in shades
        self.touching = False
        self.has_touch = bool(display.touch)
        nodes = [node for node in (display.keypad, display.touch) if node]
        self.evtest = self.guest.start("".join(f"evtest {node} & " for node in nodes) + "wait")
        wait_until(lambda: self.evtest.stdout.count("Testing") == len(nodes), "evtest")
        self.cell = None  # of the console, if that is shown
        self.program: Program | None = None

    def start_status(self) -> None:
        before = self.sim.glass_crc()
        status = self.guest.start(["smartlcdctl", "status"])
        wait_until(lambda: self.sim.glass_crc() != before or status.status, "the status screen")
        if status.status:
            raise GuestError(status.stderr)

    def start_program(self, command: str, directory: Path) -> None:
        self.sensors.stop()  # its output is not shown, and an emulated guest has no time to spare
        self.program = Program(self.guest, command, directory)

    def start_console(self) -> None:
        self.guest.sh(["smartlcdctl", "role", "console"])
        self.guest.run("modprobe -qa i8042 atkbd")  # few kernels have them as modules
        self.guest.start(SHELL)
        wait_until(lambda: self.console().endswith("#"), "the shell")
        rows, columns = self.guest.get("/dev/vcsa1")[:2]
        self.cell = self.size[0] // columns, self.size[1] // rows

    def console(self) -> str:
        return self.guest.get("/dev/vcs1").decode("latin-1").strip()

    def press(self, key: str) -> None:
        """On the display's keypad if it has that key, else on the guest's keyboard."""
        if key in self.model.keys:
            self.sim.key(self.model.keys[key])
        elif key in KEYBOARD:
            steps = [(cap, True) for cap in KEYBOARD[key]] + [(c, False) for c in KEYBOARD[key]]
            self.guest.qmp("input-send-event", events=[
                {"type": "key", "data": {"down": down, "key": {"type": "qcode", "data": cap}}}
                for cap, down in steps])
            time.sleep(0.02)  # the keyboard controller queues only 16 bytes

    def click(self, column: int, row: int, down: bool) -> None:
        """Touch the pixel under a cell of the terminal, counted from the glass's corner."""
        x, y = (column * self.scale, 2 * row * self.scale) if self.scale else \
            ((column - 1) * terminal.DOTS_ACROSS, (row - 1) * terminal.DOTS_DOWN)
        was_touching = self.touching
        self.touching = down and 0 <= x < self.size[0] and 0 <= y < self.size[1]
        if self.touching:
            self.sim.command("touch 0", "move" if was_touching else "down", x, y)
        elif was_touching:
            self.sim.command("touch 0 up")

    def vary_temperature(self) -> None:
        if self.model.settings.get("fbscabs"):
            self.sim.command("temp", 0, 0, round(35 + 5 * math.sin(time.monotonic() / 10), 1))

    def readings(self) -> list[str]:
        """The last whole output of sensors, with the lines that have no value last."""
        runs = self.sensors.stdout.rsplit("\f", 2)
        lines = runs[-2].splitlines() if len(runs) > 1 else ["reading..."]
        return sorted(filter(None, lines), key=lambda line: "N/A" in line)

    def events(self) -> list[str]:
        actions = {"0": "released", "1": "pressed", "2": "repeated"}
        return [f"{name} {actions[value]}" for name, value in
                re.findall(r"\(EV_KEY\), code \d+ \((\w+)\), value (\d)", self.evtest.stdout)]

    def lights(self, coloured: bool) -> str:
        return lights.describe(self.sim.module(), self.model.full_backlight, coloured)

    def panels(self, rows: int) -> list[str]:
        if self.program:
            return self.program.lines()[-rows:]
        left = ["$ sensors", *self.readings()[:rows - 1]]
        right = ["$ evtest", *self.events()[-(rows - 1):]]
        return [f"{a:{PANEL_COLUMNS}.{PANEL_COLUMNS - 1}}{b}".rstrip()
                for a, b in itertools.zip_longest(left, right, fillvalue="")]

    def glass(self, columns: int, rows: int) -> list[str]:
        """In the panel's own shades where there is room. A program's picture shrinks to fit."""
        width, height = self.size
        scale = math.ceil(max(width / columns, height / (2 * max(rows, 1))))
        self.scale = scale if scale == 1 or self.program else 0
        if self.scale:
            return self.sim.command("view", math.ceil(width / scale))["text"].splitlines()
        return terminal.braille(self.sim.glass(), columns, rows)

    def fit_console(self, columns: int, rows: int) -> str:
        """Keep the console within the part of the glass that is shown; return a hint."""
        if self.program:
            return ""
        width = min(self.size[0], (columns - 2) * terminal.DOTS_ACROSS)
        height = min(self.size[1], (rows - 2) * terminal.DOTS_DOWN)
        if self.cell:
            self.guest.run(["stty", "-F", "/dev/tty1", "cols", max(width // self.cell[0], 8),
                            "rows", max(height // self.cell[1], 2)])
        if (width, height) == self.size:
            return ""
        return (f"; enlarge to {self.size[0] // terminal.DOTS_ACROSS + 2}x"
                f"{self.size[1] // terminal.DOTS_DOWN + PANEL_ROWS + 5} to see all of it")


def interact(demo: Demo, path: Path) -> None:
    keys = "Arrows, Enter, Esc: keypad. " if demo.model.keys else ""
    keys += "Click: touch. " if demo.has_touch else ""
    keys += "Other keys: shell. " if demo.cell else ""
    size = picture = shown = None
    while True:
        if size != shutil.get_terminal_size():
            size = shutil.get_terminal_size()
            room = size.columns, size.lines - PANEL_ROWS - 3
            hint = demo.fit_console(*room)
        if picture != (now := (demo.sim.glass_crc(), size)):
            picture, glass = now, demo.glass(*room)
            if demo.scale > 1:
                demo.sim.save_png(path)
                hint = f", at 1:{demo.scale}; every pixel is in {path}"
        lines = [f"Simulated {demo.display.model} on {demo.display.bus}{hint}", *glass,
                 demo.lights(coloured=True), f"{keys}Ctrl-C quits.",
                 *demo.panels(max(size.lines - len(glass) - 3, 2))]
        if shown != (lines, size):
            shown = lines, size
            terminal.show(lines[:size.lines])
        demo.vary_temperature()
        for key in terminal.read_keys(0.1):
            if key in QUIT_KEYS:
                return
            if click := terminal.CLICK.fullmatch(key):
                demo.click(int(click[1]) - 1, int(click[2]) - 2, click[3] == "M")
            else:
                demo.press(key)


def type_line(demo: Demo, line: str) -> None:
    for length, character in enumerate(line, 1):
        demo.press(character)
        wait_until(lambda: demo.console().endswith(f"# {line[:length]}".strip()), "the echo")
    demo.press("enter")
    wait_until(lambda: demo.console().endswith("#"), f"the end of '{line}'")


def snapshot(demo: Demo, path: Path) -> Glass:
    demo.sim.save_png(path)
    return demo.sim.glass()


def play_program(demo: Demo, blank: int, path: Path) -> Glass:
    """Once it has drawn, it gets a key and a touch, and some time to answer them.

    Returns its last picture, which is also saved, since the glass may go blank when it ends.
    """
    process = demo.program.process
    last = snapshot(demo, path)

    def watch(seconds: float, is_done: Callable[[], bool] = lambda: False) -> bool:
        nonlocal last
        deadline = time.monotonic() + seconds
        while not is_done() and time.monotonic() < deadline:
            time.sleep(0.05)
            if demo.sim.glass_crc() not in (blank, last.crc32):
                last = snapshot(demo, path)
        return is_done()

    if not watch(DRAW_SECONDS, lambda: last.crc32 != blank or process.status is not None):
        raise GuestError(f"nothing was drawn in {DRAW_SECONDS} seconds\n{process.output}")
    watch(SETTLE_SECONDS)
    if demo.model.keys:
        demo.press("right")
    for down in (True, False) if demo.has_touch else ():
        demo.click(10, 10, down)
        watch(0.1)
    watch(STATUS_SECONDS, lambda: process.status is not None)
    watch(SETTLE_SECONDS)
    return last


def play_console(demo: Demo) -> None:
    for key in ("left", "right") if demo.model.keys else ():
        demo.press(key)
        wait_until(lambda: f"KEY_{key.upper()} released" in demo.events(), f"the {key} key")
    for down, action in ((True, "pressed"), (False, "released")) if demo.has_touch else ():
        demo.click(10, 10, down)
        wait_until(lambda: f"BTN_TOUCH {action}" in demo.events(), "the touch")
    before = demo.sim.glass_crc()
    for line in SCRIPT:
        if "RPM" not in line or demo.model.settings.get("fbscabs"):
            type_line(demo, line)
    demo.guest.write("/dev/tty1", "\x1b[?25l")  # a blinking cursor would never be still
    pictures = [before]

    def still() -> bool:
        pictures.append(demo.sim.glass_crc())
        return pictures[-1] != before and pictures[-12:] == [pictures[-1]] * 12

    wait_until(still, "the console's text on the glass")


def play(demo: Demo, blank: int, path: Path) -> None:
    """The demo without a terminal. It fails unless the guest sees what was done."""
    demo.vary_temperature()
    if demo.program:
        glass = play_program(demo, blank, path)
    else:
        demo.sensors.wait_for("°C" if demo.display.hwmon else "\f")
        play_console(demo) if demo.cell else time.sleep(STATUS_SECONDS)
        glass = snapshot(demo, path)
    print("\n".join([*terminal.braille(glass, *demo.size), demo.lights(coloured=False),
                     *demo.panels(20)]))
    zoom = math.ceil(PICTURE_WIDTH / demo.size[0])
    Image.open(path).resize([side * zoom for side in demo.size], Image.NEAREST).save(path)
    print(f"Saved the glass as {path}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="cfa835", choices=MODELS)
    shown = parser.add_mutually_exclusive_group()
    shown.add_argument("--show", choices=["console", "status"])
    shown.add_argument("--command", help="a shell command that draws on the display")
    parser.add_argument("--directory", type=Path, default=Path.cwd(), help="of the command")
    parser.add_argument("--kernel", default="6.12")
    parser.add_argument("--picture", type=Path, default=BUILD / "demo.png")
    args = parser.parse_args()
    model = MODELS[args.model]
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)

    kernel = Kernel(args.kernel)
    print(choose_accelerator(kernel).remark)
    print(f"Booting Linux {kernel.release} in QEMU with a simulated {args.model}...", flush=True)
    with Guest(kernel) as guest:
        display = Display(guest, args.model, model.bus, **model.settings)
        with display.sim:
            display.connect()
            demo, blank = Demo(display), display.sim.glass_crc()
            if args.command:
                demo.start_program(args.command, args.directory)
            else:
                demo.start_status() if args.show == "status" else demo.start_console()
            if sys.stdin.isatty() and sys.stdout.isatty():
                with terminal.full_screen(mouse=demo.has_touch):
                    interact(demo, args.picture)
            else:
                play(demo, blank, args.picture)
            problems = display.sim.violations() + guest.complaints()
            if demo.program and demo.program.process.status:
                problems.append(f"the command has failed:\n{demo.program.process.output[-4000:]}")
    for problem in problems:
        print(f"demo: {problem}", file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (GuestError, SimError) as error:
        sys.exit(f"demo: {error}")
    except KeyboardInterrupt:
        sys.exit("demo: interrupted")
