# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdctl attach, and the ways in which it is started."""

import json
import signal

import pytest

from desktop_tools import etc, example, properties  # noqa: F401
from rig import wait_until
from rig.systemd import Systemd


@pytest.mark.parametrize("model, baud", [("cfa835", 9600), ("cfa039a0", 19200), ("glk", 76800),
                                         ("pdscreen", 921600)])
def test_finds_the_baud_rate(plug, model, baud):
    display = plug(model, "serial", baud=baud, attach="--json")
    display.attach.wait_for("\n")
    assert json.loads(display.attach.stdout) == \
        {"device": display.dev, "model": model, "tty": display.tty, "baud": baud}
    assert display.sim.counters()["nv_writes"] == 0


def test_leaves_the_port_as_it_was(guest, plug):
    display = plug("cfa835", "serial", attach=False, wait=False)
    guest.sh("rmmod smartlcd-tty")
    # An open file keeps the kernel from tidying up in the program's place.
    guest.start(f"exec <{display.tty}; stty 2400 parenb; echo open; exec sleep 1000") \
        .wait_for("open")
    before = guest.sh(["stty", "-a", "-F", display.tty])
    command = ["smartlcdctl", "attach", display.tty, "--model", "cfa835"]

    for ending in (signal.SIGTERM, signal.SIGINT):
        attach = guest.start(command)
        attach.wait_for("115200 baud")
        second = guest.run([*command, "--baud", "9600"])
        assert second.status == 8 and "in use" in second.stderr
        attach.kill(ending)
        attach.wait()
        assert (attach.status, display.find()) == (0, None)
        assert guest.sh(["stty", "-a", "-F", display.tty]) == before

    for _ in range(2):
        attach.stop(signal.SIGKILL)
        attach = guest.start(command)
        attach.wait_for("115200 baud")
    display.wire.disconnect()
    attach.wait()
    assert attach.status == 0 and "disconnected" in attach.stderr
    display.wire.connect(display.model)


def test_errors(guest, plug):
    tty = plug("cfa039a0", "serial", attach=False, wait=False).tty
    for arguments, status, text in [
            (f"{tty} --model cfa835", 3, "no cfa835 answers at 115200, 19200, 9600 baud"),
            (f"{tty} --model cfa999", 2, "unknown model"),
            (f"{tty} --model cfa835 --baud 96k", 2, "must be a number"),
            (tty, 2, "give --model"),
            ("/dev/null --model cfa835", 1, "not a serial port"),
            ("/dev/ttyNONE --model cfa835", 5, "cannot open")]:
        result = guest.run(f"smartlcdctl attach {arguments}")
        assert result.status == status and text in result.stderr, result


def test_adapter_names_a_module_without_serial_number(guest, plug, etc):  # noqa: F811
    display = plug("cfa835", "ftdi", serial="", attach=False, wait=False)
    link, = guest.glob("/dev/serial/by-id/*")
    etc(f"smartlcd/ports/{link.split('/')[-1]}.conf", "sise = 8x8\nmodel = cfa835\nbaud = 115200\n")
    attach = guest.start(["smartlcdctl", "attach", display.tty])
    display.wait_ready()
    assert ".conf:1: unknown key 'sise'" in attach.stderr
    assert guest.exists("/dev/smartlcd/by-id/cfa835-FT42")


@pytest.mark.parametrize("product, serial, wanted", [
    (0x016c, "GLK", True), (0x017b, "MINE", False), (0x0153, "TEXT", False)])
def test_matrix_orbital_asks_for_the_unit(guest, plug, etc, product, serial, wanted):  # noqa: F811
    """Only the USB identity matters here, so any simulated module will do."""
    etc("udev/rules.d/70-smartlcd-local.rules", example("70-smartlcd-local.rules", SERIAL="MINE"))
    display = plug(wait=False, load=False, usb_vid=0x1b3d, usb_pid=product, serial=serial)
    wait_until(lambda: guest.exists(f"{display.wire.device}/*/{{tty/,}}tty?*"), "the port")
    guest.settle()
    port = guest.glob(f"{display.wire.device}/*/{{tty/,}}tty?*")[0].split("/")[-1]
    found = properties(guest, port)
    assert (found.get("SYSTEMD_WANTS") == f"smartlcd-attach@{port}.service") == wanted
    assert (found.get("SMARTLCD_ATTACH") == "glk") == wanted


@pytest.mark.reboot
@pytest.mark.stock_kernel
def test_unit_under_systemd(guest, plug, etc):  # noqa: F811
    etc("smartlcd/ports/ttyS1.conf", example("ttyS1.conf"))
    etc("udev/rules.d/70-smartlcd-local.rules",
        example("70-smartlcd-local.rules", SERIAL="FT42").replace('"no"', '"cfa039a0"'))
    display = plug("cfa835", "uart", attach=False, wait=False)
    guest.sh("rmmod smartlcd-tty")
    systemctl = Systemd(guest).ctl
    systemctl("enable --now smartlcd-attach@ttyS1")
    assert display.find(), "the unit was ready before the display"
    assert "cfa835 on /dev/ttyS1 at 115200" in systemctl("show -P StatusText smartlcd-attach@ttyS1")
    systemctl("stop smartlcd-attach@ttyS1")
    assert not display.find()
    assert systemctl("show -P Result smartlcd-attach@ttyS1") == "success"

    hotplugged = plug("cfa039a0", "ftdi", attach=False)
    assert hotplugged.read("model") == "cfa039a0"
