# SPDX-License-Identifier: GPL-2.0-only
"""How long something small waits on a busy link, in link time.

The link runs at a fraction of its speed, so that the emulated host counts for little.
"""

import contextlib
import os
import time
import zlib
from collections.abc import Callable, Iterator

import glass
import workloads
from figures import daemon, plugged, report, report_waits
from reset_line import open_watchdog
from rig import wait_until
from rig.display import Display
from rig.guest import Guest

SENSORS = [("cfa835", "serial", "37/4"), ("cfa039a0", "serial", "37/4"), ("cfa835", "usb", "37/4"),
           ("pdscreen", "serial", "get_temp")]
GLK_BRIGHTNESS = "153"


@contextlib.contextmanager
def with_sensor(guest: Guest, model: str, bus: str, sensor: str,
                **options: int) -> Iterator[tuple[Display, Callable[[], None], Callable[[], None]]]:
    """Gives the display, and functions that time a reading and a ping."""
    with plugged(guest, model, bus, **{"fbscabs": 1} if sensor == "37/4" else {},
                 **options) as display:
        chip = glass.without_console(display).hwmon[0]
        # This waits for its start, which is no ping: it reads the reset pin first.
        dog = guest.exists(f"{display.sysfs}/use_watchdog") and open_watchdog(display)

        def read() -> None:
            display.sim.command("mark start sensor", sensor)
            guest.read(f"{chip}/temp1_input")

        def ping() -> None:
            if dog:
                display.sim.command("mark start ping 29")
                dog.write(".")
            # Longer than a reading is cached.
            time.sleep(1.1)

        yield display, read, ping
        if dog:
            dog.write("V")
            dog.close_stdin()
            dog.wait()


def dim(display: Display, level: int) -> None:
    """A GLK has neither sensors nor a watchdog, and its backlight has their priority."""
    backlight, = display.guest.glob("/sys/class/backlight/*/brightness")
    display.sim.command("mark start backlight", GLK_BRIGHTNESS)
    display.guest.write(backlight, level)


def latency(guest: Guest) -> None:
    for model, bus, sensor in SENSORS:
        with with_sensor(guest, model, bus, sensor) as (display, read, ping):
            painter = glass.Painter(display, display.card)
            display.sim.set(pace=4)
            for step in range(8):
                painter.flip(glass.noise(display, step))
                read()
                painter.flip(glass.noise(display, 100 + step))
                ping()
            display.sim.set(pace=0)
            report_waits(display, f"{model} on {bus}, saturated", 100)
            painter.process.stop()

    for baud, pace in (115200, 4), (19200, 1):
        with plugged(guest, "glk", baud=baud, attach=f"--baud {baud}") as display:
            painter = glass.Painter(glass.without_console(display), display.card)
            display.sim.set(pace=pace)
            for step in range(8):
                painter.flip(glass.noise(display, step))
                dim(display, 100 + step)
                time.sleep(0.17)
            display.sim.set(pace=0)
            report_waits(display, f"glk at {baud} baud, saturated")
            painter.process.stop()


@contextlib.contextmanager
def uploading(display: Display, data: bytes, name: str, command: str) -> Iterator[None]:
    """The block runs while the simulator receives the file with that command."""
    guest = display.guest
    guest.put("/tmp/upload", data)
    with daemon(guest):
        display.sim.set(pace=4)
        put = guest.start(["smartlcdctl", "put", "/tmp/upload", name])
        wait_until(lambda: command in display.sim.status()["commands"], "the upload to start", 300)
        yield
        display.sim.set(pace=0)
        assert put.wait(600) == 0, put


def waits_in_upload(guest: Guest) -> None:
    for model, bus, sensor in SENSORS:
        name, command = ("0", "wrsect") if model == "pdscreen" else ("upload.bin", "39/3")
        size = {"usb": 1500000}.get(bus, 400000 if model == "pdscreen" else 40000)
        with with_sensor(guest, model, bus, sensor) as (display, read, ping):
            with uploading(display, os.urandom(size), name, command):
                for _ in range(6):
                    read()
                    ping()
                report_waits(display, f"{model} on {bus}, uploading")

    with plugged(guest, "glk") as display:
        with uploading(glass.without_console(display), os.urandom(10000), "script/1", "block"):
            # No command fits into a transfer. The level is refused for now, and sent after it.
            with contextlib.suppress(OSError):
                dim(display, 100)
            display.sim.set(pace=0)
            wait_until(lambda: display.sim.status()["marks"]["backlight"]["count"], "the light")
            # The file's 79 blocks take 1 s, and reading them back as long.
            report_waits(display, "glk at 115200 baud, uploading 10 kB", 1300)


def overtake(display: Display, pace: int) -> None:
    """A button with a label, in the corner that is drawn last, changes at uneven intervals."""
    width, height = glass.size(display)
    side = width // 6, height // 8
    box = x, y, *_ = width - side[0], height - side[1], *side
    painter = glass.Painter(display, display.card)
    display.sim.set(pace=pace)
    for step in range(16):
        picture = glass.noise(display, step)
        painter.flip(picture)
        time.sleep(pace * (0.3 + 0.009 * step))
        picture[y:, x:] = 0xffffff * (step % 2)
        picture[y + 4:y + 12, x + 2 + step:x + 32:3] ^= 0xffffff
        display.guest.put(painter.file, picture.tobytes())
        display.sim.command("watch button", *box, zlib.crc32(glass.part(display, picture, box)))
        painter.run("flip", painter.file)
        wait_until(lambda: display.sim.status()["marks"]["button"]["count"] > step, "the button")
        assert not glass.shows_part(display, picture, (0, 0, width, height)), "it was not behind"
    display.sim.set(pace=0)
    glass.wait_for(display, picture)
    painter.process.stop()


def overtaking(guest: Guest) -> None:
    for model, baud, most_ms, pace in ("pdscreen", 921600, 250, 6), ("glk", 19200, 500, 2):
        with plugged(guest, model, baud=baud, attach=f"--baud {baud}") as display:
            workloads.quiet(glass.without_console(display))
            overtake(display, pace)
            report_waits(display, f"{model} at {baud} baud, behind a photograph", most_ms)


def adapter(guest: Guest) -> None:
    with plugged(guest, "glk", "ftdi") as display:
        timer = int(guest.read("/sys/bus/usb-serial/devices/ttyUSB0/latency_timer"))
        seconds = []
        for ms in timer, 16:
            display.sim.set(latency_timer_ms=ms)
            seconds.append(workloads.noise(display, 1).seconds)
    report("glk behind ftdi_sio: a full frame; at its usual 16 ms",
           "{:.0f} ms; {:.0f} ms".format(*(1000 * s for s in seconds)), timer == 1,
           "the timer at 1 ms")
