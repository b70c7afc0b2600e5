# SPDX-License-Identifier: GPL-2.0-only
"""What both Crystalfontz models do, against the datasheets' figures."""

import pytest

from rig import wait_until
from wire import UART_BAUD, packet


def test_published_vectors(connect, model):
    assert packet(7, b"This is a test. ")[-2:] == b"\xfa\x93"
    host = connect(model)
    host.sim.key("right", "down")
    assert host.drain() == bytes.fromhex("800104dc95")
    host.sim.key("down", "tap")
    assert host.drain()[5:] == bytes.fromhex("800108b05f")


def test_identity(connect):
    host = connect(serial="ABC 1")
    assert host.ask(1) == b"CFA835:h2.0,f1.7"
    assert host.ask(1, 1) == b"ABC 1"
    assert connect("cfa039a0", variant="vdnt").ask(1).startswith(b"CFA039A0-N-VDNT:h")
    assert connect(version="CFA635:h1v2,u2v0").ask(1) == b"CFA635:h1v2,u2v0"


def test_keys_masks_and_polling(connect, model):
    host = connect(model)
    for press, name in enumerate(["up", "down", "left", "right", "enter", "exit"], 1):
        host.sim.key(name)
        assert host.drain() == packet(0x80, [press]) + packet(0x80, [press + 6])
    host.ask(24)
    host.ask(23, 0, 0x04)
    host.sim.key("left", "down")
    host.sim.key("exit")
    assert host.drain() == packet(0x80, [12])
    assert host.ask(24) == bytes([0x08, 0x0C, 0x04])
    assert host.ask(24) == bytes([0x08, 0, 0])


def test_junk_is_skipped_and_half_a_packet_waits(connect):
    host = connect()
    host.write(b"\xff" * 10 + packet(0, b"a")[:-1] + b"\xff" * 130 + packet(0, b"b"))
    assert host.drain() == packet(0x40, b"b")
    assert host.sim.counters()["junk_bytes"] == 144
    host.write(b"\x00\x20" + packet(0, b"c"))
    assert host.drain() == b""
    host.sim.set(packet_timeout_ms=1)
    assert host.receive() == (0x40, b"c")


@pytest.mark.parametrize("request_, code, kind", [
    ((60,), 2, "command"), ((37, 99), 2, "command"), ((6, 0), 3, "length"), ((37,), 2, "command"),
    ((37, 4, 0), 3, "length"), ((14, 101), 3, "argument"), ((11, 20, 0), 3, "argument"),
    ((5, 1, 2, 3), 3, "argument"), ((34, 0, 0, 6), 3, "argument"), ((33, 0, 15, 3), 3, "argument"),
    ((37, 1, 0, 101, 0, 0, 0), 3, "argument"), ((37, 4, 0, 16), 3, "argument"),
    ((37, 8, 0, 0, 1, 0, 160, 50, 50), 3, "argument"), ((39, 2, 124), 3, "argument"),
])
def test_bad_packets_are_violations(connect, model, request_, code, kind):
    host = connect(model, fbscabs=1)
    assert host.error(*request_) == code
    assert host.violations() == [kind]


def test_error_packet_forms(connect):
    host = connect()
    assert host.exchange(37, 2, 0) == (0xE5, bytes([2, 0, 6]))
    host.sim.set(short_errors=1)
    assert host.exchange(37, 2, 0) == (0xE5, bytes([0, 6]))
    host.sim.set(errors=0, reports=0)
    host.write(packet(37, [2, 0]))
    host.sim.key("up")
    assert host.drain() == b""
    host.ask(33, 0, 0x0F, 1)
    assert host.error(37, 2, 0) == 6


def test_misprinted_replies(connect):
    host = connect("cfa039a0", fbscabs=1, typos=1)
    assert host.exchange(37, 8, 0, 0, 0) == (0x25, b"\x08")
    assert host.ask(37, 5, 0, 0, 0, 2) == b""
    assert host.ask(40, 30, 0, 0, 0) == bytes([26])
    assert len(host.ask(12)) == 2


def test_overrun(connect):
    host = connect()
    host.write(packet(0, bytes(124)) * 8)
    host.drain()
    assert host.violations() == []
    host.write(packet(0, bytes(124)) * 8 + packet(0))
    assert host.violations() == ["overrun"]


def test_text_layer(connect, model):
    host = connect(model)
    blank = host.sim.glass_crc()
    host.ask(31, 17, 3, b"hello")
    assert host.sim.command("text")["text"][3] == " " * 17 + "hel"
    assert host.ask(32, 17, 3, 3) == b"hel"
    assert host.sim.glass_crc() != blank
    host.ask(6)
    assert host.sim.glass_crc() == blank
    host.ask(9, 2, bytes(range(8)))
    assert host.ask(9, 2) == (b"\x02" if model == "cfa835" else b"") + bytes(range(8))


def test_boot_state_and_user_flash(connect, model):
    host = connect(model)
    host.ask(2, b"kept")
    host.ask(14, 40, 20)
    host.ask(4)
    assert host.sim.counters()["nv_writes"] == 2
    host.ask(14, 90, 90)
    host.ask(5, 8, 25, 48)
    wait_until(lambda: host.sim.counters()["restarts"] == 1, "the restart")
    assert host.ask(14) == bytes([40, 20])
    host.ask(5, 10, 8, 98)
    wait_until(lambda: host.sim.counters()["restarts"] == 2, "the restart")
    assert host.ask(14) == bytes([100, 100])
    assert host.ask(3, 4) == b"kept"


def test_baud_changes_after_the_acknowledgement(connect):
    host = connect()
    host.request(UART_BAUD, value=115200)
    host.ask(33, 0, 0x0F, 2)
    host.write(packet(0, b"at the old rate") + b"\xff" * 2000)
    assert host.drain() == b""
    host.request(UART_BAUD, value=9600)
    host.write(b"\xff" * 128)
    assert host.ask(33, 0) == bytes([0, 0x0F, 2])


def test_watchdog(connect, model):
    host = connect(model)
    for _ in range(2):
        host.ask(29, 100)
        host.sim.command("advance 60000")
    assert host.sim.counters()["watchdog_expiries"] == 0
    host.sim.command("advance 41000")
    assert host.sim.counters()["watchdog_expiries"] == host.sim.counters()["host_resets"] == 1


def test_atx_needs_its_pins(connect, model):
    host = connect(model)
    host.ask(28, 0x80, 16)
    host.sim.key("exit", "down")
    host.sim.command("advance 4000")
    assert host.sim.counters()["host_power_offs"] == 1
    host.drain()
    host.ask(34, 2, 0, 0x09)
    assert host.error(28, 0x80) == host.error(5, 12, 28, 97) == 22


def test_pins_and_adc(connect, model):
    host = connect(model)
    host.ask(34, 0, 100, 0x0B)  # pulled up
    assert host.ask(34, 0) == bytes([0, 0b101, 100, 0x0B])
    host.sim.command("gpio 0 low")
    host.sim.command("gpio 0 float")
    assert host.ask(34, 0)[1] == 0b111
    assert host.ask(34, 0)[1] == 0b001
    host.sim.command("adc 1 4095")
    host.sim.command("adc 1 256")
    assert host.ask(34, 14) == bytes([14, 0, 0x10, 0, 0, 0xFF, 0x0F])
    host.ask(34, 15, 100, 0x09)  # the serial interface has this pin
    assert host.ask(34, 15)[1] == 0
