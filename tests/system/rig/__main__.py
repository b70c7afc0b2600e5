# SPDX-License-Identifier: GPL-2.0-only
"""Run a command, or a shell, in a guest: "make guest"."""

import argparse
import contextlib
import os
import select
import sys
import termios
import tty

from .accelerator import choose_accelerator
from .agent import Process
from .display import Display
from .guest import Guest
from .kernel import ROOT, Kernel


def relay(process: Process, keyboard: bool) -> None:
    shown = 0, 0
    while True:
        ended = process.status is not None
        data, errors = process.data, process.stderr
        sys.stdout.buffer.write(data[shown[0]:])
        sys.stdout.flush()
        sys.stderr.write(errors[shown[1]:])
        shown = len(data), len(errors)
        if ended:
            return
        if select.select([sys.stdin] if keyboard else [], [], [], 0.03)[0]:
            process.write(os.read(sys.stdin.fileno(), 4096))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernel", default="6.12")
    parser.add_argument("--vga", action="store_true")
    parser.add_argument("--plug", nargs="*", default=[], metavar="MODEL,BUS[,NAME=VALUE...]")
    parser.add_argument("--command", default="")
    args = parser.parse_args()
    if not args.command and not sys.stdin.isatty():
        parser.error("a shell needs a terminal; give a command")

    kernel = Kernel(args.kernel)
    print(choose_accelerator(kernel).remark, file=sys.stderr)
    with Guest(kernel, args.vga) as guest, contextlib.ExitStack() as stack:
        for text in args.plug:
            model, bus, *settings = text.split(",")
            display = Display(guest, model, bus, **dict(s.split("=", 1) for s in settings))
            stack.callback(display.sim.close)
            display.connect()
            print(f"{display}, control socket {display.sim.control}", file=sys.stderr)
        if not args.command:
            stack.callback(termios.tcsetattr, sys.stdin, termios.TCSADRAIN,
                           termios.tcgetattr(sys.stdin))
            tty.setraw(sys.stdin)
        command = args.command or "script -qec 'bash --norc' /dev/null"
        process = guest.start(["env", "-C", ROOT, "sh", "-c", command], stdin=not args.command)
        relay(process, not args.command)
        return process.status


if __name__ == "__main__":
    sys.exit(main())
