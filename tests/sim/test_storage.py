# SPDX-License-Identifier: GPL-2.0-only
"""Command 39."""

import struct

READ, TRUNCATE, APPEND = 1, 2, 3


def card(model, name):
    return (b"b:\\" if model == "cfa039a0" else b"") + name


def test_write_seek_read_delete(connect, model):
    host = connect(model)
    assert host.error(39, 0, READ, card(model, b"a.bin")) == 10
    assert host.error(39, 2, 1) == 17
    host.ask(39, 0, TRUNCATE, card(model, b"a.bin"))
    host.ask(39, 3, b"abc")
    assert host.error(39, 0, READ, card(model, b"b.bin")) == 15
    assert host.error(39, 4, card(model, b"a.bin")) == 15
    assert host.ask(39, 0, 0) == bytes(5)
    assert host.ask(39, 0, APPEND, card(model, b"A.BIN")) == bytes([0, 3, 0, 0, 0])
    host.ask(39, 3, b"de")
    host.ask(39, 1, struct.pack("<I", 1))
    assert host.ask(39, 2, 123) == b"\x02bcde"
    assert host.exchange(39, 2, 1) == ((0x67, b"\x02") if model == "cfa835" else
                                       (0xE7, bytes([2, 0, 25])))
    host.ask(39, 0, 0)
    assert (host.sim.storage / "card/a.bin").read_bytes() == b"abcde"
    host.ask(39, 4, card(model, b"a.bin"))
    assert not list((host.sim.storage / "card").iterdir())


def test_names_stay_on_the_card(connect):
    host = connect()
    for name in b"..\\x", b"../x", b"a?b", b"/", b"missing\\x":
        assert host.error(39, 0, TRUNCATE, name) == 10
    host.sim.set(make_directories=1)
    host.ask(39, 0, TRUNCATE, b"missing\\x")
    assert (host.sim.storage / "card/missing/x").exists()


def test_card_faults(connect, model):
    host = connect(model, card="absent", card_kib=1, lose_unclosed=1, corrupt_write=2)
    assert host.error(39, 0, TRUNCATE, card(model, b"x")) == (8 if model == "cfa835" else 9)
    host.sim.set(card="present")
    host.ask(39, 0, TRUNCATE, card(model, b"x"))
    for _ in range(10):
        host.ask(39, 3, bytes(100))
    assert host.error(39, 3, bytes(100)) == (13 if model == "cfa835" else 26)
    stored = host.sim.storage / "card/x"
    assert stored.read_bytes() == bytes(100) + b"\x01" + bytes(923)
    host.sim.command("restart")
    assert stored.read_bytes() == b""


def test_copy_format_and_capacity(connect):
    host = connect("cfa039a0", flash_kib=4)
    (host.sim.storage / "card/x").write_bytes(b"y" * 1000)
    host.ask(39, 5, 0, b"b:x")
    host.ask(39, 5, 1, b"z")
    assert (host.sim.storage / "flash/z").read_bytes() == b"y" * 1000
    assert struct.unpack("<2xII", host.ask(39, 7, 0)) == (4096, 3096)
    assert host.ask(39, 7, 1)[2:] == b"\xff" * 8
    host.ask(39, 0, READ, b"a:z")
    host.error(39, 6, 0)
    host.error(39, 3, 0)
    assert host.violations() == ["argument", "argument"]
    host.ask(39, 0, 0)
    host.ask(39, 6, 0)
    assert struct.unpack("<2xII", host.ask(39, 7, 0)) == (4096, 4096)
    assert (host.sim.storage / "card/x").exists()
