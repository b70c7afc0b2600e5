# SPDX-License-Identifier: GPL-2.0-only
"""The link time that messages and questions take."""

import glass
import workloads
from dialog_tools import Screen
from figures import plugged, report
from rig.guest import Guest

MESSAGE = "Fan 1 has stalled: the CPU is at 95 °C"
# The words after "ask", and keys of which some turn a page or change the size of the letters.
QUESTIONS = [(["confirm", "Reboot now?"], "R"), (["menu", *map("Item {}".format, range(30))], "DR"),
             (["ip"], "UR"), (["text", "--default", "server"], "URU")]


def dialogs(guest: Guest) -> None:
    for model in "cfa835", "cfa039a0":
        with plugged(guest, model) as display:
            glass.show(glass.without_console(display), glass.noise(display, 1))
            with workloads.measured(display, 1) as cost:
                process = guest.start(["smartlcdctl", "message", MESSAGE])
                Screen(display, "message", MESSAGE).wait()
            seconds = int(guest.read(f"/proc/{process.pid}/schedstat").split()[0]) / 1e9
            process.stop()
            report(f"{model} on usb: starting a message",
                   f"{1000 * seconds:.0f} ms of an emulated processor")
            report(f"{model} on usb: a message is up", f"{1000 * cost.seconds:.0f} ms of link time",
                   0 < cost.seconds <= 0.25, "at most 250")

            times = []
            for words, keys in QUESTIONS:
                with guest.start(["smartlcdctl", "ask", *words]):
                    screen = Screen(display, *words).wait()
                    for key in keys:
                        with workloads.measured(display, 1) as cost:
                            screen.press(key).wait()
                        times.append(cost.seconds)
            report(f"{model} on usb: a key changes a question",
                   f"{1000 * max(times):.0f} ms of link time, the longest of {len(times)}",
                   0 < max(times) <= 0.1, "at most 100")
