# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdctl show: what reaches the glass, and what ends it."""

import random
import signal
import time

import pytest
from PIL import Image

from rig import wait_until

pytestmark = pytest.mark.without_udev
pytest_plugins = ["files_tools"]

PANEL = (244, 68)


@pytest.fixture
def picture(shared):
    """A PNG smaller than the panel, and the shades that the glass should then have."""
    shades = bytes(17 * shade for shade in random.Random(1).choices(range(16), k=100 * 40))
    image = Image.frombytes("L", (100, 40), shades)
    image.save(shared / "picture.png")
    panel = Image.new("L", PANEL)
    panel.paste(image, (72, 14))
    return shared / "picture.png", [grey >> 4 for grey in panel.tobytes()]


def shows(display, shades):
    return [grey >> 4 for grey in display.sim.glass().data] == shades


def start(guest, display, picture):
    """Return once the program is waiting, which it does in poll()."""
    path, shades = picture
    process = guest.start(f"smartlcdctl show {path}")
    wait_until(lambda: shows(display, shades), "the picture")
    wait_until(lambda: "poll" in guest.read(f"/proc/{process.pid}/wchan"), "show to wait")
    return process


def test_stays_until_interrupted(guest, plug, picture):
    _, shades = picture
    display = plug()
    process = start(guest, display, picture)
    process.kill(signal.SIGINT)
    process.wait()
    assert (process.status, process.output) == (0, "")
    wait_until(lambda: not shows(display, shades), "the picture to go")


def test_keys_and_time_end_it(guest, plug, picture):
    path, _ = picture
    display = plug()
    process = start(guest, display, picture)
    display.sim.key("enter")
    process.wait()
    assert process.status == 0

    process = guest.start(["script", "-qec", f"smartlcdctl show {path} && stty -a", "/dev/null"],
                          stdin=True)
    process.wait_for("Press a key")
    process.write("q")
    process.wait()
    assert process.status == 0 and {"icanon", "echo"} <= set(process.stdout.split())

    began = time.monotonic()
    guest.sh(f"smartlcdctl show --seconds 1 {path}")
    assert time.monotonic() - began >= 1


def test_a_press_that_evdev_has_dropped_still_ends_it(guest, plug, picture):
    """The repeats of a held key overflow the queue of a stopped program, and the press is lost."""
    display = plug()
    process = start(guest, display, picture)
    process.kill(signal.SIGSTOP)
    display.sim.key("enter", "down")
    # The grab lets nobody count them, but the guest's own clock makes 30 a second.
    guest.sh("sleep 5")
    process.kill(signal.SIGCONT)
    process.wait()
    assert process.status == 0


def test_failures(guest, plug, picture, shared):
    path, _ = picture
    display = plug()
    (shared / "cut.png").write_bytes(path.read_bytes()[:500])
    result = guest.run(f"smartlcdctl show {shared}/cut.png")
    assert result.status == 1 and "cut.png: the file is cut short" in result.stderr

    result = guest.run("yes | smartlcdctl show -")
    assert result.status == 1 and "is not a picture" in result.stderr

    result = guest.run("setpriv --reuid=65534 --regid=65534 --clear-groups "
                       f"smartlcdctl show {path}")
    assert result.status == 4 and f"cannot open {display.card}" in result.stderr

    process = start(guest, display, picture)
    display.unplug()
    process.wait()
    assert process.status == 3 and "was unplugged" in process.stderr


@pytest.mark.without_udev(False)
def test_without_the_converter_show_names_it_and_put_still_warns(files, picture):
    path, _ = picture
    alone = files.local / "smartlcdctl"
    files.guest.sh(f"cp $(command -v smartlcdctl) {alone}")
    for command in "show", "splash", "put --convert":
        result = files.guest.run(f"{alone} {command} {path}")
        assert result.status == 1 and "install the package smartlcd-convert" in result.stderr
    assert "8-bit grey BMP" in files.guest.run(f"{alone} put {path}", check=True).stderr
    assert files.volume.content(path.name) == path.read_bytes()
