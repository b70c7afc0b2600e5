# SPDX-License-Identifier: GPL-2.0-only
"""The choice between KVM and emulation, with a script in the place of QEMU."""

import os
from types import SimpleNamespace

import pytest

from rig import accelerator
from rig.agent import GuestError


@pytest.fixture
def choose(tmp_path, monkeypatch):
    def choose(script, wanted=""):
        qemu = tmp_path / "qemu-system-x86_64"
        qemu.write_text(f"#!/bin/sh\n{script}\n")
        qemu.chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
        monkeypatch.setenv("GUEST_ACCEL", wanted)
        return accelerator.choose_accelerator(SimpleNamespace(arm64=False, image=tmp_path))
    return choose


@pytest.mark.parametrize("script, name, remark", [
    ("echo '[ 0.7] Kernel panic - not syncing: VFS: Unable to mount root'", "kvm", "under KVM"),
    ("echo 'KVM internal error. Suberror: 1' >&2; exec sleep 999", "tcg", "KVM internal error"),
    ("echo 'failed to initialize kvm: Permission denied' >&2", "tcg", "Permission denied"),
    ("exec sleep 999", "tcg", "no kernel boots")])
def test_kvm_is_tried(choose, script, name, remark):
    chosen = choose(script)
    assert chosen.name == name and remark in chosen.remark


def test_either_can_be_forced(choose):
    assert choose("false", "kvm").name == "kvm"
    assert choose(f"echo '{accelerator.BOOTED.decode()}'", "tcg").name == "tcg"
    with pytest.raises(GuestError, match="kvm, or tcg"):
        choose("false", "yes")
