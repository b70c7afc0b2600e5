# SPDX-License-Identifier: GPL-2.0-only
"""Builds the guest's initramfs, which carries the product.

What a package does on installation (depmod, the hwdb, its users) is done here on the host,
where it is some twenty times faster.
"""

import os
import shutil
import subprocess
from pathlib import Path

from .kernel import BUILD, ROOT, Kernel

BOOT_MODULES = ["virtio_pci", "virtio_console", "9pnet_virtio", "9p", "overlay"]
FIRST_ID = 60100


def _tool(*argv: object) -> str:
    path = f"{os.environ['PATH']}:/usr/sbin:/sbin"
    return subprocess.check_output(list(map(str, argv)), text=True, env={"PATH": path})


def _install_modules(root: Path, kernel: Kernel, product: bool) -> None:
    directory = root / "usr/lib/modules" / kernel.release
    (directory / "extra").mkdir(parents=True)
    ours = sorted((BUILD / "modules" / kernel.release).glob("*.ko"))
    bridge = sorted((BUILD / "bridge" / kernel.release).glob("*.ko"))
    strip = "aarch64-linux-gnu-strip" if kernel.arm64 else "strip"
    for module in (ours if product else []) + bridge:
        _tool(strip, "--strip-debug", "-o", directory / "extra" / module.name, module)
    needs = _tool("modinfo", "-F", "depends", *ours) if ours else ""
    kernel.link_modules(directory, set(needs.replace(",", " ").replace("-", "_").split()))
    _tool("depmod", "-b", root, kernel.release)


def _compile_hwdb(root: Path) -> None:
    if not any(root.glob("**/hwdb.d/*.hwdb")):
        return
    directory = root / "usr/lib/udev/hwdb.d"
    directory.mkdir(parents=True, exist_ok=True)
    # The 20-* files are megabytes of vendor names.
    for source in Path("/lib/udev/hwdb.d").glob("[3-9]*.hwdb"):
        if not (directory / source.name).exists():
            shutil.copy(source, directory)
    _tool("systemd-hwdb", "--root", root, "update")


def _add_users(root: Path) -> None:
    """Copy the host's accounts, and add the users and groups of the product's sysusers.d."""
    passwd, group = Path("/etc/passwd").read_text(), Path("/etc/group").read_text()
    lines = [line.split() for path in root.glob("**/sysusers.d/*.conf")
             for line in path.read_text().splitlines() if line.startswith(("u", "g"))]
    groups = {line.split(":")[0]: line.split(":")[2] for line in group.splitlines()}
    for number, (kind, name, *_) in enumerate(lines, FIRST_ID):
        if name not in groups:
            groups[name] = number
            group += f"{name}:x:{number}:\n"
        if kind == "u" and f"\n{name}:" not in passwd:
            passwd += f"{name}:x:{number}:{groups[name]}::/:/usr/sbin/nologin\n"
    for name, text in {"passwd": passwd, "group": group, "shadow": "", "gshadow": ""}.items():
        (root / "etc" / name).write_text(text)


def build(work: Path, kernel: Kernel, shared: Path, product: bool) -> Path:
    """Make the archive under work; without product, the guest has only the rig's own files."""
    top = work / "initramfs"
    root = top / "product"
    if product:
        shutil.copytree(kernel.build / "stage", root, symlinks=True)
    else:
        root.mkdir(parents=True)
        (root / "lib").symlink_to("usr/lib")
    (root / "etc").mkdir(exist_ok=True)
    shutil.copytree(kernel.build / "guest", root / "usr/local/bin", dirs_exist_ok=True)
    _install_modules(root, kernel, product)
    _compile_hwdb(root)
    _add_users(root)

    (top / "modules").mkdir()
    steps = _tool("modprobe", "-C", "/dev/null", "-d", root, "-S", kernel.release,
                  "--show-depends", "-a", *BOOT_MODULES)
    paths = [line.split()[1] for line in steps.splitlines() if line.startswith("insmod")]
    for number, path in enumerate(dict.fromkeys(paths)):
        shutil.copy(path, top / f"modules/{number:02}.ko")
    (top / "shared-path").write_text(str(shared))
    shutil.copy(Path(__file__).with_name("init"), top)
    busybox = kernel.busybox()
    shutil.copy(kernel.root / "bin/busybox" if kernel.arm64 else busybox, top / "busybox")
    (top / "root-path").write_text(str(kernel.root))
    (top / "host-paths").write_text(f"{ROOT}\n{kernel.root.parent}\n" if kernel.arm64 else "")

    archive = work / "initramfs.cpio"
    with archive.open("wb") as output:
        subprocess.run(["sh", "-c", 'chmod -R go+rX . && find . | "$0" cpio -o -H newc -R 0:0',
                        busybox], cwd=top, stdout=output, stderr=subprocess.PIPE, check=True)
    shutil.rmtree(top)
    return archive
