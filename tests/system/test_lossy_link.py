# SPDX-License-Identifier: GPL-2.0-only
"""Lost bytes in a real kernel. tests/host/test_lost_bytes.py loses each byte in turn."""

import pytest

import glass
from files_tools import MEMBER, noise, on, packet
from rig import wait_until

pytest_plugins = ["files_tools"]
# What a lost byte leaves of a command breaks the datasheet's rules.
pytestmark = pytest.mark.allow_violations(".")

POWER_OFF = packet(5, [3, 11, 95])


@on("cfa835-serial", "cfa835-spi")
def test_a_packet_in_a_file_is_not_run(files):
    data = (noise(50) + POWER_OFF) * 20
    files.display.write("refresh_seconds", 0)
    path = files.file("capture.bin", data)
    path.chmod(0o644)
    files.sim.command("fault ignore 39/3 nth=2")
    files.sim.command("fault drop in nth=700")
    files.guest.run([*MEMBER, "smartlcdctl", "put", path], True)
    counters = files.sim.counters()
    assert counters["faults"] == 2 and not counters.get("host_power_offs")
    assert files.volume.content("capture.bin") == data


@pytest.mark.without_udev
@pytest.mark.parametrize("x", [152, 176])
def test_a_glk_s_drawing_without_its_second_byte(plug, x):
    """152 saves the brightness, and 176 replaces the file system."""
    display = glass.without_console(plug("glk", "serial"))
    display.write("refresh_seconds", 0)
    picture = glass.blank(display)
    glass.show(display, picture)
    picture[0:8, x:x + 8] = glass.noise(display, 1)[:8, :8]
    display.sim.command("fault drop in nth=2")
    glass.write_fb(display, picture)
    wait_until(lambda: display.sim.counters()["faults"], "the loss")
    display.write("refresh_seconds", 1)
    glass.wait_for(display, picture)
    assert display.sim.counters()["nv_writes"] == 0


@pytest.mark.without_udev
def test_arguments_of_a_glk(guest, plug):
    display = plug("glk", "serial")
    guest.run("smartlcdctl send brightness 152", True)
    status = display.sim.status()
    assert status["commands"].get("202"), "it was not locked"
    assert status["module"].items() >= {"brightness": 152, "lock": 0}.items()
    assert status["counters"]["nv_writes"] == 0

    result = guest.run("smartlcdctl send --seconds 0 pixel 87 1")
    assert result.status and "one lost byte" in result.stderr


@pytest.mark.without_udev
@pytest.mark.parametrize("bus, settings", [
    ("serial", {"firmware": "8.0"}), ("i2c-polled", {}), ("serial", {"factory_files": 0}),
    ("i2c-polled", {"firmware": "8.0", "old_i2c": 1}),
    pytest.param("serial", {"firmware": "8.0", "download": "echo"}, marks=pytest.mark.slow),
    pytest.param("i2c-polled", {"old_i2c": 1, "download": "echo"}, marks=pytest.mark.slow),
    pytest.param("i2c-polled", {"factory_files": 0}, marks=pytest.mark.slow)], ids=str)
def test_the_probe_leaves_no_mark_on_a_glk(plug, bus, settings):
    display = plug("glk", bus, wait=False, splash=True, **settings)
    display.wait_ready()
    found = display.sim.glass().data
    assert not display.sim.violations()
    display.unplug()
    display.sim.command("restart")
    assert found == display.sim.glass().data
