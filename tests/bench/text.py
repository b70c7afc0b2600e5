# SPDX-License-Identifier: GPL-2.0-only
"""What text costs: in fonts of any height, in the module's own font, and with LCDproc."""

import contextlib
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from statistics import median

import content
import lettering
import workloads
from figures import daemon, plugged, report
from rig import wait_until
from rig.display import Display
from rig.guest import Guest
from rig.kernel import cached

STEPS = 6
# The module's own characters have no brackets.
PAGES = [[f"{n}.{row} {workloads.LOG[(n + 3 * row) % 12]}"[:20].replace("[", "(").replace("]", ")")
          for row in range(4)] for n in range(STEPS + 1)]
CLOCKS = [[f"12:34:{5 + n:02}"] for n in range(STEPS + 1)]
# The bytes of a screen of each kind of text with zlib's usual level 6 and no filter.
USUAL_BYTES = {"made-up": 44613, "8x13": 32302, "9x15": 32351, "smoothed": 96014}


def fonts(guest: Guest) -> None:
    with plugged(guest, "cfa039a0", "serial") as display:
        for height in range(6, 25):
            sheet = lettering.lines(lettering.fixed_font(height), 480, height, 128 // height + 6)
            cost = workloads.line_scroll(display, sheet, height, 4)
            report(f"cfa039a0: a scroll by {height} rows", f"{cost.bytes / cost.steps:.0f} bytes",
                   cost.gain >= 20, f"{cost.gain:.1f}x (at least 20)")


def show_screens(display: Display, screens: list[list[str]],
                 show: Callable[[list[str]], None]) -> str:
    show(screens[0])
    with workloads.counted(display, STEPS) as cost:
        for screen in screens[1:]:
            show(screen)
    return f"{cost.bytes / STEPS:.0f}"


def term(display: Display, *options: str) -> None:
    def show(screen: list[str]) -> None:
        terminal.show("\033[H\033[J" + "\n".join(screen), screen[-1].strip())

    terminal = workloads.Terminal(display, *options)
    cost = terminal.scroll(24)
    name = " ".join(["term", *options])
    report(f"cfa835, {name}: a scrolled line", f"{cost.bytes / cost.steps:.0f} bytes",
           not options or cost.gain >= 30, f"{cost.gain:.1f}x" + " (at least 30)" * bool(options))
    report(f"{name}: bytes for a clock, a page of 20x4",
           ", ".join(show_screens(display, screens, show) for screens in (CLOCKS, PAGES)))
    terminal.process.stop()


def status_pages(display: Display) -> None:
    with display.guest.start("smartlcdctl status"):
        time.sleep(5)
        with workloads.counted(display, 5) as ticks:
            time.sleep(10)
        with workloads.counted(display, 2) as turns:
            for _ in range(2):
                display.sim.key("right")
                time.sleep(0.7)
    report("status: bytes for a renewal of its figures, a page",
           f"{ticks.bytes / ticks.steps:.0f}, {turns.bytes / turns.steps:.0f}")


@contextlib.contextmanager
def as_serial_port(display: Display) -> Iterator[None]:
    """udev would give the display back to this driver."""
    guest = display.guest
    interface, = guest.glob(f"{display.wire.device}/*:1.0")
    guest.load("cdc_acm")
    guest.sh("udevadm control --stop-exec-queue && rmmod smartlcd_usb && "
             f"echo {interface.split('/')[-1]} >/sys/bus/usb/drivers/cdc_acm/bind")
    try:
        yield
    finally:
        guest.sh("udevadm control --start-exec-queue")


def lcdd(display: Display) -> None:
    def show(screen: list[str]) -> None:
        for row, line in enumerate(screen):
            client.write(f"widget_set s w{row} 1 {row + 1} {{{line}}}\n")
        wait_until(lambda: all(line in shown for line, shown in
                               zip(screen, display.sim.command("text")["text"])), "LCDd's screen")

    guest, root = display.guest, cached("lcdproc")
    drivers, = root.glob("usr/lib/*/lcdproc")
    guest.put("/tmp/LCDd.conf", f"[server]\nDriverPath={drivers}/\nDriver=CFontzPacket\nUser=root\n"
              "Bind=127.0.0.1\nHeartbeat=off\nServerScreen=no\n"
              "[CFontzPacket]\nModel=635\nDevice=/dev/ttyACM0\nUSB=yes\nReboot=no\n")
    with guest.start(f"{root}/usr/sbin/LCDd -f -s 0 -c /tmp/LCDd.conf") as server, guest.start(
            ["bash", "-c", "until exec 3<>/dev/tcp/127.0.0.1/13666; do sleep 1; done 2>/dev/null; "
             "cat <&3 & cat >&3"], stdin=True) as client:
        client.write("hello\nscreen_add s\nscreen_set s -priority foreground -heartbeat off\n"
                     + "".join(f"widget_add s w{row} string\n" for row in range(4)))
        wait_until(lambda: "listen s" in client.stdout or server.status is not None, "LCDd")
        assert server.status is None, server
        report("LCDd over cdc_acm: bytes for a clock, a page of 20x4",
               ", ".join(show_screens(display, screens, show) for screens in (CLOCKS, PAGES)))
    # It speaks a CFA635's dialect, of which a CFA835 refuses some.
    display.sim.command("clear violations")


def peers(guest: Guest) -> None:
    with plugged(guest, "cfa835") as display:
        term(display)
        with daemon(guest):
            term(display, "--native-font")
        status_pages(display)
        with as_serial_port(display):
            lcdd(display)


def encode(width: int, height: int, *file: str) -> tuple[float, int, float]:
    """The milliseconds and the bytes for a new screen, and the milliseconds for a scroll."""
    words = subprocess.check_output(["build/guest/bench-encode", str(width), str(height),
                                     *file]).split()
    return int(words[1]) / 1000, int(words[2]), int(words[4]) / 1000


def encoding(guest: Guest) -> None:
    per_pixel = []
    for width, height in (400, 240), (800, 480), (1024, 960):
        screen, size, scroll = encode(width, height)
        per_pixel.append(scroll / (width * height))
        report(f"compare and encode {width}x{height}, natively",
               f"scroll {scroll:.2f} ms, all-new text {screen:.2f} ms",
               width != 800 or (scroll < 3 and screen < 10), "under 3 and 10 ms" * (width == 800))
        if width == 800:
            extra = size / USUAL_BYTES["made-up"] - 1
            report("  its bytes, against zlib's usual level", f"{extra:+.1%}", extra <= 0.05,
                   "at most +5%")
    report("scroll cost per pixel, largest to smallest frame", f"{per_pixel[2] / per_pixel[0]:.2f}",
           per_pixel[2] < 1.2 * per_pixel[0], "no more, within noise")

    for name, font in (("8x13", lettering.fixed_font(13)), ("9x15", lettering.fixed_font(15)),
                       ("smoothed", lettering.smooth_font(13))):
        with tempfile.NamedTemporaryFile() as file:
            lettering.lines(font, 800, 16, 97).astype("u1").repeat(3).tofile(file.name)
            screen, size, _ = encode(800, 480, file.name)
        report(f"all-new text at 800x480 in a real font: {name}",
               f"{screen:.2f} ms, {size / USUAL_BYTES[name] - 1:+.1%} bytes")

    times = []
    for name in content.NAMES:
        with tempfile.NamedTemporaryFile() as file:
            file.write(content.image(name, (800, 480)).tobytes())
            file.flush()
            times.append([int(us) / 1000 for us in subprocess.check_output(
                ["build/guest/bench-photograph", file.name]).split()])
    finding, jpeg, png = zip(*times)
    report("a photograph of 800x480 as JPEG, natively",
           f"{median(jpeg):.1f} ms, at most {max(jpeg):.1f}", max(jpeg) < 10, "under 10 ms")
    report("  finding it; its exact pixels", f"{median(finding):.1f} ms; {median(png):.0f} ms")
