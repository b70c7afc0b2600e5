# SPDX-License-Identifier: GPL-2.0-only
"""What programs are built against: the ABI header, and the library as it is installed."""

import os
import re
import subprocess
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
UAPI = ROOT / "kernel/include/uapi"

# As released. A structure's size, then the offsets of the fields that alignment could move.
LAYOUT = {
    "info": (192, {"width": 28, "model": 32, "serial": 64, "rle_escape": 160}),
    "command": (64, {"stream": 8, "reply": 16, "data_size": 24, "status": 48, "reserved": 56}),
    "batch": (32, {"count": 8, "reserved": 16}),
    "claim": (16, {"reserved": 4}),
    "report": (136, {"code": 4, "data": 8}),
    "attach": (80, {"flags": 56, "index": 60}),
}
REQUESTS = {"INFO": 0x80c0bf00, "RUN": 0x4020bf01, "CLAIM": 0x4010bf02, "ATTACH": 0xc050bf10}


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.mark.parametrize("bits", [32, 64])
def test_the_abi_has_one_layout_without_padding(bits):
    facts = [f"SMARTLCD_IOC_{name} == {value}U" for name, value in REQUESTS.items()]
    for name, (size, offsets) in LAYOUT.items():
        facts.append(f"sizeof(struct smartlcd_{name}) == {size}")
        facts += [f"__builtin_offsetof(struct smartlcd_{name}, {field}) == {offset}"
                  for field, offset in offsets.items()]
    run("gcc", f"-m{bits}", "-fsyntax-only", "-Wpadded", "-Werror", f"-I{UAPI}",
        "-I/usr/include/x86_64-linux-gnu", "-xc", "-", input="#include <linux/smartlcd.h>\n"
        + "".join(f'_Static_assert({fact}, "{fact}");\n' for fact in facts))


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("root")
    run("make", "-C", ROOT, "install-userspace", f"DESTDIR={root}")
    return root


def test_the_library_exports_its_header(root):
    library = next(root.rglob("libsmartlcd.so.1"))
    header = (ROOT / "userspace/lib/smartlcd.h").read_text()
    declared = re.findall(r"^(?!typedef)\w[\w *]*\b(smartlcd_\w+)\(", header, re.M)
    exported = re.findall(r" T (\w+)@@SMARTLCD_1", run("nm", "-D", library))
    assert sorted(exported) == sorted(declared) and "smartlcd_storage_put" in exported
    assert "[libsmartlcd.so.1]" in run("readelf", "-d", library)


def test_the_manuals_example_builds_through_pkg_config(root, tmp_path):
    manual = (ROOT / "Documentation/library.rst").read_text()
    source = textwrap.dedent(re.search(r"code-block:: c\n((?:\n|  .*\n)+)", manual)[1])
    directory = next(root.rglob("libsmartlcd.pc")).parent
    flags = run("pkg-config", "--cflags", "--libs", "libsmartlcd", env={
        **os.environ, "PKG_CONFIG_PATH": directory, "PKG_CONFIG_SYSROOT_DIR": root})
    run("gcc", "-std=c11", "-pedantic", "-Wall", "-Werror", "-o", tmp_path / "example", "-xc", "-",
        *flags.split(), input=source)
    result = subprocess.run([tmp_path / "example", "nonesuch"], capture_output=True, text=True,
                            env={"LD_LIBRARY_PATH": directory.parent})
    assert result.returncode == 1 and "no display is called 'nonesuch'" in result.stderr


def test_systemd_rates_the_service_as_confined(root):
    run("systemd-analyze", "security", "--offline=true", "--threshold=15",
        next(root.rglob("smartlcdd.service")))
