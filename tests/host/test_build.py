# SPDX-License-Identifier: GPL-2.0-only
"""Building on other systems and for them: what is missing, and what can be left out."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from rig.kernel import ROOT, cached

# Each part's variable, and what only it needs.
PARTS = {"TERMINAL": ["libtsm"], "STATUS": ["libmnl", "libproc2", "mount"], "CONVERTER": ["vips"],
         "SIMULATOR": ["libusbredirparser-0.5"], "MAN": []}


@pytest.fixture
def tree(tmp_path):
    """The sources, with nothing built."""
    (tmp_path / "tree").mkdir()
    for entry in ROOT.iterdir():
        if entry.name != "build":
            (tmp_path / "tree" / entry.name).symlink_to(entry)
    return tmp_path / "tree"


def make(tree, *arguments, **environment):
    return subprocess.run(["make", "-s", "-j2", "-C", tree, *arguments], text=True,
                          env=dict(os.environ, MAKEFLAGS="", **environment),
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def libraries_without(directory, names, root=Path("/"), machine="x86_64-linux-gnu"):
    """A directory for PKG_CONFIG_LIBDIR."""
    directory.mkdir()
    for place in f"usr/lib/{machine}", "usr/share":
        for path in (root / place).glob("pkgconfig/*.pc"):
            if path.stem not in names and not (directory / path.name).exists():
                (directory / path.name).write_bytes(path.read_bytes())
    return directory


def test_all_that_is_missing_is_named_once_before_anything_is_compiled(tree, tmp_path):
    libraries = libraries_without(tmp_path / "pc", ["libtsm", "libevdev", *PARTS["SIMULATOR"]])
    (tmp_path / "unistr.h").write_text("#include <no/such/file.h>\n")
    result = make(tree, "--keep-going", "RST2MAN=no-rst2man", f"CPPFLAGS=-I{tmp_path}",
                  PKG_CONFIG_LIBDIR=libraries)
    assert result.returncode and not list(tree.glob("build/**/*.o"))
    said = [line for line in result.stdout.splitlines() if not line.startswith("make")]
    assert said[0] == "Missing:" and sorted(said[1:-4]) == [
        "  libevdev", "  libtsm (not needed with TERMINAL=no)",
        "  libusbredirparser-0.5 (not needed with SIMULATOR=no)",
        "  no-rst2man (not needed with MAN=no)", "  unistr.h"]
    for line, start, package in zip(said[-3:], ["apt install", "dnf install", "pacman -S"],
                                    ["libusbredirparser-dev", "usbredir-devel", "usbredir"]):
        packages = line.partition(start)[2].split()
        assert len(packages) == 5 and package in packages


def test_a_library_that_is_too_old_is_named_with_its_version(tree, tmp_path):
    libraries = libraries_without(tmp_path / "pc", PARTS["SIMULATOR"])
    file = libraries / "libdrm.pc"
    file.write_text(re.sub("Version: .*", "Version: 2.4.100", file.read_text()))
    # What is installed does not need the simulator's libraries.
    assert "Missing:\n  libdrm 2.4.114 or later\nThe packages" in \
        make(tree, "product", PKG_CONFIG_LIBDIR=libraries).stdout


@pytest.mark.parametrize("part", PARTS)
def test_each_part_can_be_left_out_alone(tree, tmp_path, part):
    variables = [f"{part}=no", *["RST2MAN=no-rst2man"] * (part == "MAN")]
    # GLib needs libmount.
    libraries = libraries_without(tmp_path / "pc", set(PARTS[part]) - {"mount"})
    assert make(tree, "needs", *variables, PKG_CONFIG_LIBDIR=libraries).stdout == ""
    plan = make(tree, "--dry-run", *variables).stdout
    marks = {"TERMINAL": "ctl/term/term.c", "STATUS": "ctl/status/status.c", "MAN": "smartlcd.7",
             "CONVERTER": "convert/main.c", "SIMULATOR": "sim/host/main.c"}
    assert [name for name, mark in marks.items() if mark not in plan] == [part]


def test_debians_names_are_those_that_the_tests_install():
    rows = [line.split() for line in (ROOT / "scripts/needs.txt").read_text().splitlines()]
    listed = {name for top in ("scripts", "userspace", "tests")
              for path in (ROOT / top).rglob("packages*.txt") for name in path.read_text().split()}
    # The first comes with libvips-dev; the others are for the host's own kernel.
    assert {row[2] for row in rows if row and row[0] != "#"} - listed == \
        {"libglib2.0-dev", "busybox-static", "zstd"}


def test_a_small_image_for_arm64(tree, tmp_path):
    root, machine, image = cached("root-arm64"), "aarch64-linux-gnu", tmp_path / "image"
    libraries = root / "usr/lib" / machine
    # As Yocto gives them, in the environment. Debian's compiler must be kept off its own libc.
    environment = {
        "CROSS_COMPILE": f"{machine}-", "CFLAGS": f"-O0 --sysroot={root} -B{libraries}",
        "CPPFLAGS": f"-isystem {root}/usr/include/{machine} -isystem {root}/usr/include",
        "LDFLAGS": f"-Wl,-rpath-link,{libraries}", "PKG_CONFIG_SYSROOT_DIR": root,
        "PKG_CONFIG_LIBDIR": libraries_without(tmp_path / "pc", sum(PARTS.values(), []), root,
                                               machine)}
    result = make(tree, "userspace", "install-userspace", f"DESTDIR={image}", "PREFIX=/usr",
                  "RPATH=", "RST2MAN=no-rst2man", *(f"{part}=no" for part in PARTS), **environment)
    assert (result.returncode, result.stdout) == (0, "")

    files = {path.name: path.read_bytes() for path in image.rglob("*") if path.is_file()}
    programs = {name: data for name, data in files.items() if data.startswith(b"\x7fELF")}
    assert {"smartlcdctl", "smartlcdd", "smartlcd-panel", "libsmartlcd.so"} <= programs.keys()
    assert {data[18] for data in programs.values()} == {183}, "the machine is not AArch64"
    assert not [name for name, data in files.items() if os.fsencode(root) in data]
    assert "smartlcd-convert" not in files and not (image / "usr/share/man").exists()
    assert not (tree / "build/bin/smartlcd-sim").exists()

    def run(program, *arguments):
        return subprocess.run(["qemu-aarch64", "-L", root, image / "usr" / program, *arguments],
                              capture_output=True, text=True)
    assert "--timeout" in run("lib/smartlcd/smartlcd-panel", "ask", "--help").stdout
    for command in "term", "status":
        result = run("bin/smartlcdctl", command)
        assert result.returncode == 1 and f"'{command}' was left out" in result.stderr


def system_with_kernel(root, release="6.8.0-1-other", without=()):
    """As much of an installed kernel as scripts/host-kernel looks at."""
    modules = root / "lib/modules" / release
    config = (cached("6.12") / "build/.config").read_text()
    files = {"vmlinuz": "", "modules.order": "kernel/fs/9p/9p.ko\n",
             "modules.dep": "" if "9p" in without else "kernel/fs/9p/9p.ko.zst:\n",
             "build/.config": re.sub(f"CONFIG_({'|'.join(without)})=.*", "", config)}
    for name in files.keys() - set(without):
        (modules / name).parent.mkdir(parents=True, exist_ok=True)
        (modules / name).write_text(files[name])
    return modules


def host_kernel(root):
    return subprocess.run([ROOT / "scripts/host-kernel"], capture_output=True, text=True,
                          env=dict(os.environ, KERNEL_ROOT=root))


@pytest.mark.parametrize("lack, advice", [
    ("vmlinuz", "kernel-core-6.8.0-1-other"), ("build/.config", "kernel-devel-6.8.0-1-other"),
    ("9p", "linux-modules-extra-6.8.0-1-other"), ("9P_FS", "the options 9P_FS; use another")])
def test_the_demo_says_what_a_kernel_lacks_and_takes_an_older_one(tmp_path, lack, advice):
    system_with_kernel(tmp_path, without=[lack])
    result = host_kernel(tmp_path)
    assert result.returncode and advice in result.stderr
    assert len(re.findall(r"^  \w", result.stderr, re.M)) == 1

    older = system_with_kernel(tmp_path, "6.5.0")
    assert host_kernel(tmp_path).stdout.split() == [str(older), str(older / "vmlinuz")]


def test_the_demo_installs_nothing_on_another_system_and_names_all_at_once(tree, tmp_path):
    (tmp_path / "os-release").write_text("ID=fedora\n")
    (tmp_path / "PIL.py").write_text("raise ImportError\n")
    result = make(tree, "demo", OS_RELEASE=tmp_path / "os-release", KERNEL_ROOT=tmp_path,
                  PYTHONPATH=tmp_path,
                  PKG_CONFIG_LIBDIR=libraries_without(tmp_path / "pc", ["libtsm", "vips"]))
    assert result.returncode and not (tree / "build/obj").exists()
    for package in "kernel-devel", "python3-pillow", "libtsm-devel":
        assert result.stdout.count(package) == 1
    assert "vips" not in result.stdout and "Installing" not in result.stdout
