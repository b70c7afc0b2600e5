# SPDX-License-Identifier: GPL-2.0-only
"""Each way of reaching the module, and the program around it."""

import os
import socket
import struct
import subprocess
import termios

import pytest
from PIL import Image

from rig import wait_until
from rig.sim import BINARY, SimError
from wire import I2C_READ, I2C_WRITE, SPI, packet, words

PING, PONG = packet(0, b"hi"), packet(0x40, b"hi")


def test_i2c(connect):
    host = connect(bus="i2c", idle_byte=0x55)
    assert host.ready is False
    assert host.request(I2C_WRITE, 0x45, payload=PING) == (1, b"")
    assert host.request(I2C_WRITE, 0x44, payload=PING) == (0, b"")
    assert host.ready
    assert host.request(I2C_READ, 0x44, payload=words(8)) == (0, PONG + b"\x55\x55")
    assert not host.ready
    host.sim.command("fault nak")
    assert [host.request(I2C_WRITE, 0x44)[0] for _ in range(2)] == [1, 0]
    host.sim.command("fault nak-data")
    assert host.request(I2C_WRITE, 0x44, payload=PING)[0] == 2
    host.sim.set(irq="stuck")
    host.frame()
    assert host.ready


def test_spi_is_full_duplex(connect):
    host = connect(bus="spi")
    assert host.request(SPI, payload=PING) == (0, b"\xff" * 6)
    assert host.request(SPI, payload=PING) == (0, PONG)
    assert host.request(SPI, payload=b"\xff" * 7) == (0, PONG + b"\xff")
    host.request(SPI, 3, payload=PING)
    assert host.violations() == ["spi-mode"]
    assert not host.ready


def test_a_pty_garbles_at_the_wrong_rate(start):
    sim = start("cfa835", "pty", baud=19200)
    with open(os.open(sim.path, os.O_RDWR | os.O_NOCTTY), "r+b", buffering=0) as port:
        port.write(PING)
        assert port.read(6) == PONG
        settings = termios.tcgetattr(port)
        settings[4] = settings[5] = termios.B115200
        termios.tcsetattr(port, termios.TCSANOW, settings)
        port.write(PING)
        wait_until(lambda: sim.counters()["garbled_bytes"] == 6, "garbling")
    assert sim.counters()["commands"] == 1


def test_a_new_host_replaces_the_old(start):
    sim = start("cfa835", "serial")
    with socket.socket(socket.AF_UNIX) as first, socket.socket(socket.AF_UNIX) as second:
        for host in first, second:
            host.connect(str(sim.path))
            host.sendall(PING)
            assert host.recv(6, socket.MSG_WAITALL) == PONG
        assert first.recv(1) == b""


class Redirection:
    """The guest's side of usbredir, without any of its optional capabilities."""

    HELLO, CONNECT, DISCONNECT, CONTROL, BULK = 0, 1, 2, 100, 101
    STALL = 4

    def __init__(self, connection):
        self.connection = connection
        self.send(self.HELLO, bytes(68))

    def send(self, kind, body):
        self.connection.sendall(struct.pack("<III", kind, len(body), 0) + body)

    def expect(self, wanted):
        while True:
            kind, size = struct.unpack("<II4x", self.connection.recv(12, socket.MSG_WAITALL))
            body = self.connection.recv(size, socket.MSG_WAITALL) if size else b""
            if kind == wanted:
                return body

    def control(self, kind, request, value, size):
        self.send(self.CONTROL, struct.pack("<BBBxHxxH", kind & 0x80, request, kind, value, size))
        body = self.expect(self.CONTROL)
        return body[3], body[10:]

    def bulk(self, endpoint, size, data=b""):
        self.send(self.BULK, struct.pack("<BxH4x", endpoint, size) + data)
        return self.expect(self.BULK)[8:]


def test_usb(start):
    sim = start("cfa835", "usb", usb_pid=0x000B, serial="S1", usb_line_coding=0)
    with socket.socket(socket.AF_UNIX) as connection:
        connection.connect(str(sim.path))
        usb = Redirection(connection)
        usb.expect(usb.CONNECT)
        assert usb.control(0x80, 6, 0x100, 18)[1][8:12] == words(0x223B, 0x000B)
        assert usb.control(0x80, 6, 0x303, 255) == (0, b"\x06\x03S\x001\x00")
        assert usb.control(0x21, 0x22, 1, 0)[0] == usb.STALL
        usb.bulk(3, 2048, packet(0, bytes(124)) * 16)
        assert usb.bulk(0x81, 4096) == packet(0x40, bytes(124)) * 16
        usb.bulk(3, 5, packet(14, [7]))
        sim.unplug()
        usb.expect(usb.DISCONNECT)
        assert sim.module()["backlight"] == 7
        sim.plug()
        usb.expect(usb.CONNECT)
        assert sim.module()["backlight"] == 100
        usb.bulk(3, 7, packet(5, [8, 25, 48]))
        usb.expect(usb.DISCONNECT)
        usb.expect(usb.CONNECT)


def test_png_and_view(connect, tmp_path):
    host = connect()
    host.ask(40, 5, 243, 67, 0x80)
    host.sim.save_png(tmp_path / "a b.png")
    assert Image.open(tmp_path / "a b.png").convert("L").tobytes() == host.sim.glass().data
    lines = host.sim.command("view")["text"].splitlines()
    assert [line.count("\u2580") for line in lines] == [244] * 34
    assert "48;2;128;128;128m" in lines[-1]


@pytest.mark.parametrize("line, message", [
    ("frobnicate", "no command"), ("key", "usage"), ("key any", "not one of"),
    ("temp 32 0 1", "0 to 31"), ("set greys=7", "16|32"), ("set x=1", "no setting"),
    ("inject in 0", "hex"), ('png "x', "quote"), ("fault lose nth=2", "name a command"),
])
def test_bad_control_commands(start, line, message):
    with pytest.raises(SimError) as error:
        start().command(line)
    assert message in str(error.value)


@pytest.mark.parametrize("arguments, message", [
    (["--model", "nothing"], "no model"), (["--model", "cfa835", "--set", "fbscabs=33"], "0 to 32"),
    (["--model", "cfa835", "--do", "key"], "usage"), ([], "required"),
])
def test_bad_command_lines(tmp_path, arguments, message):
    result = subprocess.run([BINARY, "--control", tmp_path / "c", *arguments],
                            capture_output=True, text=True, timeout=30)
    assert result.returncode == 2 and message in result.stderr
