# SPDX-License-Identifier: GPL-2.0-only
"""Weston, Xorg and libinput, set up as Documentation/desktop.rst says."""

import re
from pathlib import Path

import pytest

from desktop_tools import (BUS, EXAMPLES, MODELS, STARTUP, Picture,  # noqa: F401
                           etc, example, identity, properties, set_role)
from rig import wait_until

pytestmark = pytest.mark.usefixtures("etc")

MONITOR_WIDTH = 1280


def start_xorg(guest, shared, config, *options):
    """Return the server and the name of its X display."""
    (shared / "xorg.conf").write_text(config)
    server = guest.start(["Xorg", "-displayfd", "1", "-config", shared / "xorg.conf", "-noreset",
                          "-logfile", "/tmp/Xorg.log", "-verbose", "3", "-nocursor", *options])
    server.wait_for(r"(?m)^\d+$", timeout=STARTUP)
    return server, f"DISPLAY=:{server.stdout.strip()}"


def show_with_xwud(guest, shared, display, server, name, x=0, seed=1):
    picture = Picture(display, seed)
    (shared / "picture.xwd").write_bytes(picture.xwd())
    client = guest.start(["env", name, "xwud", "-geometry", f"+{x}+0", "-in",
                          shared / "picture.xwd"])
    picture.wait_shown(server, client)
    return client


@pytest.mark.parametrize("model", [*MODELS, "pdscreen"])
def test_weston(guest, plug, shared, model):
    display = plug(model, BUS[model])
    picture = Picture(display)
    (shared / "picture").write_bytes(picture.xrgb())
    weston = guest.start(["weston", f"--config={EXAMPLES}/weston.ini",
                          f"--seat=seat-{identity(display)}", f"--socket={model}"])
    wait_until(lambda: guest.exists(f"/run/user/0/{model}") or weston.status is not None,
               "Weston", timeout=STARTUP)
    client = guest.start(["/usr/bin/python3", "-S", Path(__file__).with_name("wayland_picture.py"),
                          f"/run/user/0/{model}", shared / "picture", picture.width,
                          picture.height])
    picture.wait_shown(weston, client)
    if display.touch:
        x, y = picture.width - 80, picture.height - 28
        display.sim.command("touch", 0, "down", x, y)
        display.sim.command("touch", 0, "up")
        assert client.wait_for(r"touch (\d+) (\d+)\n").groups() == (str(x), str(y))
    weston.stop()


@pytest.mark.parametrize("model", MODELS)
def test_xorg(guest, plug, shared, model):
    display = plug(model, BUS[model])
    config = example("xorg-panel.conf", MODEL_SERIAL=identity(display))
    server, name = start_xorg(guest, shared, config, "-seat", f"seat-{identity(display)}")
    show_with_xwud(guest, shared, display, server, name)
    server.stop()


def watch_seat(guest, seat):
    return guest.start(["stdbuf", "-oL", "libinput", "debug-events", "--udev", seat])


def test_libinput_sees_two_fingers_on_the_right_seat(guest, plug):
    display = plug("cfa039a0")
    width, height = display.sim.glass()[:2]
    desktop = watch_seat(guest, "seat0")
    own = watch_seat(guest, f"seat-{identity(display)}")
    desktop.wait_for("DEVICE_ADDED")
    own.wait_for("DEVICE_ADDED.*touch")

    def touch(watcher):
        fingers = [(48, 32), (360, 96)]
        for number, (x, y) in enumerate(fingers):
            display.sim.command("touch", number, "down", x, y)
        watcher.wait_for(r"(?s)(TOUCH_DOWN.*mm\).*){2}")
        for number in range(len(fingers)):
            display.sim.command("touch", number, "up")
        watcher.wait_for(r"(?s)(TOUCH_UP.*){2}")
        seen = re.findall(r"TOUCH_DOWN\s+\S+\s+(\d) \(\d\)\s+([\d.]+)/\s*([\d.]+)", watcher.stdout)
        assert [(int(slot), round(float(x) * width / 100), round(float(y) * height / 100))
                for slot, x, y in seen] == [(slot, *at) for slot, at in enumerate(fingers)]

    touch(own)
    assert "Crystalfontz" not in desktop.stdout

    set_role(display, "desktop")
    desktop.wait_for("DEVICE_ADDED.*touch")
    own.wait_for("DEVICE_REMOVED.*touch")
    touch(desktop)
    connector, = guest.glob(f"{display.sysfs}/card*/card*-*")
    assert connector.endswith("-" + properties(guest, display.touch)["WL_OUTPUT"])

    set_role(display, "panel")
    desktop.wait_for("DEVICE_REMOVED.*touch")


@pytest.mark.vga
def test_desktop_beside_a_monitor(guest, plug, shared):
    display = plug("cfa039a0")
    panel = plug("cfa039a0")
    set_role(display, "desktop")
    path, = guest.glob(f"{display.sysfs}/device", resolve=True)
    config = example("xorg-desktop.conf", DEVICE_PATH=path)
    server, name = start_xorg(guest, shared, config, "vt1")
    viewer = show_with_xwud(guest, shared, display, server, name, x=MONITOR_WIDTH)

    assert guest.sh(f"{name} xinput list --name-only").count("CFA039A0 touch") == 1
    events = guest.start(["env", name, "stdbuf", "-oL", "xinput", "test-xi2", "--root"])

    def listening():
        guest.qmp("send-key", keys=[{"type": "qcode", "data": "shift"}])
        return guest.exists("/") and "RawKeyPress" in events.stdout

    def tap(target, x, y):
        target.sim.command("touch", 0, "down", x, y)
        target.sim.command("touch", 0, "up")

    wait_until(listening, "xinput")
    tap(panel, 10, 10)
    tap(display, 120, 64)
    moved = events.wait_for(r"(?s)\(Motion\).*?root: ([\d.]+)/([\d.]+)\n")
    assert tuple(map(float, moved.groups())) == pytest.approx((MONITOR_WIDTH + 120, 64), abs=1)
    # A click in its window ends xwud. The second time, the pointer starts on the glass.
    assert viewer.wait() == 0
    viewer = show_with_xwud(guest, shared, display, server, name, x=MONITOR_WIDTH, seed=2)
    tap(display, 400, 100)
    assert viewer.wait() == 0
    server.stop()
