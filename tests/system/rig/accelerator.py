# SPDX-License-Identifier: GPL-2.0-only
"""Chooses between KVM and emulation. In many virtual machines /dev/kvm opens but does not work."""

import functools
import os
import select
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

from .agent import GuestError
from .kernel import Kernel

# A kernel without a root boots up to its panic in about a second, if KVM is of any use.
TRIAL_SECONDS = 6
BOOTED = b"Kernel panic - not syncing: VFS"
KVM_ERRORS = (b"KVM internal error", b"KVM: entry failed")


class Accelerator(NamedTuple):
    name: str  # QEMU's
    remark: str  # for the user


def _watch(qemu: subprocess.Popen) -> str | None:
    """After an error of KVM, QEMU stays paused instead of ending."""
    deadline = time.monotonic() + TRIAL_SECONDS
    output = b""
    while BOOTED not in output:
        if error := next((text for text in KVM_ERRORS if text in output), None):
            return error.decode()
        left = deadline - time.monotonic()
        if left <= 0 or not select.select([qemu.stdout], [], [], left)[0]:
            return f"no kernel boots within {TRIAL_SECONDS} seconds"
        if not (more := os.read(qemu.stdout.fileno(), 65536)):
            return output.decode(errors="replace").strip().rpartition("\n")[2] or "QEMU has ended"
        output += more
    return None


@functools.cache
def kvm_problem(image: Path) -> str | None:
    """Why KVM cannot run this kernel, found by trying."""
    with subprocess.Popen(
            ["qemu-system-x86_64", "-accel", "kvm", "-M", "q35,sata=off", "-smp", "2", "-m", "512",
             "-nodefaults", "-display", "none", "-no-reboot", "-serial", "stdio",
             "-kernel", image, "-append", "console=ttyS0 quiet panic=-1"],
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as qemu:
        try:
            return _watch(qemu)
        finally:
            qemu.kill()


def choose_accelerator(kernel: Kernel) -> Accelerator:
    """GUEST_ACCEL can force either."""
    wanted = os.environ.get("GUEST_ACCEL", "")
    if wanted not in ("", "kvm", "tcg"):
        raise GuestError(f"GUEST_ACCEL is '{wanted}'; it can be kvm, or tcg for emulation")
    if kernel.arm64:
        return Accelerator("tcg", "The guest is emulated, as it is of another architecture.")
    if wanted == "tcg":
        return Accelerator("tcg", "The guest is emulated, as GUEST_ACCEL asks.")
    if wanted == "kvm":
        return Accelerator("kvm", "The guest runs under KVM, as GUEST_ACCEL asks.")
    if problem := kvm_problem(kernel.image):
        return Accelerator("tcg", f"KVM does not work here ({problem}), so the guest is emulated.")
    return Accelerator("kvm", "The guest runs under KVM.")
