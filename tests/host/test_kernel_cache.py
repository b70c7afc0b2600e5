# SPDX-License-Identifier: GPL-2.0-only
"""Choosing a kernel, from an archive that is made here."""

import hashlib
import os
import platform
import subprocess

import pytest

from rig.kernel import ROOT

HOST = platform.freedesktop_os_release()["VERSION_CODENAME"]


class Archive:
    def __init__(self, top):
        self.top = top
        self.index = ""
        (top / "sources.list").write_text(f"deb copy:{top}/debian {HOST} main\n")
        (top / "apt.conf").write_text(f"""
            Dir::Etc::SourceList "{top}/sources.list"; Dir::Etc::SourceParts "/none";
            Acquire::AllowInsecureRepositories "true"; APT::Get::AllowUnauthenticated "true";""")
        (top / "debian").mkdir()

    def add(self, name, files=(), depends="", lost=False):
        """A lost package is still in the index."""
        tree, deb = self.top / name, self.top / "debian" / f"{name}.deb"
        control = (f"Package: {name}\nVersion: 1\nArchitecture: amd64\nDescription: test\n"
                   "Maintainer: test\n" + f"Depends: {depends}\n" * bool(depends))
        for path, text in {"DEBIAN/control": control, **dict.fromkeys(files, name)}.items():
            (tree / path).parent.mkdir(parents=True, exist_ok=True)
            (tree / path).write_text(text)
        subprocess.run(["dpkg-deb", "--root-owner-group", "--build", tree, deb], check=True)
        self.index += (f"{control}Filename: {deb.name}\nSize: {deb.stat().st_size}\n"
                       f"SHA256: {hashlib.sha256(deb.read_bytes()).hexdigest()}\n\n")
        if lost:
            deb.unlink()

    def add_kernel(self, version, image="", lost=False):
        release = f"{version}-amd64"
        self.add(f"linux-kbuild-{version}")
        self.add(f"linux-headers-{release}", [f"usr/src/linux-headers-{release}/Makefile"],
                 f"linux-kbuild-{version}")
        if image is not None:
            self.add(f"linux-image-{release}{image}",
                     [f"boot/vmlinuz-{release}", f"lib/modules/{release}/kernel/none"], lost=lost)

    def fetch(self):
        for mirror, suite, text in (("debian", HOST, self.index),
                                    ("debian-security", f"{HOST}-security", "")):
            index = self.top / mirror / f"dists/{suite}/main/binary-amd64/Packages"
            index.parent.mkdir(parents=True, exist_ok=True)
            index.write_text(text)
        return subprocess.run(
            [ROOT / "scripts/kernel-cache", "6.12"], capture_output=True, text=True,
            env=dict(os.environ, APT_CONFIG=self.top / "apt.conf", XDG_CACHE_HOME=self.top))

    def image(self):
        result = self.fetch()
        assert result.returncode == 0, result.stderr
        return (self.top / "smartlcd/6.12/vmlinuz").read_text()


@pytest.fixture
def archive(tmp_path):
    return Archive(tmp_path)


def test_a_kernel_that_waits_for_its_signature(archive):
    archive.add("linux-headers-6.12-amd64", depends="linux-headers-6.12.99+deb-amd64")
    archive.add_kernel("6.12.9+deb")
    archive.add_kernel("6.12.100+deb", "-unsigned")
    assert archive.image() == "linux-image-6.12.100+deb-amd64-unsigned"


def test_kernels_that_are_not_whole_are_passed_over(archive):
    archive.add_kernel("6.12.1+deb")
    archive.add_kernel("6.12.2+deb", lost=True)
    archive.add_kernel("6.12.3+deb", None)
    archive.add_kernel("6.13.1+deb")
    assert archive.image() == "linux-image-6.12.1+deb-amd64"


def test_apt_says_why_there_is_none_and_a_later_try_starts_afresh(archive):
    archive.add_kernel("6.12.2+deb", lost=True)
    result = archive.fetch()
    assert result.returncode and not result.stdout
    assert "E: Failed to fetch" in result.stderr and "cannot fetch 6.12" in result.stderr
    archive.add_kernel("6.12.3+deb")
    assert archive.image() == "linux-image-6.12.3+deb-amd64"


@pytest.mark.parametrize("target", ["test", "lint"])
def test_another_system_is_told_at_once(tmp_path, target):
    (tmp_path / "os-release").write_text('ID=ubuntu\nVERSION_CODENAME=noble\nPRETTY_NAME="Other"\n')
    result = subprocess.run(["make", "-C", ROOT, target], capture_output=True, text=True,
                            env=dict(os.environ, OS_RELEASE=tmp_path / "os-release"))
    assert result.returncode and not result.stdout
    assert "need Debian 12 or 13 on x86-64, and this is Other" in result.stderr
