# SPDX-License-Identifier: GPL-2.0-only
"""Pictures through fbcon, fbdev and DRM."""

import re
import signal
import zlib

import numpy as np
import pytest

import glass
from glass import Console, Painter, without_console
from rig import wait_until

pytestmark = pytest.mark.without_udev

MODELS = [("cfa835", "usb"), ("cfa039a0", "usb"), ("glk", "serial"), ("pdscreen", "serial")]
every_model = pytest.mark.parametrize("model, bus", MODELS)


@every_model
@pytest.mark.core
def test_console_text_scrolls_on_the_glass(plug, model, bus):
    console = Console(plug(model, bus))
    console.write("Hello, glass")
    console.wait_for(["Hello, glass"])

    lines = [f"line {n}: " + "scrolling along"[:n % 16] for n in range(console.rows + 9)]
    for line in lines:
        console.write("\r\n" + line)
    console.wait_for(lines[-console.rows:])


@pytest.mark.parametrize("model, bus, settings", [
    ("cfa835", "usb", {"rle_escape": 3}),
    ("cfa835", "usb", {"rle_escape": 4, "image_ack": "before", "gamma": 1, "typos": 1}),
    ("cfa835", "usb", {"rle_escape": "none", "greys": 32}),
    ("cfa039a0", "usb", {"z_ties": "older", "typos": 1}),
    ("glk", "serial", {"drain_percent": 0, "pause_drains": 0}),
    ("glk", "i2c-polled", {"firmware": "8.0", "old_i2c": 1}),
    ("pdscreen", "serial", {}),
    ("pdscreen", "i2c-polled", {"show_pic_answers": 1}),
], ids=str)
def test_frames_arrive_pixel_for_pixel(plug, model, bus, settings):
    display = without_console(plug(model, bus, **settings))
    picture = glass.busy(display, 1)
    glass.show(display, picture)

    last = {}
    for seed, device in enumerate([display.fb, display.card]):
        painter = Painter(display, device)
        for picture in glass.patches(display, seed), glass.busy(display, seed + 2):
            for step in range(2):
                painter.flip(picture)
                glass.wait_for(display, picture)
                last[device] = picture
                picture = glass.patches(display, 10 * seed + step, picture)
        painter.process.stop()

    # The frame buffer comes back when the DRM client leaves.
    glass.wait_for(display, last[display.fb])
    before = display.sim.counters()["bytes_in"]
    glass.show(display, glass.blank(display) + 0x808080)
    sent = display.sim.counters()["bytes_in"] - before
    # On USB, a busy host can make a CFA039A0's raw pixels quicker than a PNG.
    assert model == "cfa039a0" or (sent > picture.size) == (settings.get("rle_escape") == "none")
    assert not display.sim.counters().get("text_bytes")
    assert display.sim.counters()["nv_writes"] == display.sim.counters()["restarts"] == 0


@every_model
def test_only_changes_are_sent_and_only_whole_frames_seen(plug, model, bus):
    display = without_console(plug(model, bus))
    painter = Painter(display, display.card)
    first = glass.busy(display, 1)
    display.write("refresh_seconds", 0)
    painter.flip(first)
    glass.wait_for(display, first)
    wait_until(lambda: display.read("drawing") == "0", "the end of the first picture's bytes")

    display.sim.command("pictures start")
    before = display.sim.counters()["bytes_in"]
    second = first.copy()
    second[:3, :3] ^= 0xffffff
    second[-3:, -3:] ^= 0xffffff
    painter.flip(first)
    painter.flip(second)
    glass.wait_for(display, second)
    # On a fast link, a host that is busy makes one large image the quicker way.
    assert bus == "usb" or display.sim.counters()["bytes_in"] - before < 300

    # The other families have no back buffer.
    if model.startswith("cfa"):
        frames = [first, second, glass.noise(display, 2), glass.patches(display, 3), first]
        for picture in frames[2:]:
            painter.flip(picture)
        glass.wait_for(display, first)
        assert set(display.sim.pictures()) <= {glass.crc(display, picture) for picture in frames}


def test_damage_and_rgb565(plug):
    display = without_console(plug("cfa039a0", "usb"))
    painter = Painter(display, display.card, "rgb565")
    source = glass.noise(display, 1).astype("<u2")
    shown = np.zeros_like(source)
    shown[10:30, 100:150] = source[10:30, 100:150]
    painter.dirty(source, 100, 10, 50, 20)
    wait_until(lambda: display.sim.glass_crc() == zlib.crc32(shown.tobytes()), "the damaged box")


@pytest.mark.parametrize("model, bus, mode, millimetres", [
    ("cfa835", "usb", "244x68", "79x24"), ("cfa039a0", "usb", "480x128", "95x25"),
    ("glk", "i2c-polled", "240x128", "108x58")])
@pytest.mark.core
def test_modetest_flips_pages(guest, plug, model, bus, mode, millimetres):
    display = without_console(plug(model, bus))
    listing = guest.sh("modetest -M smartlcd -c")
    connector = re.search(rf"^(\d+)\s+\d+\s+connected\s+\S+\s+{millimetres}\s", listing, re.M)[1]

    display.sim.command("pictures start")
    modetest = guest.start(f"modetest -M smartlcd -v -s {connector}:{mode}", stdin=True)
    modetest.wait_for(r"freq: \d")
    wait_until(lambda: len(display.sim.pictures()) > 4, "the glass to change several times")
    modetest.write("\n")
    assert modetest.wait() == 0
    assert len(set(display.sim.pictures())) >= 2


@pytest.mark.allow_log("does not answer")
def test_a_commit_does_not_wait_for_the_link(plug):
    display = without_console(plug("cfa835", "usb"))
    painter = Painter(display, display.card)
    drawn = glass.counters(display)["frames"]
    display.sim.process.send_signal(signal.SIGSTOP)
    try:
        for seed in range(20):
            painter.flip(glass.noise(display, seed))
        assert glass.counters(display)["frames"] <= drawn + 2
    finally:
        display.sim.process.send_signal(signal.SIGCONT)
    glass.wait_for(display, glass.noise(display, 19))
    assert glass.counters(display)["frames_dropped"] >= 17


@every_model
def test_blanking_and_invert(guest, plug, model, bus):
    display = without_console(plug(model, bus))
    picture = glass.patches(display, 1)
    glass.show(display, picture)
    lit = display.sim.module()["backlight"]
    assert lit

    blank = f"/sys/class/graphics/{display.fb[5:]}/blank"
    guest.write(blank, 4)
    glass.wait_for(display, glass.blank(display))
    assert not display.sim.module()["backlight"]
    guest.write(blank, 0)
    glass.wait_for(display, picture)
    wait_until(lambda: display.sim.module()["backlight"] == lit, "the backlight")

    display.write("invert", 1)
    glass.wait_for(display, picture, invert=True)
    assert display.read("invert") == "1"

    painter = Painter(display, display.card)
    painter.flip(picture)
    painter.run("power", 0)
    glass.wait_for(display, glass.blank(display))
    painter.run("power", 1)
    glass.wait_for(display, picture, invert=True)


def test_contrast_and_bad_values(plug):
    display = plug("cfa835", "usb")
    assert display.read("contrast") == "127"
    display.write("contrast", 150)
    assert display.sim.module()["contrast"] == 150
    for attribute, value in [("contrast", 256), ("contrast", -1), ("contrast", "dark"),
                             ("invert", "maybe"), ("quirks", "no-such"), ("refresh_seconds", -1)]:
        with pytest.raises(OSError, match="Invalid argument"):
            display.write(attribute, value)
    assert display.read("contrast") == "150"


@pytest.mark.slow
@pytest.mark.endurance
def test_cfa039a0_is_exact_after_10000_updates(guest, plug):
    display = without_console(plug("cfa039a0", "usb", profile="instant"))
    painter = Painter(display, display.card, "rgb565")
    for seed in range(10):
        painter.run("scribble", seed, 1000, f"/sys/kernel/debug/smartlcd/{display.name}",
                    painter.file, timeout=600)
        wanted = zlib.crc32(guest.get(painter.file))
        wait_until(lambda: display.sim.glass_crc() == wanted, "the picture")

    status = display.sim.status()
    assert status["counters"]["flushes"] > 9000
    assert status["counters"]["errors"] == 0
    assert status["module"]["peak_memory"] <= 16 * 480 * 128 * 2
