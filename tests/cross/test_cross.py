# SPDX-License-Identifier: GPL-2.0-only
"""The driver builds without a warning for Arm, for a bare kernel, and as part of a kernel.

The builds of modules alone use kernels that are only prepared, and check the modules' symbols
against a list derived from Debian's kernel and from the source. That catches a 64-bit division on
arm, but their output is not for loading.
"""

import fcntl
import functools
import re
import shutil
import subprocess

import pytest

from kernel_tree import CACHE, COMPILERS, SOURCE, SUBSYSTEMS, Tree, exported_by, make
from rig.kernel import BUILD, ROOT

BUSES = ["usb", "i2c", "spi", "tty", "serdev"]
MODULES = {"smartlcd.ko", *(f"smartlcd-{bus}.ko" for bus in BUSES)}
FUNCTIONS = {path.stem for path in ROOT.glob("kernel/function/**/*.c")}
# The first Raspberry Pi and the Zero are ARMv6, which cannot even divide 32-bit numbers.
DEFCONFIGS = {"arm64": "defconfig", "arm": "bcm2835_defconfig"}
MACHINES = {"arm64": "AArch64", "arm": "ARM"}
SMALL = {"MODULES": "y", "MMU": "y", "EXPERT": "y", "ARCH_MULTIPLATFORM": "y",
         "ARCH_MULTI_V7": "y"}
IN_TREE = "drivers/auxdisplay/smartlcd"


@pytest.fixture(scope="module", autouse=True)
def lock():
    with CACHE.with_suffix(".lock").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


@functools.cache
def full_tree(arch):
    tree = Tree(arch, arch)
    # Only another driver can select the DRM helpers. Plug-ins would need gcc's own headers.
    tree.configure(DEFCONFIGS[arch], **SUBSYSTEMS, PCI="y", DRM_GUD="m", DRM_BOCHS="m",
                   GCC_PLUGINS="n", DEBUG_INFO_NONE="y", FTRACE="y", FTRACE_SYSCALLS="y",
                   **{"ARCH_VIRT": "y"} if arch == "arm" else {})
    tree.prepare()
    return tree


def build_modules(tree):
    output = BUILD / "modules" / tree.release
    shutil.rmtree(output, ignore_errors=True)  # a warning shows only while compiling
    make(ROOT, "modules", f"KDIR={tree.path}", *tree.variables, "W=1")
    header = subprocess.check_output(["readelf", "-h", output / "smartlcd.ko"], text=True)
    assert re.search(r"Machine: +(\w+)", header)[1] == MACHINES[tree.arch]
    return output


def modules_in(directory):
    return {path.name for path in directory.glob("*.ko")}


def functions_in(directory):
    return {path.stem for path in directory.glob("function/**/*.o")}


@pytest.mark.parametrize("arch", DEFCONFIGS)
def test_modules_with_every_subsystem(arch):
    output = build_modules(full_tree(arch))
    assert (modules_in(output), functions_in(output)) == (MODULES, FUNCTIONS)


def test_a_64_bit_division_would_be_noticed(tmp_path):
    (tmp_path / "Kbuild").write_text("obj-m := divide.o\n")
    (tmp_path / "divide.c").write_text(
        '#include <linux/module.h>\nMODULE_LICENSE("GPL");\n'
        "u64 divide(u64 a, u64 b);\nu64 divide(u64 a, u64 b) { return a / b; }\n")
    with pytest.raises(AssertionError, match='"__aeabi_uldivmod" .* undefined'):
        full_tree("arm").make(f"M={tmp_path}", "modules")


def test_modules_with_no_optional_subsystem():
    tree = Tree("bare", "arm")
    tree.configure("allnoconfig", **SMALL, **dict.fromkeys([*SUBSYSTEMS, "PM", "TRACING"], "n"))
    tree.prepare(without=exported_by("drivers", "fs/debugfs", "kernel/trace")
                 - exported_by("drivers/base", "drivers/char/random.c", "kernel/printk"))
    output = build_modules(tree)
    assert modules_in(output) == {"smartlcd.ko"}
    assert functions_in(output) == {"contrast", "duty", "light", "register", "role",
                                    "rotation", "setting"}


@pytest.fixture(scope="module")
def merged_source():
    """Hard links to the kernel's source, with the driver added as install.rst describes."""
    source = CACHE / "source"
    if not source.exists():
        partial = CACHE / "source.partial"
        shutil.rmtree(partial, ignore_errors=True)
        CACHE.mkdir(exist_ok=True)
        subprocess.run(["cp", "-al", SOURCE, partial], check=True)
        for name, line in {"Kconfig": f'source "{IN_TREE}/Kconfig"',
                           "Makefile": "obj-$(CONFIG_SMARTLCD) += smartlcd/"}.items():
            path = (partial / IN_TREE).with_name(name)
            text = path.read_text()
            path.unlink()  # or the original would change too
            path.write_text(f"{text}{line}\n")
        partial.rename(source)
    shutil.rmtree(source / IN_TREE, ignore_errors=True)
    shutil.copytree(ROOT / "kernel", source / IN_TREE)
    return source


@pytest.mark.parametrize("choice", ["y", "m"])
def test_in_a_kernel_tree(merged_source, choice):
    """No other driver is on, so the link fails if Kconfig does not select all that is needed."""
    tree = Tree("in-tree", "arm", merged_source)
    tree.configure("allnoconfig", **SMALL, **SUBSYSTEMS, CC_OPTIMIZE_FOR_SIZE="y", SMARTLCD=choice,
                   **{f"SMARTLCD_{bus.upper()}": choice for bus in BUSES})
    output = tree.path / IN_TREE
    shutil.rmtree(output, ignore_errors=True)
    tree.make("vmlinux", "modules")
    assert tree.options()["DRM_TTM_HELPER"] == choice
    assert functions_in(output) == FUNCTIONS
    assert modules_in(output) == (MODULES if choice == "m" else set())
    assert (" smartlcd_screen_add\n" in (tree.path / "System.map").read_text()) == (choice == "y")


def test_the_tools_compile_for_32_bit_arm(tmp_path):
    """They are built with -Werror, so a warning there would stop "make install"."""
    tree = tmp_path / "tree"
    shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns(".git", "build"))
    # The libraries' headers are the host's, which must not come before those of arm's libc.
    host = "/usr/include/x86_64-linux-gnu"
    make(tree, "product-objects", f"CC={COMPILERS['arm']}gcc", "CFLAGS=-O2",
         f"CPPFLAGS=-idirafter {host}", f"PKG_CONFIG_SYSTEM_INCLUDE_PATH=/usr/include:{host}")
    header = subprocess.check_output(
        ["readelf", "-h", tree / "build/obj/libctl/userspace/ctl/main.o"], text=True)
    assert "ELF32" in header
