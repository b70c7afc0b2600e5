# SPDX-License-Identifier: GPL-2.0-only
"""Installing under DESTDIR. tests/system/test_dkms.py installs for real, in a guest."""

import os
import re
import shutil
import subprocess

import pytest

from rig.kernel import ROOT


def make(target, tree, *variables):
    subprocess.run(["make", "-s", "-C", tree, target, *variables], check=True)


def files(top):
    return {str(path.relative_to(top)) for path in top.rglob("*") if not path.is_dir()}


def test_install_and_uninstall_honour_destdir_and_prefix(tmp_path):
    # A copy, since another PREFIX may rebuild programs that other tests are running.
    tree, top = tmp_path / "tree", tmp_path / "root dir"
    shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns(".git", "build"))
    shutil.copytree(ROOT / "build/obj", tree / "build/obj")
    where = [tree, f"DESTDIR={top}", "PREFIX=/opt/lcd"]

    make("install", *where)
    installed = files(top)
    assert not [name for name in installed
                if os.fsencode(top) in (top / name).read_bytes()]
    assert not [name for name in installed if not name.startswith(("opt/lcd/", "usr/src/"))]
    assert "opt/lcd/lib/libsmartlcd.so" in installed
    rules = (top / "opt/lcd/lib/udev/rules.d/72-smartlcd.rules").read_text()
    assert '"/opt/lcd/lib/smartlcd/smartlcd-udev ' in rules
    subprocess.run([top / "opt/lcd/bin/smartlcdctl", "--help"], check=True)
    assert b"--font" in subprocess.check_output([top / "opt/lcd/bin/smartlcdctl", "help", "term"])
    source, = top.glob("usr/src/smartlcd-*")
    needed = {f"kernel/{name}" for name in files(ROOT / "kernel")
              if name.endswith((".c", ".h", ".mk", "Kbuild"))}
    assert files(source) == needed | {"dkms.conf"}

    make("uninstall", *where)
    assert not [name for name in files(top) if not name.startswith("etc/smartlcd/")]


@pytest.mark.parametrize("target", ["install", "uninstall"])
def test_a_tree_in_the_place_of_the_dkms_source_is_not_deleted(tmp_path, target):
    version = re.search('PACKAGE_VERSION="(.*)"', (ROOT / "dkms.conf").read_text())[1]
    tree = tmp_path / f"usr/src/smartlcd-{version}"
    shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns(".git", "build"))
    before = files(tree)
    result = subprocess.run(["make", "-C", tree, target, f"DESTDIR={tmp_path}"],
                            capture_output=True, text=True)
    assert result.returncode and "move this tree" in result.stderr
    assert files(tree) == before
