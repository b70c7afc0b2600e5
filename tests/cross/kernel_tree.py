# SPDX-License-Identifier: GPL-2.0-only
"""Linux 6.12, configured for another architecture. The trees are kept in the cache."""

import os
import re
import subprocess
from pathlib import Path

from rig.kernel import cached

COMPILERS = {"arm": "arm-linux-gnueabihf-", "arm64": "aarch64-linux-gnu-"}
SOURCE = cached("source")
CACHE = SOURCE.parent / "cross"
SUBSYSTEMS = dict(re.findall(r"^CONFIG_(\w+)=(.)",
                             Path(__file__).with_name("subsystems.config").read_text(), re.M))


def make(directory, *arguments):
    """Run make, which must succeed without a word of warning."""
    result = subprocess.run(["make", "-s", f"-j{len(os.sched_getaffinity(0))}", "-C", directory,
                             *arguments], env={**os.environ, "MAKEFLAGS": "", "LC_ALL": "C"},
                            text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert not result.returncode and "warning" not in result.stdout.lower(), result.stdout


def exported_by(*directories):
    found = subprocess.check_output(
        ["grep", "-rhoP", "--include=*.[cS]", r"\bEXPORT_\w*SYMBOL\w*\(\K\w+", *directories],
        cwd=SOURCE, env={**os.environ, "LC_ALL": "C"}, text=True)
    return set(found.split())


class Tree:
    def __init__(self, name, arch, source=SOURCE):
        self.path = CACHE / name
        self.path.mkdir(parents=True, exist_ok=True)
        self.arch = arch
        self.variables = [f"ARCH={arch}", f"CROSS_COMPILE={COMPILERS[arch]}"]
        self._source = source

    def make(self, *arguments):
        make(self._source, f"O={self.path}", *self.variables, *arguments)

    def configure(self, base, **options):
        """Start from a target such as defconfig. Kconfig must accept each of the options."""
        self.make(base)
        options["LOCALVERSION"] = f'"-{self.path.name}"'
        config = self.path / ".config"
        kept = [line for line in config.read_text().splitlines()
                if not (name := re.search(r"CONFIG_(\w+)", line)) or name[1] not in options]
        config.write_text("\n".join([*kept, *(f"CONFIG_{k}={v}" for k, v in options.items()), ""]))
        self.make("olddefconfig")
        actual = self.options()
        refused = {name: value for name, value in options.items() if actual.get(name, "n") != value}
        assert not refused, f"Kconfig does not accept {refused}"

    def options(self):
        return dict(re.findall(r"^CONFIG_(\w+)=(.*)", (self.path / ".config").read_text(), re.M))

    def prepare(self, without=frozenset()):
        """Make the tree fit to build modules against, without the hour of building it.

        That leaves modpost no list of symbols. Debian's for x86-64 and what the source exports
        on this architecture stand in, so that a missing helper of the compiler is an error.
        """
        self.make("modules_prepare")
        debian = (cached("6.12") / "build/Module.symvers").read_text().splitlines()
        symbols = {line.split()[1] for line in debian}
        symbols |= exported_by(f"arch/{self.arch}", "kernel", "lib", "mm")
        (self.path / "Module.symvers").write_text("".join(
            f"0x00000000\t{name}\tvmlinux\tEXPORT_SYMBOL\t\n" for name in symbols - without))

    @property
    def release(self):
        return (self.path / "include/config/kernel.release").read_text().strip()
