# SPDX-License-Identifier: GPL-2.0-only
"""The host's end of agent.c: requests, and processes in the guest."""

import contextlib
import itertools
import os
import re
import signal
import socket
import struct
import threading
from collections.abc import Callable

from .wait import TIMEOUT

STDOUT, STDERR, STARTED, DONE, RUN, FEED, KILL, READ, WRITE, GLOB, LOG = range(11)
HEADER = struct.Struct("<IIiI")


class GuestError(Exception):
    """The guest has died, or a request to it has not ended in time."""


class Call:
    """What has come back for one request so far."""

    def __init__(self) -> None:
        self.streams = (bytearray(), bytearray())
        self.started: tuple[int, int] | None = None  # process ID, stdin's descriptor
        self.status: int | None = None


class Agent:
    """Any number of requests at once, from any thread."""

    def __init__(self, connection: socket.socket) -> None:
        self._connection = connection
        self._sending = threading.Lock()  # keeps frames whole
        self._changed = threading.Condition()  # guards _calls, their content and _gone
        self._ids = itertools.count(1)
        self.greeting = Call()
        self._calls = {0: self.greeting}
        self._gone = False
        # Bounds a send to a hung guest, and leaves the receiver blocking.
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDTIMEO,
                              struct.pack("ll", int(TIMEOUT), 0))
        threading.Thread(target=self._receive, daemon=True).start()

    def _receive(self) -> None:
        with self._connection, self._connection.makefile("rb") as stream:
            with contextlib.suppress(OSError):
                while len(header := stream.read(HEADER.size)) == HEADER.size:
                    number, kind, value, length = HEADER.unpack(header)
                    self._deliver(number, kind, value, stream.read(length))
        with self._changed:
            self._gone = True
            self._changed.notify_all()

    def _deliver(self, number: int, kind: int, value: int, data: bytes) -> None:
        with self._changed:
            if kind == DONE:
                self._calls.pop(number).status = value
            elif kind == STARTED:
                self._calls[number].started = value, int.from_bytes(data, "little")
            else:
                self._calls[number].streams[kind].extend(data)
            self._changed.notify_all()

    def send(self, kind: int, data: bytes = b"", value: int = 0) -> Call:
        number, call = next(self._ids), Call()
        with self._changed:
            self._calls[number] = call
        try:
            with self._sending:
                self._connection.sendall(HEADER.pack(number, kind, value, len(data)) + data)
        except OSError as error:
            raise GuestError(f"the guest has died or hung: {error}") from None
        return call

    def wait(self, condition: Callable[[], object], timeout: float, what: str) -> None:
        with self._changed:
            self._changed.wait_for(lambda: condition() or self._gone, timeout)
            if not condition():
                cause = "the guest has died" if self._gone else f"still waiting after {timeout} s"
                raise GuestError(f"{what}: {cause}")

    def call(self, kind: int, data: bytes = b"", value: int = 0, what: str = "the agent",
             timeout: float = TIMEOUT) -> bytes:
        """Make a request and wait; an errno from the guest becomes an OSError."""
        call = self.send(kind, data, value)
        self.wait(lambda: call.status is not None, timeout, what)
        if call.status:
            raise OSError(call.status, os.strerror(call.status), what)
        return bytes(call.streams[STDOUT])


class Process:
    """A command in the guest, in a process group of its own. Output grows as it runs."""

    def __init__(self, agent: Agent, argv: list[str], stdin: bool) -> None:
        self._agent = agent
        self._name = " ".join(argv)
        self._stdin_open = stdin
        self._call = agent.send(RUN, b"".join(os.fsencode(a) + b"\0" for a in argv), stdin)

    def __repr__(self) -> str:
        return f"<{self._name}: status {self.status}, output:\n{self.output[-4000:]}>"

    def __enter__(self) -> "Process":
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    @property
    def status(self) -> int | None:
        """None while it runs, then the exit status, or minus the signal that ended it."""
        return self._call.status

    @property
    def data(self) -> bytes:
        """Standard output, undecoded."""
        return bytes(self._call.streams[STDOUT])

    @property
    def stdout(self) -> str:
        return self.data.decode(errors="replace")

    @property
    def stderr(self) -> str:
        return self._call.streams[STDERR].decode(errors="replace")

    @property
    def output(self) -> str:
        """Standard output, then standard error."""
        return self.stdout + self.stderr

    def _started(self) -> tuple[int, int]:
        self._agent.wait(lambda: self._call.started, TIMEOUT, self._name)
        return self._call.started

    @property
    def pid(self) -> int:
        return self._started()[0]

    def _wait(self, condition: Callable[[], object], timeout: float, what: str) -> None:
        try:
            self._agent.wait(condition, timeout, what)
        except GuestError as error:
            raise GuestError(f"{error} {self!r}") from None

    def wait(self, timeout: float = TIMEOUT) -> int:
        self._wait(lambda: self.status is not None, timeout, "the end of the command")
        return self.status

    def wait_for(self, pattern: str, timeout: float = TIMEOUT) -> re.Match:
        """Wait until the output matches a regular expression."""
        search = re.compile(pattern, re.MULTILINE).search
        self._wait(lambda: self.status is not None or search(self.output), timeout, pattern)
        match = search(self.output)
        assert match, f"ended without printing {pattern!r}: {self!r}"
        return match

    def write(self, data: bytes | str) -> None:
        """Write to the standard input of a process that was started with stdin=True."""
        assert self._stdin_open, f"standard input is closed: {self!r}"
        if data:
            self._agent.call(FEED, os.fsencode(data), self._started()[1], self._name)

    def close_stdin(self) -> None:
        if self._stdin_open:
            self._stdin_open = False
            self._agent.call(FEED, b"", self._started()[1], self._name)

    def kill(self, number: int = signal.SIGKILL) -> None:
        """Signal the process group, without waiting."""
        if self.status is None and self.pid:
            with contextlib.suppress(ProcessLookupError):
                self._agent.call(KILL, bytes([number]), self.pid, self._name)

    def stop(self, number: int = signal.SIGTERM) -> int:
        """Signal the process group and wait for the end."""
        self.kill(number)
        self.close_stdin()
        return self.wait()
