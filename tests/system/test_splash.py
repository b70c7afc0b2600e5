# SPDX-License-Identifier: GPL-2.0-only
"""The boot splash, screenshots, and pictures from a pipe."""

import io

import numpy as np
import pytest
from PIL import Image

import glass
from files_tools import MEMBER, OUTSIDER
from panel_tools import WIRES, make_picture, use
from rig import wait_until

COPIES = "/var/lib/smartlcd-splash"


@pytest.fixture
def copies(guest):
    guest.sh(f"rm -rf {COPIES} && systemd-tmpfiles --create smartlcd.conf")
    yield
    guest.sh(f"rm -rf {COPIES}")


@pytest.mark.parametrize("model, bus", [pytest.param(*WIRES[0], marks=pytest.mark.core),
                                        *WIRES[1:]])
def test_the_splash_stays_until_something_draws(guest, plug, model, bus):
    """There is no monitor, so fbcon takes the panel until udev tells it not to."""
    if not guest.kernel.lacks("FB_DEVICE"):
        guest.bind_console()
    guest.write("/dev/tty1", "a login prompt")
    display = plug(model, bus, wait=False, splash=True)
    splash = display.sim.glass()
    assert any(splash.data) or model == "pdscreen"  # which starts with its glass off
    display.wait_ready()

    # Looking at the card is not drawing, and neither is a setting.
    guest.sh(f"cat {display.fb or '/dev/null'} >/dev/null; true <{display.card}")
    display.write("invert", 0)
    assert "boot splash" in guest.run("smartlcdctl screenshot /tmp/shot.png", check=True).stderr
    assert glass.counters(display)["frames"] == 0 and display.sim.glass() == splash
    glass.show(display, glass.blank(display))


@pytest.mark.without_udev
@pytest.mark.parametrize("model, bus", [("cfa835", "serial"), *WIRES[1:]])
def test_splash_and_save(guest, plug, shared, copies, model, bus):
    display = glass.without_console(plug(model, bus, splash=True))
    glass.rotate(display, 180)
    picture = make_picture(display, shared / "logo.png")
    command = [*MEMBER, "smartlcdctl", "splash", shared / "logo.png"]
    guest.sh(f"chgrp smartlcd {display.dev} && chmod 660 {display.dev}")
    if model == "pdscreen":
        assert guest.run(command).status == 9
        return

    if model == "glk":
        guest.start("smartlcdd")
        wait_until(lambda: not guest.run("smartlcdctl ls").status, "the daemon")
        guest.sh(command[len(MEMBER):])
    else:
        assert "boot screen will be lost" in guest.run("smartlcdctl set --yes save", True).stderr
        assert guest.run(command).status == 4
        assert guest.run([*command[len(MEMBER):], "--yes"]).output == ""
        glass.show(glass.without_console(display), glass.patches(display, 2))
        assert guest.run("smartlcdctl set --yes --save atx-pulse 500", True).output == ""
        assert guest.run("smartlcdctl set --yes save", True).output == ""
    display.unplug()
    display.sim.command("restart")
    glass.wait_for(display, picture)


@pytest.mark.without_udev
def test_what_else_would_be_saved_is_told_and_needs_a_yes(guest, plug, shared, copies):
    display = plug(fbscabs=1)
    make_picture(display, shared / "logo.png")
    guest.sh("smartlcdctl set --yes atx keypad-power-off && smartlcdctl send fans 0 100 0 50 100")
    splash = f"smartlcdctl splash {shared}/logo.png"
    for command in splash, "smartlcdctl set --save live-display0 off", "smartlcdctl set save":
        result = guest.run(command)
        assert result.status == 2 and "ATX power functions: keypad-power-off" in result.stderr
        assert "FBSCAB 0: 100%, 0% (stopped), 50%, 100%" in result.stderr

    for answer, status in ("no", 1), ("yes", 0):
        assert not display.sim.module()["boot_state_saved"]
        asked = guest.start(["script", "-qec", splash, "/dev/null"], stdin=True)
        asked.wait_for("Type yes")
        asked.write(f"{answer}\n")
        assert asked.wait() == status
    assert display.sim.module()["boot_state_saved"]


@pytest.mark.without_udev
def test_a_damaged_copy_stops_the_save(guest, plug, copies):
    display = plug()
    path = f"{COPIES}/cfa835-{display.read('serial')}"
    guest.put(path, "smartlcd splash 2\n")
    result = guest.run("smartlcdctl set --yes save")
    assert result.status == 1 and path in result.stderr
    assert display.sim.counters()["nv_writes"] == 0


@pytest.mark.without_udev
@pytest.mark.parametrize("model, bus", WIRES)
def test_show_from_a_pipe_and_screenshot(guest, plug, shared, model, bus):
    display = glass.without_console(plug(model, bus))
    glass.rotate(display, 90)
    glass.without_console(display)
    picture = make_picture(display, shared / "picture.png")
    shower = guest.start(f"cat {shared}/picture.png | smartlcdctl show --ignore-keys -")
    glass.wait_for(display, picture)
    use(display)

    refused = guest.run([*OUTSIDER, "smartlcdctl", "screenshot", "-"])
    # Without udev, the node is for root alone.
    assert refused.status == 4 and "so use sudo" in refused.stderr
    guest.sh(f"chmod 606 {display.dev}")
    shot = guest.run([*OUTSIDER, "smartlcdctl", "screenshot", "-"], check=True)
    assert (np.array(Image.open(io.BytesIO(shot.data)))[:, :, 0] == picture & 255).all()

    display.write("invert", 1)
    guest.sh(f"smartlcdctl screenshot {shared}/shot.png")
    assert (np.array(Image.open(shared / "shot.png"))[:, :, 1] == ~picture & 255).all()
    assert shower.status is None
