# SPDX-License-Identifier: GPL-2.0-only
"""The two machines: a PC with ACPI, and an arm64 board with a device tree.

Each has three serial ports: the console, one for the "uart" bus and one for "serdev".
"""

import subprocess
from pathlib import Path

from .kernel import ROOT, Kernel

OVERLAYS = ROOT / "Documentation/devicetree/overlays"
# A PL011 cannot change its backend, so it keeps calling this name in the guest's directory.
PL011_SOCKET = "serdev"
# There is no pin controller to apply these nodes' pinctrl properties.
WITH_PINS = ["/bridge-i2c/display@44", "/bridge-spi/display@0"]


def escape(path: Path) -> str:
    return str(path).replace(",", ",,")


def _run(*argv: object) -> bytes:
    result = subprocess.run(list(map(str, argv)), capture_output=True, check=False)
    if result.returncode:
        raise RuntimeError(f"{argv[0]} has failed: {result.stderr.decode()}")
    return result.stdout


def _pc(work: Path) -> list[str]:
    _run("iasl", "-p", work / "serdev", Path(__file__).with_name("serdev.asl"))
    return ["qemu-system-x86_64", "-M", "q35,sata=off",
            "-acpitable", f"file={escape(work / 'serdev.aml')}",
            "-serial", "chardev:console", "-serial", "chardev:uart",
            "-chardev", "null,id=serdev", "-device", "isa-serial,chardev=serdev,index=2,irq=5"]


def _device_tree(machine: list[str], work: Path) -> Path:
    """QEMU's own, with a Raspberry Pi's labels and the project's overlays as they are."""
    tree, source = work / "board.dtb", work / "board.dts"
    _run(*machine, "-M", f"dumpdtb={escape(tree)}", "-nodefaults", "-display", "none")
    source.write_bytes(_run("dtc", "-q", "-I", "dtb", "-O", "dts", tree)
                       + Path(__file__).with_name("labels.dtsi").read_bytes())
    _run("dtc", "-q", "-@", "-o", tree, source)
    for overlay in sorted(OVERLAYS.glob("*.dts")):
        _run("dtc", "-q", "-@", "-o", work / "overlay.dtbo", overlay)
        _run("fdtoverlay", "-i", tree, "-o", tree, work / "overlay.dtbo")
    for node in WITH_PINS:
        _run("fdtput", "-d", tree, node, "pinctrl-names", "pinctrl-0")
    return tree


def _arm64(kernel: Kernel, work: Path, size: list[str]) -> list[str]:
    # The processors of a Raspberry Pi 5 and of a Pi 4, which has no pages of 16 KiB.
    processor = "cortex-a76" if kernel.name == "arm64-16k" else "cortex-a72"
    machine = ["qemu-system-aarch64", "-M", "virt", "-cpu", processor]
    return [*machine, "-dtb", str(_device_tree([*machine, *size], work)),
            "-device", "pci-serial,chardev=console", "-device", "pci-serial,chardev=uart",
            "-chardev", f"socket,id=serdev,path={escape(work / PL011_SOCKET)},reconnect=1",
            "-serial", "chardev:serdev", "-device", "virtio-keyboard-pci"]


def board(kernel: Kernel, work: Path, processors: str, memory: str) -> list[str]:
    """The start of QEMU's command line. Files that it names are made in work."""
    size = ["-smp", processors, "-m", memory]
    return [*(_arm64(kernel, work, size) if kernel.arm64 else _pc(work)), *size]
