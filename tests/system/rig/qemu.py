# SPDX-License-Identifier: GPL-2.0-only
"""The virtual machine and its monitor."""

import json
import os
import socket
import subprocess
import threading
from pathlib import Path
from typing import Any

from .accelerator import choose_accelerator
from .agent import GuestError
from .boards import board, escape
from .kernel import Kernel
from .wait import TIMEOUT

SLOTS = 8  # USB ports, and links to the bridge module
FIRST_BRIDGE_ADDRESS = 0x10

KERNEL_ARGUMENTS = [
    "console=ttyS0", "loglevel=5", "log_buf_len=8M", "printk.devkmsg=on", "panic=-1",
    "oops=panic",
    # Races show even on one processor.
    "preempt=full",
    # An idle console leaves the glass alone.
    "consoleblank=0", "vt.global_cursor_default=0",
    # A busy host must not look like a stuck guest.
    "no_timer_check", "tsc=reliable", "watchdog_thresh=60", "rcupdate.rcu_cpu_stall_timeout=120",
    # Under emulation, code that moves is translated anew each time that a program starts.
    "norandmaps",
    # These only cost time.
    "nokaslr", "mitigations=off", "cryptomgr.notests", "audit=0", "lsm=capability",
]


def bridge_address(slot: int) -> str:
    """The PCI address of a slot's link."""
    return f"0000:00:{FIRST_BRIDGE_ADDRESS + slot:02x}.0"


def _devices(shared: Path, console: Path, agent: int, monitor: int) -> list[str]:
    export = "local,security_model=none,multidevs=remap"
    options = [
        "-virtfs", f"{export},mount_tag=host,path=/,readonly=on",
        "-virtfs", f"{export},mount_tag=shared,path={escape(shared)}",
        "-chardev", f"file,id=console,path={escape(console)}", "-chardev", "null,id=uart",
        "-chardev", f"socket,id=monitor,fd={monitor}", "-mon", "monitor,mode=control",
        "-chardev", f"socket,id=agent,fd={agent}",
        "-device", "virtio-serial-pci,id=ports,max_ports=2",
        "-device", "virtserialport,bus=ports.0,chardev=agent,name=agent",
        "-device", f"qemu-xhci,id=xhci,p2={SLOTS},p3=0",
        "-device", "virtio-rng-pci",
    ]
    for slot in range(SLOTS):
        address = FIRST_BRIDGE_ADDRESS + slot
        options += ["-chardev", f"null,id=bridge{slot}",
                    "-device", f"virtio-serial-pci,id=link{slot},max_ports=1,addr={address:x}",
                    "-device", f"virtconsole,bus=link{slot}.0,chardev=bridge{slot}"]
    return options


class Qemu:
    """A running machine. `port` is the socket to the agent."""

    def __init__(self, kernel: Kernel, initramfs: Path, shared: Path, console: Path,
                 vga: bool) -> None:
        self.port, far_port = socket.socketpair()
        monitor, far_monitor = socket.socketpair()
        accelerator = choose_accelerator(kernel).name
        machine = board(kernel, initramfs.parent,
                        os.environ.get("GUEST_CPUS", "2" if accelerator == "kvm" else "1"),
                        os.environ.get("GUEST_MEMORY", "1536"))
        arguments = [*KERNEL_ARGUMENTS, *([] if kernel.debug else ["slub_debug=FZP"]),
                     os.environ.get("KERNEL_ARGS", "")]
        argv = ["setpriv", "--pdeathsig", "KILL", *machine, "-accel", accelerator,
                "-nodefaults", "-display", "none", "-no-reboot",
                "-kernel", str(kernel.image), "-initrd", str(initramfs),
                "-append", " ".join(arguments), *(["-device", "VGA"] if vga else []),
                *_devices(shared, console, far_port.fileno(), far_monitor.fileno())]
        with far_port, far_monitor, console.with_suffix(".qemu").open("w") as log:
            self.process = subprocess.Popen(
                argv, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True,
                pass_fds=[far_port.fileno(), far_monitor.fileno()])
        monitor.settimeout(TIMEOUT)
        self._lock = threading.Lock()  # one command at a time on _monitor
        with monitor:
            self._monitor = monitor.makefile("rwb", buffering=0)

    def command(self, name: str, /, **arguments: Any) -> Any:
        """Run a QMP command and return its result."""
        try:
            with self._lock:
                request = json.dumps({"execute": name, "arguments": arguments})
                self._monitor.write(request.encode())
                while not (reply := json.loads(self._monitor.readline())).keys() & {
                        "return", "error"}:
                    pass
        except (OSError, ValueError) as error:
            raise GuestError(f"QEMU does not answer {name}: {error}") from None
        if "error" in reply:
            raise GuestError(f"QEMU refuses {name}: {reply['error']['desc']}")
        return reply["return"]

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self._monitor.close()
