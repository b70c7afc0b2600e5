# SPDX-License-Identifier: GPL-2.0-only
"""The advice of scripts/distribution.sh on systems that cannot be had here."""

import os
import subprocess
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"
DEBIAN, UBUNTU, MINT = "ID=debian", "ID=ubuntu\nID_LIKE=debian", 'ID=mint\nID_LIKE="ubuntu debian"'
RHEL = 'ID=rhel\nID_LIKE="centos fedora"'
# What the system has in place of the real programs.
SYSTEM = """
uname() { echo 6.8.0-1; }
modinfo() { case "$*" in *depends*) echo drm,industrialio ;; *" $LACKS") return 1 ;;
    *) echo '(builtin)' ;; esac; }
"""


@pytest.fixture
def ask(tmp_path):
    def ask(system, command, lacks="nothing"):
        (tmp_path / "os-release").write_text(f"{system}\n")
        return subprocess.check_output(
            ["sh", "-euc", f". ./lib.sh; . ./distribution.sh; {SYSTEM} {command}"], text=True,
            cwd=SCRIPTS, env={**os.environ, "OS_RELEASE": tmp_path / "os-release", "LACKS": lacks})
    return ask


@pytest.mark.parametrize("system, release, package", [
    (DEBIAN, "6.12.9-amd64", "linux-headers-6.12.9-amd64"),
    (DEBIAN, "6.8.12-4-pve", "proxmox-headers-6.8.12-4-pve"),
    (UBUNTU, "6.8.0-1-generic", "linux-headers-6.8.0-1-generic"),
    (RHEL, "6.12.0-55.el10.x86_64", "kernel-devel-6.12.0-55.el10.x86_64"),
    ("ID=arch", "6.16.1-arch1-1", "linux-headers")])
def test_headers(ask, system, release, package):
    assert ask(system, f"headers_package {release}") == f"{package}\n"


@pytest.mark.parametrize("system, refusal, lacks, advice", [
    (DEBIAN, "Key was rejected by service", "nothing", "--import /var/lib/dkms/mok.pub"),
    (MINT, "Key was rejected by service", "nothing", "--import /var/lib/shim-signed/mok/MOK.der"),
    (UBUNTU, "Unknown symbol in module", "industrialio", "install linux-modules-extra-6.8.0-1,"),
    (DEBIAN, "Unknown symbol in module", "drm", "it needs drm,"),
    (DEBIAN, "Exec format error", "nothing", "built for another kernel"),
    (UBUNTU, "Cannot allocate memory", "nothing", "Cannot allocate memory")])
def test_a_refusal_gets_its_true_cause(ask, system, refusal, lacks, advice):
    text = ask(system, f"explain_refusal 'could not insert: {refusal}'", lacks)
    assert advice in text and ("Secure Boot" in text) == refusal.startswith("Key")
