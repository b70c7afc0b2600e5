# SPDX-License-Identifier: GPL-2.0-only
"""sway, cage and GStreamer's kmssink, which find their card through libdrm."""

from pathlib import Path

import pytest

import glass
from desktop_tools import EXAMPLES, STARTUP, Picture, etc, identity, set_role  # noqa: F401
from rig import wait_until
from rig.kernel import cached

pytestmark = pytest.mark.usefixtures("etc")

CLIENT = Path(__file__).with_name("wayland_picture.py")
PLUGINS = "usr/lib/x86_64-linux-gnu/gstreamer-1.0"


def client_command(shared, picture):
    (shared / "picture").write_bytes(picture.xrgb())
    (shared / "client.py").write_bytes(CLIENT.read_bytes())
    return (f"/usr/bin/python3 -S {shared}/client.py $XDG_RUNTIME_DIR/$WAYLAND_DISPLAY "
            f"{shared}/picture {picture.width} {picture.height}")


def tap(display, x, y):
    display.sim.command("touch", 0, "down", x, y)
    display.sim.command("touch", 0, "up")


def test_sway_on_the_desktops_seat(guest, plug, shared):
    display = plug("cfa039a0")
    set_role(display, "desktop")
    picture = Picture(display)
    (shared / "config").write_text(
        f"default_border none\nexec {client_command(shared, picture)}\n")
    guest.start("SEATD_VTBOUND=0 exec seatd -u nobody")
    wait_until(lambda: guest.exists("/run/seatd.sock"), "seatd")
    sway = guest.start("install -d -m 700 -o nobody /run/sway && XDG_RUNTIME_DIR=/run/sway "
                       "exec setpriv --reuid=nobody --regid=nogroup --groups=video "
                       f"sway -c {shared}/config")
    picture.wait_shown(sway)
    tap(display, 400, 100)
    assert sway.wait_for(r"touch (\d+) (\d+)\n").groups() == ("400", "100")
    sway.stop()


@pytest.mark.vga
def test_cage_as_a_kiosk_has_its_own_display_alone(guest, plug, shared):
    other, display = plug("cfa039a0"), plug("cfa039a0")
    set_role(other, "desktop")
    picture = Picture(display)
    cage = guest.start([EXAMPLES / "kiosk", identity(display), "nobody", "cage", "--", "sh", "-c",
                        client_command(shared, picture)])
    picture.wait_shown(cage)

    other.replug()
    guest.qmp("send-key", keys=[{"type": "qcode", "data": "shift"}])
    other.sim.key("down")
    tap(other, 10, 10)
    display.sim.key("left")
    cage.wait_for("key 105\n")
    tap(display, 400, 100)
    cage.wait_for("touch 400 100\n")
    assert cage.stdout == "key 105\ntouch 400 100\n"
    assert not any(other.sim.glass().data)
    cage.stop()


@pytest.mark.parametrize("margin", [0, 10])
def test_kmssink(guest, plug, shared, margin):
    # Only that one plug-in: its package needs a hundred others.
    plugin = cached("gstreamer1.0-plugins-bad") / PLUGINS / "libgstkms.so"
    (shared / plugin.name).write_bytes(plugin.read_bytes())
    (shared / "libgstcoreelements.so").symlink_to(f"/{PLUGINS}/libgstcoreelements.so")
    display = plug("cfa039a0")
    glass.show(display, glass.noise(display, 1))

    picture = glass.blank(display)
    video = picture[margin:128 - margin, margin:480 - margin]
    video[:] = glass.noise(display, 2)[:video.shape[0], :video.shape[1]]
    (shared / "frames").write_bytes(video.tobytes() * 100)
    player = guest.start(
        f"GST_PLUGIN_SYSTEM_PATH={shared} GST_REGISTRY=/tmp/registry gst-launch-1.0 "
        f"filesrc location={shared}/frames blocksize={video.nbytes} ! video/x-raw,format=BGRx,"
        f"width={video.shape[1]},height={video.shape[0]},framerate=1/1 ! "
        "identity sleep-time=1000000 ! kmssink driver-name=smartlcd")
    wanted = glass.crc(display, picture)
    wait_until(lambda: display.sim.glass_crc() == wanted or player.status is not None,
               "the video", timeout=STARTUP)
    assert player.status is None, player
