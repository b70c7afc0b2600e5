# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdctl serial-port: Debian's LCDd, and clients that send packets of their own."""

import random
import re
import signal
import struct
import termios

import pytest

import glass
import manual
from cooling import check_sensors
from files_tools import packet
from inputs import check_keys
from rig import wait_until
from rig.systemd import Systemd

# Not in /tmp itself, where root may not follow another user's link.
DIRECTORY = "/tmp/port"
LINK = f"{DIRECTORY}/lcd"
NOBODY = "setpriv --reuid=65534 --regid=65534 --clear-groups"
MEMBER = "setpriv --reuid=65534 --regid=smartlcd --clear-groups"
RESET_HOST = [12, 28, 97]
REPLY, ERROR, KEY = 0x40, 0xC0, 0x80


def offer(guest, options="", user=""):
    port = guest.start(f"{user} smartlcdctl serial-port {options} {LINK}")
    port.wait_for(f"^{LINK}: /dev/pts/")
    return port


@pytest.fixture(autouse=True)
def directory(guest):
    guest.sh(f"rm -rf {DIRECTORY} && mkdir -m 777 {DIRECTORY}")


class Client:
    """Holds the port open until stop()."""

    def __init__(self, guest, user=""):
        self.process = guest.start(
            f"exec {user} sh -c 'exec 3<>{LINK}; cat <&3 & exec cat >&3'", stdin=True)
        self.seen = 0
        self.ping()

    def receive(self):
        def whole():
            data = self.process.data[self.seen:]
            return len(data) >= 4 and len(data) >= 4 + data[1] and data[:4 + data[1]]
        found = wait_until(whole, f"a packet for {self.process!r}")
        assert found == packet(found[0], found[2:-2])
        self.seen += len(found)
        return found[0], found[2:-2]

    def ask(self, kind, data=b"", stream=b""):
        self.process.write(packet(kind, data) + stream)
        return self.receive()

    def ping(self):
        assert self.ask(0, b"\r\n\x03\x11\x13") == (REPLY, b"\r\n\x03\x11\x13")

    def stop(self):
        self.process.stop()


def text(display):
    return "\n".join(display.sim.command("text")["text"])


def wait_for_text(display, words):
    wait_until(lambda: words in text(display), f"{words!r} on the glass")


@pytest.mark.parametrize("model", ["cfa835", "cfa039a0"])
def test_lcdd(guest, plug, model):
    display = plug(model, fbscabs=1)
    picture = glass.patches(display, 1)
    glass.show(display, picture)
    port = offer(guest, user=MEMBER)

    _, changes, *_ = manual.blocks("lcdproc", "LCDproc")
    program = manual.lcdd(guest, [re.sub("^Device=.*", f"Device={LINK}", line) for line in changes])
    lcdd = guest.start(f"{program} -f")
    wait_until(lambda: lcdd.status is not None or "command 5 was refused" in port.stderr)
    assert lcdd.status is None, lcdd
    wait_for_text(display, "LCDproc Server")

    client = guest.start(["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/13666; cat <&3 & cat >&3"],
                         stdin=True)
    client.write("hello\nclient_add_key Down\nscreen_add s\n"
                 "screen_set s -priority foreground\nwidget_add s w string\n"
                 "widget_set s w 1 2 {shared port}\n")
    wait_for_text(display, "shared port")
    assert display.sim.glass_crc() != glass.crc(display, picture)
    display.sim.key("down")
    client.wait_for("^key Down")
    check_sensors(display)
    display.sim.key("exit")
    wait_for_text(display, "LCDproc Menu")

    lcdd.stop()
    glass.wait_for(display, picture)
    assert len(port.stderr.splitlines()) == 1
    counters = display.sim.counters()
    assert (counters["restarts"], counters["nv_writes"]) == (0, 0)
    assert port.stop() == 0 and not guest.glob(LINK)


@pytest.mark.parametrize("model, bus", [("cfa835", "serial"), ("cfa039a0", "usb")])
def test_a_text_screen_outlasts_the_module(guest, plug, model, bus):
    """Like LCDd, this client sends each thing once. The display comes late."""
    glyph = bytes(range(1, 9))
    offer(guest, "--wait")
    client = guest.start(f"exec 3<>{LINK}; cat <&3 & exec cat >&3", stdin=True)
    client.write(packet(6) + packet(13, [153]) + packet(9, b"\2" + glyph) +
                 packet(31, b"\0\0Firewall is up") + packet(31, b"\0\1Load 0.10"))
    display = plug(model, bus)

    def is_whole(load):
        wait_for_text(display, f"Load {load}")
        wait_for_text(display, "Firewall is up")
        if model == "cfa835":
            wait_until(lambda: display.sim.module()["contrast"] == 153, "the contrast")
            assert glyph.hex() in guest.sh("smartlcdctl send character-get 2").replace(":", "")

    is_whole("0.10")
    display.sim.command("restart", *["silent"] * (bus != "usb"))
    display.wait_ready()
    client.write(packet(31, b"\7\x0125"))
    is_whole("0.25")
    display.unplug()
    display.sim.command("restart")
    client.write(packet(31, b"\7\x0150"))
    display.replug()
    is_whole("0.50")


@pytest.mark.parametrize("model", ["cfa835", "cfa039a0"])
def test_a_goodbye_stays_until_something_draws(guest, plug, model):
    display = plug(model)
    offer(guest)
    client = Client(guest)
    assert client.ask(31, b"\0\0Safe to power off") == (REPLY | 31, b"")
    frames = glass.counters(display)["frames"]
    resets = display.sim.status()["commands"]["23"]
    client.stop()
    wait_until(lambda: display.sim.status()["commands"]["23"] > resets, "the end of the claim")
    assert "native" in guest.run("smartlcdctl screenshot /dev/null").stderr
    assert "Safe to power off" in text(display) and glass.counters(display)["frames"] == frames
    glass.show(display, glass.patches(display, 1))


@pytest.mark.slow
@pytest.mark.reboot
def test_the_unit_under_systemd(guest, plug):
    display = plug()
    Systemd(guest).ctl("enable --now smartlcd-serial-port@cfa835")
    guest.sh(f"ln -s /run/smartlcd-port/cfa835 {LINK}")
    assert Client(guest).ask(1) == (REPLY | 1, display.read("version").encode())


def test_commands_reports_and_claims(guest, plug):
    display = plug()
    picture = glass.patches(display, 2)
    glass.show(display, picture)
    offer(guest)
    client = Client(guest)
    assert client.ask(1) == (REPLY | 1, display.read("version").encode())
    assert client.ask(37, [2, 0]) == (ERROR | 37, bytes([2, 1, 6]))

    # The client's masks hide keys from it alone.
    assert client.ask(23, [0x20, 0]) == (REPLY | 23, b"")
    assert client.ask(23) == (REPLY | 23, b"\x20\0")
    check_keys(display)
    display.sim.key("up")
    display.sim.key("down")
    assert client.receive() == (KEY, b"\2")
    client.ping()

    # Nothing is claimed until it is needed, and then against others.
    picture = glass.patches(display, 3)
    glass.show(display, picture)
    assert client.ask(31, b"\0\0mine") == (REPLY | 31, b"")
    assert client.ask(39, b"\0\2f.txt")[0] == REPLY | 39
    assert "mine" in text(display) and display.sim.module()["file_open"]
    guest.start(f"smartlcdctl serial-port {LINK}2").wait_for("/dev/pts/")
    rival = guest.start(f"exec 3<>{LINK}2; cat >&3; exec cat <&3", stdin=True)
    rival.write(packet(6))
    rival.close_stdin()
    wait_until(lambda: rival.data == packet(ERROR | 6, [1, 24]), "the rival's refusal")

    client.stop()
    glass.wait_for(display, picture)
    wait_until(lambda: not display.sim.module()["file_open"], "the file to be closed")
    assert Client(guest).ask(23) == (REPLY | 23, b"\x3f\x3f")


@pytest.mark.parametrize("bus, escape", [("usb", 4), ("serial", 3)])
def test_cfa835_images(guest, plug, bus, escape):
    """On the serial bus a whole frame is more than the driver takes in one stream."""
    display = plug("cfa835", bus, rle_escape=escape)
    offer(guest)
    client = Client(guest)
    frame = bytes(shade << 4 for shade in random.Random(1).choices(range(16), k=244 * 68))
    assert client.ask(40, [2, 0, 0, 0, 244, 68], frame) == (REPLY | 40, b"\2")
    assert display.sim.glass().data == frame

    for plain in 100, 244 * 68 - 400:
        runs, rest = divmod(244 * 68 - plain, 200)
        stream = frame[:plain] + bytes([escape, 200, 0x50] * runs + [0x50] * rest)
        assert client.ask(40, [2, 4, 0, 0, 244, 68], stream) == (REPLY | 40, b"\2")
        assert display.sim.glass().data == frame[:plain].ljust(244 * 68, b"\x50")

    assert client.ask(40, [2, 4, 0, 0, 4, 1], bytes([escape, 9, 0])) == (ERROR | 40, b"\2\1\3")
    assert client.ask(40, [2, 0, 0, 0, 10, 10], bytes(50)) == (ERROR | 40, b"\2\1\x15")
    client.ping()


def test_cfa039a0_images_and_touch(guest, plug):
    display = plug("cfa039a0")
    offer(guest)
    client = Client(guest)

    def image(size):
        return struct.pack("<BBBhhBBBHHI", 3, 1, 0, 10, 20, 0, 0, 2, 30, 30, size)
    assert client.ask(42, image(1800), b"\x1f\xf8" * 900) == (REPLY | 42, b"\3")
    assert display.sim.glass().pixel(39, 49) == 0xf81f
    assert client.ask(42, image(600000), bytes(600000)) == (ERROR | 42, b"\3\1\x12")

    assert client.ask(25, [1]) == (REPLY | 25, b"")
    display.sim.command("touch", 0, "down", 300, 100)
    kind, data = client.receive()
    assert (kind, data[3:]) == (0x83, struct.pack("<HH", 300, 100))
    client.stop()
    wait_until(lambda: display.sim.module()["touch_mode"] == 3, "the driver's touch mode")


def test_no_privilege_is_lent(guest, plug):
    display = plug()
    port = offer(guest)
    assert guest.sh(f"stat -Lc %G:%a {LINK}") == "smartlcd:660"
    assert "Permission denied" in guest.run(f"{NOBODY} cat {LINK}").stderr
    client = Client(guest, MEMBER)
    for kind, data in (5, RESET_HOST), (28, [0xe1]), (29, [1]), (33, [1, 0]), (34, [3, 0, 9]):
        assert client.ask(kind, data) == (ERROR | kind, b"\1\1")
    assert client.ask(39, [6, 0]) == (ERROR | 39, b"\6\1\1")
    assert client.ask(40, [2, 0, 0, 0, 7, 1], packet(5, RESET_HOST)) == (ERROR | 40, b"\2\1\1")
    assert client.ask(28) == (REPLY | 28, b"\0\xff")
    state = display.sim.status()
    assert "5" not in state["commands"] and not state["module"]["watchdog"]
    assert state["module"]["interfaces"]["usb"][0] == 15 and not state["module"]["gpio"][3]["user"]
    client.stop()
    port.stop()

    refused = guest.run(f"{MEMBER} smartlcdctl serial-port --allow-reserved {LINK}")
    assert refused.status == 4 and "CAP_SYS_ADMIN" in refused.stderr
    offer(guest, "--allow-reserved")
    assert guest.sh(f"stat -Lc %U:%a {LINK}") == "root:600"
    assert Client(guest).ask(28, [0x21]) == (REPLY | 28, b"")
    assert display.sim.module()["atx"][0] == 0x21


def test_bad_clients_harm_nothing(guest, plug):
    display = plug(fbscabs=1)
    port = offer(guest)
    client = Client(guest)
    for junk in b"AT+GCAP\r\n", b"\0\x7c", random.Random(1).randbytes(20000):
        client.process.write(junk)
        client.ping()
    client.process.write(packet(0, b"half a packet")[:9])
    client.stop()

    # It never reads, so the pty fills up with replies and reports.
    guest.put("/tmp/flood", packet(0, bytes(124)) * 500)
    flood = guest.start(f"while cat /tmp/flood; do :; done >{LINK}")
    wait_until(lambda: display.sim.status()["commands"].get("0", 0) > 700, "the pty to fill")
    check_sensors(display)
    check_keys(display)
    glass.show(display, glass.patches(display, 4))
    flood.stop()
    wait_until(lambda: "poll" in guest.read(f"/proc/{port.pid}/wchan"), "the backlog to end")
    Client(guest).stop()

    # A client that dies in exclusive mode would lock everyone else out.
    port.kill(signal.SIGSTOP)
    guest.sh(["perl", "-e", f'use Fcntl; sysopen(P, "{LINK}", O_RDWR | O_NOCTTY) or die; '
              f'ioctl(P, {termios.TIOCEXCL}, 0) or die'])
    port.kill(signal.SIGCONT)
    wait_until(lambda: not guest.run(f"{MEMBER} stty -F {LINK}").status, "a usable port")
    Client(guest, MEMBER)
    assert display.sim.counters()["junk_bytes"] < 1000 and port.status is None


def test_link_and_replug(guest, plug):
    assert guest.run(f"smartlcdctl serial-port {LINK}").status == 3
    guest.put(LINK, "precious")
    refused = guest.run(f"smartlcdctl serial-port --wait {LINK}")
    assert refused.status == 8 and guest.read(LINK) == "precious"
    guest.sh(f"rm {LINK}")
    offer(guest, "--wait").stop(signal.SIGKILL)

    port = offer(guest, "--wait")
    assert guest.run(f"smartlcdctl serial-port --wait {LINK}").status == 8
    display = plug()
    port.wait_for("is connected")
    client = Client(guest)
    display.replug()
    port.wait_for("(?s)has gone.*is connected")
    assert client.ask(31, b"\0\0back") == (REPLY | 31, b"")
    assert "back" in text(display)
