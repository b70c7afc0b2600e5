# SPDX-License-Identifier: GPL-2.0-only
"""Who gets a USB module, and what it is called."""

import struct

import pytest

from desktop_tools import BUS, ROOT, etc, example, identity, properties, reload_udev  # noqa: F401
from rig import wait_until

EVENT = struct.Struct("16xHH4x")
EV_KEY, KEY_ENTER, KEY_MACRO5 = 1, 28, 0x294
PING_HI = r"\000\002hi\064\034"


@pytest.fixture
def unloaded(guest):
    """Neither USB driver is loaded."""
    def unload():
        if loaded := guest.glob("/sys/module/{cdc_acm,smartlcd_usb}"):
            guest.sh(["rmmod", *(path.split("/")[-1] for path in loaded)])
    unload()
    yield
    guest.stop_processes()
    guest.settle()
    unload()


def driver(display):
    found = display.guest.glob(f"{display.wire.device}/*:1.0/driver", resolve=True)
    return found[0].split("/")[-1] if found else None


def acm_binds(guest):
    return sum("USB ACM device" in line for line in guest.log())


def assert_ours(display, binds):
    display.wait_ready()
    assert driver(display) == "smartlcd-usb"
    assert not display.guest.exists("/dev/ttyACM*")
    assert acm_binds(display.guest) in binds


def assert_serial_port(display, binds):
    guest = display.guest
    wait_until(lambda: acm_binds(guest) >= binds and driver(display) == "cdc_acm", "cdc_acm")
    guest.settle()
    port = "/dev/" + guest.glob(f"{display.wire.device}/*/tty/*")[0].split("/")[-1]
    reply = guest.run(f"exec 3<>{port}; stty raw -echo <&3; printf '{PING_HI}' >&3; head -c4 <&3")
    assert reply.data == b"\x40\x02hi"
    assert (acm_binds(guest), display.find()) == (binds, None)


@pytest.mark.parametrize("order, binds", [
    ([], {0, 1}), (["cdc_acm"], {1}), (["cdc_acm", "smartlcd-usb"], {1}),
    (["smartlcd-usb", "cdc_acm"], {0})], ids=["neither", "acm-only", "acm-first", "acm-last"])
def test_driver_wins_in_any_order(guest, plug, unloaded, order, binds):
    for module in order:
        guest.load(module)
    display = plug(load=False, wait=False)
    assert_ours(display, binds)
    assert "ID_MM_DEVICE_IGNORE=1" in guest.sh(["udevadm", "info", display.wire.device])


@pytest.mark.parametrize("step", [
    "modprobe smartlcd-usb", "udevadm trigger --action=add --subsystem-match=usb"])
def test_device_present_before_installation(guest, plug, unloaded, etc, step):  # noqa: F811
    absent = [etc("modprobe.d/absent.conf", "blacklist smartlcd-usb\n"),
              etc("udev/rules.d/72-smartlcd-usb.rules", "")]
    display = plug(load=False, wait=False)
    assert_serial_port(display, binds=1)
    guest.sh(["rm", *absent])
    reload_udev(guest)
    guest.sh(step)
    assert_ours(display, {1})


def test_cfa039a0_under_any_product_id(guest, plug, unloaded):
    guest.load("cdc_acm")
    for count, product in enumerate([0x0001, 0xfffe], 1):
        display = plug("cfa039a0", wait=False, usb_pid=product, usb_product="")
        assert_ours(display, {count})
        assert display.read("model") == "cfa039a0"


def test_other_products_keep_their_port(guest, plug, unloaded):
    guest.load("cdc_acm")
    for settings in [{"usb_pid": 0x000b, "usb_product": "CFA635-USB"},
                     {"usb_pid": 0x0004, "usb_product": "CFA735-USB"},
                     {"usb_pid": 0x0005, "usb_product": "CFA835 Bootloader"}]:
        display = plug(wait=False, **settings)
        assert_serial_port(display, binds=1)
        assert display.sim.counters()["commands"] == 1
        assert properties(guest, "ttyACM0")["ID_MM_DEVICE_IGNORE"] == "1"
        display.close()
        assert not guest.complaints()
        guest.forget_log()


@pytest.mark.parametrize("first", ["cdc_acm", "smartlcd-usb"])
def test_unknown_product_is_offered_once(guest, plug, unloaded, first):
    guest.load(first)
    guest.settle()
    display = plug(wait=False, load=False, usb_pid=0x0123, usb_product="CFA999-USB",
                   version="CFA999:h1.0,f1.0")
    assert_serial_port(display, binds=2)
    guest.sh(["udevadm", "trigger", "--action=add", "--parent-match", display.wire.device])
    assert_serial_port(display, binds=2)


def test_opt_out(guest, plug, unloaded, etc):  # noqa: F811
    etc("modprobe.d/smartlcd-ignore.conf", example("smartlcd-ignore.conf", SERIAL="MINE,1-2"))
    guest.load("cdc_acm")
    assert_serial_port(plug(wait=False, serial="MINE"), binds=1)
    assert_serial_port(plug(wait=False), binds=2)
    assert driver(plug(serial="MINE2")) == "smartlcd-usb"


@pytest.mark.core
def test_links_follow_the_display(guest, plug):
    displays = [plug(model, bus) for model, bus in BUS.items()]

    def nodes():
        links = {}
        for display in displays:
            for suffix in ["dev", "card", "fb", "keypad", "touch", "watchdog"]:
                if node := getattr(display, suffix):
                    links[f"{identity(display)}-{suffix}".removesuffix("-dev")] = node
        assert links == {link.split("/")[-1]: guest.glob(link, resolve=True)[0]
                         for link in guest.glob("/dev/smartlcd/by-id/*")}
        return links

    before = nodes()
    assert any(name.endswith("-touch") for name in before)
    assert guest.sh(["stat", "-c", "%U:%G %a", displays[0].dev]) == "smartlcd:smartlcd 660"
    for display in displays:
        display.unplug()
    guest.settle()
    assert not guest.glob("/dev/smartlcd/by-id/*")
    for display in reversed(displays):
        display.replug()
    after = nodes()
    assert after.keys() == before.keys() and after != before


def test_hwdb_keeps_keys_out_of_the_terminal(guest, plug, etc):  # noqa: F811
    def follow(path, prepare=":"):
        reader = guest.start(f"exec <{path}; {prepare}; echo open >&2; exec cat")
        reader.wait_for("open")
        return reader

    def press_enter():
        """Return the key code, and what the terminal got before a keyboard's X."""
        terminal, keypad = follow("/dev/tty1", "stty raw -echo"), follow(display.keypad)
        display.sim.key("enter")
        wait_until(lambda: guest.exists("/") and len(keypad.data) >= 6 * EVENT.size, "the key")
        guest.qmp("send-key", keys=[{"type": "qcode", "data": "x"}])
        terminal.wait_for("x")
        guest.stop_processes()
        code, = {code for kind, code in EVENT.iter_unpack(keypad.data) if kind == EV_KEY}
        return code, terminal.data.partition(b"x")[0]

    display = plug()
    display.write("vt_keys", 1)
    code, typed = press_enter()
    assert code == KEY_ENTER and typed.endswith(b"\r")

    # A root of its own keeps the compiler away from the system's megabytes of names.
    source = etc("keys/etc/udev/hwdb.d/61-smartlcd-keys.hwdb",
                 (ROOT / "udev/61-smartlcd-keys.hwdb").read_text())
    guest.sh(["systemd-hwdb", "--strict", "--root", source.parents[3], "update"])
    etc("systemd/hwdb/hwdb.bin", guest.get("/etc/keys/etc/udev/hwdb.bin"))
    try:
        reload_udev(guest)
        guest.sh("udevadm trigger --settle --subsystem-match=input")
        assert press_enter() == (KEY_MACRO5, b"")
    finally:
        guest.sh("rm /etc/systemd/hwdb/hwdb.bin; stty sane </dev/tty1")
        reload_udev(guest)
