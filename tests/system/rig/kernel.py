# SPDX-License-Identifier: GPL-2.0-only
"""A kernel to boot, and its stock modules."""

import gzip
import hashlib
import lzma
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
BUILD = ROOT / "build"

# The part of a distribution's modules that a guest has, with what they depend on. All of them
# would cost many seconds of depmod at each boot.
STOCK = re.compile(r"""kernel/(
    fs/(9p|overlayfs|fuse)/ | net/9p/ | lib/ | drivers/(
        virtio/ | char/virtio | acpi/button | tty/ | watchdog/softdog | leds/(trigger/|uleds)
      | usb/(core/|class/|mon/|host/xhci|serial/(usbserial|ftdi_sio))
      | input/(evdev|keyboard/gpio_keys|joydev|mousedev|matrix-keymap|sparse-keymap|misc/uinput
          |serio/i8042|keyboard/atkbd)
      | i2c/i2c-dev | net/dummy | spi/spidev | iio/industrialio | video/fbdev/core/
      | gpu/drm/(drm|clients/|tiny/bochs)))""", re.VERBOSE)


def cached(name: str) -> Path:
    """A directory of scripts/kernel-cache."""
    return Path(subprocess.check_output([ROOT / "scripts/kernel-cache", name], text=True).strip())


def _decompressed(path: Path) -> bytes:
    if path.suffix == ".zst":
        return subprocess.check_output(["zstd", "--decompress", "--stdout", path])
    return {".xz": lzma.decompress, ".gz": gzip.decompress, ".ko": bytes}[path.suffix](
        path.read_bytes())


def architecture(name: str) -> str:
    return "arm64" if name in ("arm64", "arm64-16k") else "amd64"


class Kernel:
    """Kernel("6.12") is Debian's, Kernel("host") this system's, and a path names a build tree.

    `root` has the programs that its guests run, and `build` ours for the same architecture.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.arm64 = architecture(name) == "arm64"
        self.root = cached("root-arm64") if self.arm64 else Path("/")
        self.build = BUILD / "arm64/build" if self.arm64 else BUILD
        self._custom = "/" in name
        if name == "host":
            self._modules, self.image = map(Path, subprocess.check_output(
                [ROOT / "scripts/host-kernel"], text=True).splitlines())
            self.tree = self._modules / "build"
        elif self._custom:
            self._modules = self.tree = Path(name).resolve()
            self.image = Path(os.environ.get("KERNEL_IMAGE", self.tree / "arch/x86/boot/bzImage"))
        else:
            self.tree = cached(name) / "build"
            self.image = self.tree.parent / "vmlinuz"
            self._modules, = self.tree.parent.glob("lib/modules/*")
        self.release = (self.tree / "include/generated/utsrelease.h").read_text().split('"')[1]
        self._config = (self.tree / ".config").read_text()
        self.debug = "\nCONFIG_KASAN=y" in self._config
        self.defers = "\nCONFIG_FRAMEBUFFER_CONSOLE_DEFERRED_TAKEOVER=y" in self._config

    def lacks(self, option: str) -> bool:
        """Whether it has that option, such as FB_DEVICE, and has it switched off."""
        return f"\n# CONFIG_{option} is not set" in self._config

    def busybox(self) -> Path:
        """A static one for the host's processor."""
        if self.name == "host":
            return Path(shutil.which("busybox", path=f"{os.environ['PATH']}:/usr/sbin:/sbin"))
        return cached("busybox-static") / "bin/busybox"

    def link_modules(self, directory: Path, wanted: set[str]) -> None:
        """Fill a /lib/modules/RELEASE with the stock modules, those named among them."""
        if self.name != "host":  # whose own shows through
            (directory / "build").symlink_to(self.tree)
        for name in ("modules.builtin", "modules.builtin.modinfo", "modules.order"):
            (directory / name).write_bytes((self._modules / name).read_bytes())
        if not self._custom:
            (directory / "kernel").symlink_to(self._unpack(wanted))
            return
        for line in (self.tree / "modules.order").read_text().split():
            link = (directory / "kernel" / line).with_suffix(".ko")
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to((self.tree / line).with_suffix(".ko"))

    def _unpack(self, wanted: set[str]) -> Path:
        """Decompress once on the host, rather than at every load under emulation."""
        paths = set()
        for line in (self._modules / "modules.dep").read_text().splitlines():
            path, _, needs = line.partition(":")
            if STOCK.match(path) or Path(path).name.split(".")[0].replace("-", "_") in wanted:
                paths.update([path, *needs.split()])
        key, place = " ".join(sorted(paths)), self.tree.parent
        if self.name == "host":
            # A distribution may rebuild a kernel under the same release.
            key, place = f"{key} {self.image.stat().st_mtime}", BUILD / "modules" / self.release
        directory = place / f"guest-modules-{hashlib.sha256(key.encode()).hexdigest()[:12]}"
        if not directory.exists():
            with tempfile.TemporaryDirectory(dir=directory.parent) as work:
                for path in paths:
                    target = Path(work, re.sub(r"\.ko\.\w+$", ".ko", path))
                    target.parent.mkdir(parents=True, exist_ok=True)
                    target.write_bytes(_decompressed(self._modules / path))
                try:
                    Path(work, "kernel").rename(directory)
                except OSError:
                    if not directory.exists():  # else another guest was first
                        raise
        return directory
