# SPDX-License-Identifier: GPL-2.0-only
"""Start smartlcd-sim and use its control socket (userspace/sim/README.rst)."""

import base64
import json
import os
import shutil
import socket
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[3]
BINARY = Path(os.environ.get("SMARTLCD_SIM", ROOT / "build/bin/smartlcd-sim"))
BUS_OPTIONS = {"usb": "--usbredir", "serial": "--serial", "pty": "--pty",
               "uart": "--uart", "i2c": "--i2c", "spi": "--spi"}
TIMEOUT = 30


class SimError(Exception):
    """The simulator refused a command, or is gone."""


class Glass(NamedTuple):
    """What the panel shows; format is grey8, rgb565 or rgb888."""

    width: int
    height: int
    format: str
    crc32: int
    data: bytes

    def pixel(self, x: int, y: int) -> int:
        """A grey level, an RGB565 value or 0xRRGGBB."""
        size = len(self.data) // (self.width * self.height)
        start = (y * self.width + x) * size
        return int.from_bytes(self.data[start:start + size],
                              "little" if self.format == "rgb565" else "big")


def _quote(word: object) -> str:
    if isinstance(word, bytes):
        return word.hex()
    text = str(word)
    return f'"{text}"' if " " in text or not text else text


def _assignments(settings: dict[str, Any]) -> list[str]:
    return [f"{name}={int(value) if isinstance(value, bool) else value}"
            for name, value in settings.items()]


class Sim:
    """One simulated module: Sim("cfa835", "usb", fbscabs=2).

    `path` is the bus socket (the link, for a pty). `do` lists control commands
    to run before a host can connect. Other keywords are settings.
    """

    def __init__(self, model: str = "cfa835", bus: str = "usb",
                 do: tuple[str, ...] = (), **settings: Any) -> None:
        self.model = model
        self.bus = bus
        # Not pytest's tmp_path: a socket's path is limited to 107 bytes.
        self.directory = Path(tempfile.mkdtemp(prefix="smartlcd-sim-"))
        self.path = self.directory / "bus"
        self.control = self.directory / "control"
        self.storage = Path(settings.setdefault("storage", self.directory / "storage"))
        self._lock = threading.Lock()  # one request at a time on _stream
        argv = [str(BINARY), "--model", model, "--control", str(self.control),
                BUS_OPTIONS[bus], str(self.path)]
        for assignment in _assignments(settings):
            argv += ["--set", assignment]
        for line in do:
            argv += ["--do", line]
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(TIMEOUT)
        self._stream = self._socket.makefile("rwb")
        self.process = subprocess.Popen(argv, stdin=subprocess.DEVNULL)
        deadline = time.monotonic() + TIMEOUT
        while self._socket.connect_ex(str(self.control)):
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.close()
                raise SimError(f"did not start: {' '.join(argv)}")
            time.sleep(0.002)

    def __enter__(self) -> "Sim":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop the simulator and remove its directory."""
        self._stream.close()
        self._socket.close()
        self.process.terminate()
        self.process.wait(TIMEOUT)
        shutil.rmtree(self.directory, ignore_errors=True)

    def command(self, line: str, *words: object) -> dict[str, Any]:
        """command("key up tap") or command("key", "up", "tap"); bytes go as hex."""
        line = " ".join([line, *map(_quote, words)])
        with self._lock:
            self._stream.write(line.encode() + b"\n")
            self._stream.flush()
            answer = self._stream.readline()
        if not answer:
            raise SimError(f"{line}: the simulator has gone ({self.process.poll()})")
        reply = json.loads(answer)
        if not reply.pop("ok"):
            raise SimError(f"{line}: {reply['error']}")
        return reply

    def set(self, **settings: Any) -> None:
        self.command("set", *_assignments(settings))

    def status(self) -> dict[str, Any]:
        return self.command("status")

    def counters(self) -> dict[str, int]:
        return self.status()["counters"]

    def module(self) -> dict[str, Any]:
        """The model's own state."""
        return self.status()["module"]

    def violations(self) -> list[str]:
        """Each as "kind: text"."""
        return [f"{v['kind']}: {v['text']}" for v in self.command("violations")["violations"]]

    def glass(self) -> Glass:
        reply = self.command("glass")
        return Glass(reply["width"], reply["height"], reply["format"], reply["crc32"],
                     base64.b64decode(reply["data"]))

    def glass_crc(self) -> int:
        """zlib.crc32 of glass().data, cheap enough to poll."""
        return self.command("glass crc")["crc32"]

    def pictures(self) -> list[int]:
        """The CRC of every picture shown since command("pictures start")."""
        return self.command("pictures")["crc32"]

    def save_png(self, path: object) -> None:
        self.command("png", os.path.abspath(str(path)))

    def key(self, name: str, action: str = "tap") -> None:
        self.command("key", name, action)

    def plug(self) -> None:
        self.command("plug")

    def unplug(self) -> None:
        self.command("unplug")
