# SPDX-License-Identifier: GPL-2.0-only
"""Fans and thermometers."""

import struct

import pytest


@pytest.fixture
def host(connect):
    return connect(fbscabs=32)


def speeds(host, pulses=2):
    return [27692308 * (cycles - 3) // (ticks * pulses) if 3 < cycles < 255 else -cycles
            for cycles, ticks in struct.iter_unpack("<BH", host.ask(37, 2, 0)[2:])]


def powers(host):
    return list(host.ask(37, 1, 0)[2:6])


def test_chain(host):
    assert host.ask(37, 0) == bytes([0, 32])
    serials = {host.ask(37, 0, index)[2:] for index in range(32)}
    assert len(serials) == 32 and all(len(serial) == 16 for serial in serials)
    host.sim.command("fbscab 3 silent")
    assert host.error(37, 2, 3) == 7
    assert host.error(37, 2, 32) == 6


@pytest.mark.parametrize("value, mask, expected", [
    (25.0625, 0xFFFF, 0x0191), (-10.125, 0xFFFF, 0x3F5E), (125, 0xFFFF, 0x07D0),
    ("crc", 0xC000, 0x4000), ("absent", 0xC000, 0x8000), ("unread", 0xC000, 0xC000),
])
def test_temperature(host, value, mask, expected):
    host.sim.command("temp 31 15", value)
    reply = host.ask(37, 4, 31, 15)
    assert reply[:3] == bytes([4, 31, 15])
    assert int.from_bytes(reply[3:], "little") & mask == expected
    assert host.ask(37, 3, 31, 15)[3] == (0 if value == "absent" else 0x28)


def test_tachometers_sleep(host):
    for fan, rpm in enumerate([2400, 0, "unknown", 100]):
        host.sim.command("fan 0", fan, rpm)
    assert speeds(host) == [0, 0, 0, 0]
    host.sim.command("advance 500")
    assert speeds(host) == [2400, 0, -255, -3]
    host.ask(37, 1, 0, 50, 100, 100, 100)
    host.sim.command("advance 61000")
    assert speeds(host)[0] == 2400
    host.sim.command("advance 500")
    assert speeds(host)[0] == 1200


def test_fail_safe_is_fed_by_writes_only(host):
    host.ask(37, 1, 0, 10, 20, 30, 40, 0b0101, 240)
    host.sim.command("advance 16000")
    assert powers(host) == [10, 20, 30, 40]
    host.sim.command("advance 16000")
    assert powers(host) == [100, 20, 100, 40]
    host.ask(37, 1, 0, 11, 20, 30, 40)
    assert powers(host) == [11, 20, 30, 40]


def test_automatic_control(host):
    host.ask(37, 8, 0, 1, 0xF1, 0, 128 + 40, 30, 80)
    assert host.ask(37, 8, 0, 1) == bytes([8, 0, 1, 0xF1, 0, 168, 30, 80])
    host.sim.command("advance 10000")
    host.ask(37, 1, 0, 5, 5, 5, 5)
    assert powers(host) == [5, 30, 5, 5]
    host.sim.command("temp 0 0 crc")
    host.sim.command("advance 1")
    assert powers(host)[1] == 80
    host.ask(37, 8, 0, 1, 0x21)
    for bit, expected in (4, 2), (3, 4):
        host.sim.set(responsiveness_bit=bit)
        assert host.sim.module()["fbscabs"][0]["fans"][1]["responsiveness"] == expected
    host.ask(37, 6)
    assert powers(host) == [100] * 4
