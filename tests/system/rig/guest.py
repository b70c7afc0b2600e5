# SPDX-License-Identifier: GPL-2.0-only
"""A booted guest: commands, files and the kernel log."""

import contextlib
import os
import re
import shutil
import signal
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from . import agent, initramfs
from .agent import Agent, GuestError, Process
from .kernel import BUILD, Kernel, cached
from .qemu import Qemu
from .wait import TIMEOUT, wait_until

Command = str | Sequence[object]

LOG_WARNING = 4
SPLAT = re.compile(r"WARNING:|\bBUG\b|Oops|Call Trace:|KASAN|UBSAN|KFENCE|lockdep|ODEBUG"
                   r"|general protection fault|blocked for more than|nobody cared|\*ERROR\*"
                   r"|kmemleak: \d")
UDEVD = "/lib/systemd/systemd-udevd --daemon 2>/dev/null"
# smartlcd is left to be loaded by whoever needs it, so tests can choose the order.
START = f"""
{UDEVD}
modprobe -a evdev xhci_pci
udevadm trigger -c add -s input -s misc -s graphics -s vtconsole
"""
BRIDGE = "smartlcd-bridge"
KMEMLEAK = "/sys/kernel/debug/kmemleak"
KMEMLEAK_MIN_AGE = 5  # seconds


class Record(NamedTuple):
    """One message of the kernel; device is its DEVICE= field, such as +i2c:0-0044."""

    level: int
    text: str
    device: str


class Guest:
    """The host's file system under a private overlay, with the product installed.

    `shared` is a directory that host and guest can both write, at the same path in both.
    Other files that the host changes after the boot may not be seen by the guest.
    """

    def __init__(self, kernel: Kernel, vga: bool = False, product: bool = True,
                 name: str = "console") -> None:
        self.kernel = kernel
        self.options = {"vga": vga, "product": product}
        self.slots = {}  # the displays that are plugged in
        self._processes: list[Process] = []
        self._records: list[Record] = []
        self._allowed: list[str] = []
        self._udev = True
        self.deferring = kernel.defers
        self.logs = BUILD / "logs" / kernel.release
        self.logs.mkdir(parents=True, exist_ok=True)
        self._console = self.logs / f"{name}.log"
        with contextlib.ExitStack() as stack:
            work = Path(tempfile.mkdtemp(prefix="smartlcd-guest-"))
            stack.callback(shutil.rmtree, work, ignore_errors=True)
            work.chmod(0o755)
            self.work = work
            self.shared = work / "shared"
            self.shared.mkdir()
            archive = initramfs.build(work, kernel, self.shared, product)
            self._qemu = Qemu(kernel, archive, self.shared, self._console, vga)
            stack.callback(self._qemu.close)
            self.qmp = self._qemu.command
            self._agent = Agent(self._qemu.port)
            try:
                self._boot()
            except (GuestError, AssertionError) as error:
                raise GuestError(f"{error}\n{self.console()}") from None
            self.close = stack.pop_all().close

    def _boot(self) -> None:
        self.qmp("qmp_capabilities")
        wait_until(self._has_booted, "the guest to boot", 5 * TIMEOUT)
        self.run(["sh", "-ec", START], check=True, timeout=5 * TIMEOUT)
        # The display of serdev.asl is there only while a test has it plugged in.
        self.write("/sys/bus/serial/drivers_autoprobe", 0)
        if self.kernel.debug:
            self.write(KMEMLEAK, "scan=off")  # leaks() does it, when nothing is in flux
        if self.kernel.arm64:
            self.load("virtio_input")
        if self.options["vga"]:
            self.load("bochs")
        if self.kernel.lacks("FONT_8x8") and self.kernel.name != "host":
            fonts = cached("console-setup-linux") / "usr/share/consolefonts"
            self.sh(["ln", "-sfn", fonts, "/usr/share/"])
        self.settle()
        self.forget_log()

    def _has_booted(self) -> bool:
        # Where KVM was forced but does not work, QEMU pauses for good.
        if self.qmp("query-status")["status"] == "internal-error":
            raise GuestError("KVM cannot run the guest; set GUEST_ACCEL=tcg, or leave it unset")
        return self._agent.greeting.status is not None

    def __enter__(self) -> "Guest":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _spawn(self, command: Command, stdin: bool) -> Process:
        argv = ["sh", "-c", command] if isinstance(command, str) else list(map(str, command))
        process = Process(self._agent, argv, stdin)
        self._processes.append(process)
        return process

    def start(self, command: Command, stdin: bool = False) -> Process:
        """Start a shell command or an argument list; it is killed after the test."""
        if isinstance(command, str) and not re.search(r"[;&|()\n]|^\w+=|^exec ", command):
            command = f"exec {command}"  # so that pid and status are not the shell's
        return self._spawn(command, stdin)

    def run(self, command: Command, check: bool = False, timeout: float = TIMEOUT,
            input: bytes | str | None = None) -> Process:
        """Run a command to its end. The result has status, stdout, stderr, output and data."""
        __tracebackhide__ = True
        process = self._spawn(command, input is not None)
        if input is not None:
            with contextlib.suppress(BrokenPipeError):
                process.write(input)
            process.close_stdin()
        process.wait(timeout)
        assert not (check and process.status), f"failed: {process!r}"
        return process

    def sh(self, command: Command, timeout: float = TIMEOUT) -> str:
        """Run a command that must succeed, and return its standard output, stripped."""
        __tracebackhide__ = True
        return self.run(command, check=True, timeout=timeout).stdout.strip()

    def stop_processes(self) -> None:
        while self._processes:
            self._processes.pop().stop(signal.SIGKILL)

    def get(self, path: object) -> bytes:
        """A file's content. This and put() start no process, and fail with OSError."""
        return self._agent.call(agent.READ, os.fsencode(str(path)), what=str(path))

    def put(self, path: object, data: object, mode: int = 0o644) -> None:
        """Write bytes, or anything else as text, to a file, an attribute or a device."""
        content = data if isinstance(data, (bytes, bytearray)) else str(data).encode()
        self._agent.call(agent.WRITE, os.fsencode(f"{path}\0") + content, mode, str(path))

    def read(self, path: object) -> str:
        """A file's text, stripped."""
        return self.get(path).decode().strip()

    write = put

    def glob(self, pattern: object, resolve: bool = False) -> list[str]:
        """The paths that match, sorted; with resolve, after following their links."""
        found = self._agent.call(agent.GLOB, os.fsencode(str(pattern)), resolve, str(pattern))
        return os.fsdecode(found).split("\0")[:-1]

    def exists(self, pattern: object) -> bool:
        return bool(self.glob(pattern, resolve=True))

    def load(self, module: str) -> None:
        """Load a module unless it is there."""
        with contextlib.suppress(FileNotFoundError):
            if self.read(f"/sys/module/{module.replace('-', '_')}/initstate") == "live":
                return
        self.sh(["modprobe", module])

    @contextlib.contextmanager
    def parameter(self, name: str, value: object) -> Iterator[None]:
        """Give a parameter of the driver another value around a block."""
        self.load("smartlcd")
        path = f"/sys/module/smartlcd/parameters/{name}"
        before = self.read(path)
        self.write(path, value)
        try:
            yield
        finally:
            self.write(path, before)

    def settle(self) -> None:
        """Wait until udev has handled every event so far."""
        if self._udev:
            # udevd now and then hangs up on a request, so that is made again.
            wait_until(lambda: self.run(["udevadm", "settle"], check=True, timeout=3 * TIMEOUT))

    def use_udev(self, wanted: bool) -> None:
        """Start or end udevd, which takes most of the time that plugging a display in does."""
        if wanted and not self._udev:
            self.sh(UDEVD)
        elif self._udev and not wanted:
            self.settle()
            # To "udevadm control --exit", a request that is dropped looks like success.
            self.sh("while pids=$(pidof systemd-udevd); do kill $pids; sleep 0.1; done; true")
        self._udev = wanted

    def end_deferral(self) -> None:
        """Print the first text, for which fbcon may be waiting."""
        self.put("/dev/tty1", "x\033[2J\033[H")
        wait_until(lambda: "fbcon: Taking over console" in self.log(), "the takeover")
        self.deferring = False
        self.settle()

    def bind_console(self, bound: bool = True) -> None:
        """Give the VTs to fbcon or take them away. It takes the first frame buffer by itself."""
        for console in self.glob("/sys/class/vtconsole/vtcon*"):
            if "frame buffer" in self.read(f"{console}/name"):
                self.write(f"{console}/bind", int(bound))

    @contextlib.contextmanager
    def suspended(self) -> Iterator[None]:
        """Suspend to idle around a block, in which only the simulators can be used.

        Suspend to RAM would reset the 9p device, whose driver cannot resume.
        """
        self.load(BRIDGE)  # it keeps the virtio devices awake
        self.load("gpio_keys" if self.kernel.arm64 else "button")
        self.write("/sys/power/pm_debug_messages", 1)
        self.write("/sys/module/printk/parameters/console_suspend", 0)
        self.write("/proc/sys/kernel/printk", 8)
        start = self._console.stat().st_size
        sleeper = self.start("echo freeze >/sys/power/state")
        try:
            wait_until(lambda: b"PM: suspend-to-idle" in self._console.read_bytes()[start:]
                       or sleeper.status is not None, "the guest to suspend")
            assert sleeper.status is None, f"the guest did not stay suspended: {sleeper!r}"
            yield
        finally:
            self.qmp("system_powerdown")
            sleeper.wait()
            self.write("/proc/sys/kernel/printk", LOG_WARNING + 1)

    def console(self) -> str:
        """The end of what the serial console and QEMU have printed."""
        paths = [self._console, self._console.with_suffix(".qemu")]
        return "".join(p.read_text(errors="replace")[-12000:] for p in paths if p.exists())

    def _log(self) -> list[Record]:
        for line in self._agent.call(agent.LOG, what="the kernel log").decode().splitlines():
            if line.startswith(" DEVICE="):
                self._records[-1] = self._records[-1]._replace(device=line.partition("=")[2])
            elif not line.startswith(" "):
                prefix, _, text = line.partition(";")
                self._records.append(Record(int(prefix.split(",")[0]) & 7, text, ""))
        return self._records

    def log(self) -> list[str]:
        """The kernel's messages since the test began."""
        return [record.text for record in self._log()]

    def allow_log(self, *patterns: str) -> None:
        """Let messages that match these regular expressions pass in this test."""
        self._allowed += patterns

    def complaints(self) -> list[str]:
        """Reports of the kernel's checkers, and the product's warnings and errors."""
        return [text for level, text, device in self._log()
                if (SPLAT.search(text) or level <= LOG_WARNING and _is_ours(text, device))
                and not any(re.search(pattern, text) for pattern in self._allowed)]

    def leaks(self) -> str:
        """What kmemleak finds that it has not told of before; the debug kernel has it."""
        time.sleep(KMEMLEAK_MIN_AGE)
        # An object is reported once two scans have found it unchanged.
        self.sh(f"echo scan >{KMEMLEAK} && echo scan >{KMEMLEAK}", timeout=5 * TIMEOUT)
        found = self.read(KMEMLEAK)
        if found:
            self.write(KMEMLEAK, "clear")
        return found

    def forget_log(self) -> None:
        self._log().clear()
        self._allowed.clear()


def _is_ours(text: str, device: str) -> bool:
    """The line discipline and the functions speak under other drivers' names."""
    # The last is systemd's, since the guest has no journal.
    if re.search("taints kernel|tainting kernel|to the journal socket", text):
        return False
    return "smartlcd" in text or bool(re.match(r"\+(i2c|spi|input|hwmon):", device)) \
        or bool(re.match(r"tty tty|\S+ \S+ \[drm\]", text)) and "bochs" not in text
