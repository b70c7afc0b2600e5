# SPDX-License-Identifier: GPL-2.0-only
"""The link's clock, and faults on it."""

import time

import pytest

from wire import packet

PING = packet(0, bytes(96))
PONG = packet(0x40, bytes(96))


def elapsed(host):
    return host.sim.status()["link"]["elapsed_us"]


def test_waiting_for_each_reply_costs_the_turnaround(connect):
    host = connect(rate=100000, turnaround_us=5000)
    for _ in range(4):
        host.ask(0, bytes(96))
    assert elapsed(host) == 4 * (1000 + 1000 + 5000)
    assert host.sim.status()["gaps"]["0"]["max_us"] == 7000
    host.sim.command("clear counters")
    host.write(PING * 4)
    assert host.drain() == PONG * 4
    assert elapsed(host) == pytest.approx(4 * 1000 + 1000 + 5000, abs=80)
    assert host.sim.status()["link"]["busy_us"] == 4000


def test_held_replies_let_a_slow_host_pipeline(connect):
    host = connect(rate=100000, turnaround_us=5000, settle_ms=1000)
    for _ in range(4):
        host.write(PING)
    host.sim.command("mark start urgent 29")
    host.write(packet(29))
    host.sim.set(settle_ms=0)
    host.drain()
    assert host.sim.status()["marks"]["urgent"] == {"count": 1, "last_us": 4040, "max_us": 4040}


def test_pacing_takes_real_time(connect):
    host = connect(baud=9600, pace=1)
    began = time.monotonic()
    host.ask(0, bytes(96))
    assert time.monotonic() - began >= 200 / 960


@pytest.mark.parametrize("fault, expected", [
    ("drop out nth=3", PONG[:2] + PONG[3:]), ("double out", PONG[:1] + PONG), ("lose 0", b""),
    ("ignore any", b""), ("short 0", packet(0x40, bytes(95))), ("long 0", packet(0x40, bytes(97))),
    ("drop in nth=100", b""), ("flip in nth=50", b""), ("lose 1", PONG), ("lose 0 nth=2", PONG),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_fault_strikes_once(connect, fault, expected):
    host = connect()
    host.sim.command(f"fault {fault}")
    host.write(PING + b"\xff" * 128)
    assert host.drain() == expected
    host.write(packet(24))
    assert host.drain() == packet(0x58, bytes(3))


@pytest.mark.parametrize("fault", ["late 0", "delay out nth=5", "delay in nth=5"])
def test_delays_keep_the_order(connect, fault):
    host = connect()
    host.sim.command(f"fault {fault} ms=100")
    began = time.monotonic()
    host.write(packet(0, b"1") + packet(0, b"2"))
    assert [host.receive()[1] for _ in range(2)] == [b"1", b"2"]
    assert time.monotonic() - began >= 0.1


def test_a_seed_repeats_its_damage(connect):
    def damaged(seed):
        host = connect(seed=seed)
        host.sim.command("fault flip out rate=0.1")
        host.write(PING)
        return host.drain()

    assert PONG != damaged(1) == damaged(1) != damaged(2)


@pytest.mark.parametrize("fault, light, plugged", [
    ("lose", 2, True), ("unplug", 2, False), ("unplug-before", 1, False), ("restart", 100, True),
])
def test_a_cut_at_the_nth_command(connect, fault, light, plugged):
    host = connect()
    host.sim.command(f"fault {fault} 14 nth=2")
    host.ask(14, 1)
    host.write(packet(14, [2]))
    assert host.drain() == b""
    status = host.sim.status()
    assert (status["module"]["backlight"], status["plugged"]) == (light, plugged)


def test_mute_injection_and_flood(connect):
    host = connect(mute=1)
    host.write(packet(14, [1]))
    host.sim.key("up")
    host.sim.set(mute=0)
    assert host.ask(14)[0] == 100
    host.sim.command("inject in", packet(60))
    host.sim.command("inject out 4154 2")
    assert host.drain() == packet(0xFC, [0, 2]) + b"ATAT"
    assert host.sim.counters()["excused"] == 1
    host.sim.command("packet 0x80 01 flood")
    assert {host.receive() for _ in range(1000)} == {(0x80, b"\x01")}
