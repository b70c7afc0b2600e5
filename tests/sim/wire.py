# SPDX-License-Identifier: GPL-2.0-only
"""A host for the simulator's own tests: the bridge protocol and Crystalfontz packets."""

import binascii
import socket
import struct

I2C_WRITE, I2C_READ, SPI, UART_TX, UART_BAUD = range(1, 6)
DONE, READY, UART_RX = range(0x80, 0x83)


def _mirror(value, bits):
    return int(f"{value:0{bits}b}"[::-1], 2)


MIRRORED = bytes(_mirror(byte, 8) for byte in range(256))


def packet(kind, data=b""):
    """The CRC comes from the standard library's unreflected one, not from the simulator's."""
    body = bytes([kind, len(data)]) + bytes(data)
    crc = _mirror(binascii.crc_hqx(body.translate(MIRRORED), 0xFFFF), 16) ^ 0xFFFF
    return body + struct.pack("<H", crc)


def join(*parts):
    return b"".join(bytes([part]) if isinstance(part, int) else part for part in parts)


def words(*values):
    return b"".join(struct.pack("<H", value & 0xFFFF) for value in values)


class Refused(Exception):
    """An error packet; args[0] is its code."""


class Bridge:
    def __init__(self, sim):
        self.sim = sim
        self.ready = None
        self.heard = b""
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(30)
        self.socket.connect(str(sim.path))
        self._stream = self.socket.makefile("rb")

    def close(self):
        self._stream.close()
        self.socket.close()

    def frame(self):
        kind, arg, length, _ = struct.unpack("<BBHI", self._stream.read(8))
        payload = self._stream.read(length)
        if kind == READY:
            self.ready = bool(arg)
        elif kind == UART_RX:
            self.heard += payload
        return kind, arg, payload

    def request(self, kind, arg=0, value=0, payload=b""):
        self.socket.sendall(struct.pack("<BBHI", kind, arg, len(payload), value) + payload)
        while True:
            answer, status, data = self.frame()
            if answer == DONE:
                return status, data


class Host(Bridge):
    """Crystalfontz packets over the UART."""

    def write(self, data):
        for start in range(0, len(data), 60000):
            assert self.request(UART_TX, payload=data[start:start + 60000]) == (0, b"")

    def drain(self):
        """All that the module has said so far. Its bytes go out before a second DONE."""
        self.request(UART_TX)
        self.request(UART_TX)
        heard, self.heard = self.heard, b""
        return heard

    def receive(self):
        while len(self.heard) < 2 or len(self.heard) < self.heard[1] + 4:
            self.frame()
        kind, size = self.heard[0], self.heard[1] + 4
        whole, self.heard = self.heard[:size], self.heard[size:]
        assert whole == packet(kind, whole[2:-2])
        return kind, whole[2:-2]

    def exchange(self, code, *parts, stream=b""):
        self.write(packet(code, join(*parts)) + stream)
        return self.receive()

    def ask(self, code, *parts, stream=b""):
        kind, data = self.exchange(code, *parts, stream=stream)
        if kind == code | 0xC0:
            raise Refused(data[-1])
        assert kind == code | 0x40
        return data

    def error(self, code, *parts, stream=b""):
        kind, data = self.exchange(code, *parts, stream=stream)
        assert kind == code | 0xC0
        return data[-1]

    def violations(self):
        """Their kinds; they are then forgotten."""
        kinds = [text.split(":")[0] for text in self.sim.violations()]
        self.sim.command("clear violations")
        return kinds
