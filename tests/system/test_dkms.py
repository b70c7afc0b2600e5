# SPDX-License-Identifier: GPL-2.0-only
"""Installing for real, inside the guest: the Debian packages, and "sudo make install".

Compiling takes many minutes under emulation, so each test also runs "prebuilt", where DKMS
copies the modules that the host has built.
"""

import os
import shlex
import subprocess

import pytest

from rig import wait_until
from rig.kernel import BUILD, ROOT, Kernel, cached
from rig.systemd import Systemd

pytestmark = [pytest.mark.slow, pytest.mark.uninstalled, pytest.mark.reboot]

COMPILE_TIMEOUT = 2 * 3600
PACKAGES = "smartlcd-dkms smartlcd-tools smartlcd-convert libsmartlcd1 libsmartlcd-dev"

OVERRIDES = "/etc/dkms/smartlcd.conf"
# Debug data takes long to make, and DKMS strips it anyway.
NO_DEBUG_DATA = 'MAKE[0]+=" KCFLAGS=-g0 CONFIG_DEBUG_INFO_BTF_MODULES="\n'
PREBUILT = f'MAKE[0]="cp {BUILD}/modules/$kernelver/*.ko kernel"\nCLEAN=true\n'


class System:
    """A guest with systemd and DKMS, and a display that cdc_acm has taken."""

    def __init__(self, guest, plug, compiled):
        self.guest = guest
        self.compiled = compiled
        self._systemd = Systemd(guest)
        # Under emulation, indexing man pages takes long.
        self.sh(f"rm -f /var/lib/man-db/auto-update; dpkg -i {cached('dkms.deb')}/dkms.deb")
        guest.put(OVERRIDES, NO_DEBUG_DATA if compiled else PREBUILT)
        self.display = plug("cfa835", "usb", load=False, wait=False)
        self.wait_for_cdc_acm()

    def run(self, command):
        return self._systemd.run(command, timeout=COMPILE_TIMEOUT)

    def sh(self, command):
        process = self.run(command)
        print(f"$ {command}\n{process.output}")
        assert process.status == 0
        return process.stdout.strip()

    def wait_for_cdc_acm(self):
        wait_until(lambda: self.guest.exists(f"{self.display.wire.device}/*/tty/ttyACM*"),
                   "cdc_acm to bind")

    def check_modules(self, release):
        assert f"{release}, x86_64: installed" in self.sh("dkms status")
        module, = self.guest.glob(f"/lib/modules/{release}/updates/dkms/smartlcd.ko*")
        assert self.sh(f"modinfo -F vermagic {module}").split()[0] == release
        assert self.sh(f"modinfo -F signer {module}") == "DKMS module signing key"
        log = self.sh(f"cat /var/lib/dkms/smartlcd/*/{release}/*/log/make.log")
        assert ("CC [M]" in log) == self.compiled and "warning" not in log

    def check_display_works(self):
        display = self.display
        display.wait_ready()
        assert display.read("serial") in self.sh("smartlcdctl list")
        assert self.guest.sh(["stat", "-c", "%G", display.dev]) == "smartlcd"
        assert self.guest.exists("/dev/smartlcd/by-id/*-card")
        before = display.sim.glass_crc()
        self.guest.put(display.fb, os.urandom(4096))
        wait_until(lambda: display.sim.glass_crc() != before, "the picture")
        # This goes through the daemon, whose sandbox must admit the display.
        self.sh("systemctl is-enabled smartlcdd && systemctl is-active smartlcdd")
        self.sh("cd /tmp; smartlcdctl put /etc/passwd users; smartlcdctl get users users; "
                "cmp /etc/passwd users; rm users; smartlcdctl rm users")

    def check_removed(self):
        self.wait_for_cdc_acm()
        assert self.sh("dkms status") == ""
        assert self.run("systemctl is-active smartlcdd").status
        assert not self.guest.exists("/sys/class/smartlcd")
        assert not self.guest.glob("{/usr/src,/lib/modules/*/updates/dkms}/smartlcd*")
        assert not self.guest.glob("/usr{,/local}/{bin,lib/udev/rules.d}/*smartlcd*")


@pytest.fixture(params=["prebuilt", pytest.param("compiled", marks=pytest.mark.compiles)])
def system(request, guest, plug):
    return System(guest, plug, request.param == "compiled")


def make(*arguments):
    subprocess.run(["make", "-s", "-C", ROOT, *arguments], check=True)


@pytest.fixture(scope="session")
def debs():
    make("deb")
    return shlex.join(map(str, BUILD.glob("*.deb")))


@pytest.fixture(scope="session")
def second_kernel(machine):
    kernel = Kernel("6.12" if machine.kernel.name == "6.1" else "6.1")
    make("modules", f"KVER={kernel.name}")
    return kernel


def test_packages(debs, second_kernel, system, guest):
    system.sh(f"dpkg -i {debs}")
    system.check_modules(guest.kernel.release)
    system.check_display_works()
    assert guest.exists("/usr/share/man/man1/smartlcdctl.1.gz")
    assert guest.exists("/usr/share/bash-completion/completions/smartlcdctl")
    assert "-lsmartlcd" in system.sh("pkg-config --libs libsmartlcd")
    assert "Debian packages are installed" in system.run(f"make -C {ROOT} uninstall").stderr

    # What a package of headers does when it is installed.
    release = second_kernel.release
    system.sh(f"mkdir /lib/modules/{release}; ln -s {second_kernel.tree} /lib/modules/{release}; "
              f"run-parts --exit-on-error --arg={release} /etc/kernel/header_postinst.d")
    system.check_modules(release)

    if not system.compiled:
        instance = f"stat -L -c %i {system.display.sysfs}"
        before = system.sh(instance)
        system.sh(f"dpkg -i {debs}")
        assert system.sh(instance) == before, "an upgrade has disturbed the display"
        system.check_display_works()

    system.sh(f"dpkg --remove {PACKAGES}")
    system.check_removed()
    guest.put("/etc/smartlcd/cfa835.conf", "# Mine\n")
    system.sh(f"dpkg --purge {PACKAGES}")
    assert guest.exists("/etc/smartlcd/cfa835.conf")


def test_make_install_from_a_fresh_clone(system, guest, shared):
    def as_user(command):
        return system.sh(f"cd /home/builder/smartlcd; runuser -u builder -- {command}")

    guest.put("/etc/sudoers.d/builder", "builder ALL=NOPASSWD: ALL\nDefaults !fqdn\n", 0o440)
    # The tree under test need not be a repository, nor have everything committed.
    tree = [path.name for path in ROOT.iterdir() if path.name not in (".git", "build")]
    objects = [] if system.compiled else ["build/obj"]
    subprocess.run(["tar", "-C", ROOT, "-cf", shared / "tree.tar", *tree, *objects], check=True)
    system.sh("useradd -m builder; cd /home/builder; "
              f"mkdir smartlcd; tar -C smartlcd -xf {shared}/tree.tar")
    system.sh("chown -R builder: /home/builder")

    # The host's objects count only with the flags that they were compiled with.
    flags = "CFLAGS=-O0" if system.compiled else f"WERROR={os.environ.get('WERROR', '')}"
    install = f"sudo make install {flags}"
    assert ("  CC  " in as_user(install)) == system.compiled
    system.check_modules(guest.kernel.release)
    system.check_display_works()
    assert as_user("find . -user root") == ""

    if not system.compiled:
        instance = f"stat -L -c %i {system.display.sysfs}"
        before = system.sh(instance)
        guest.put(OVERRIDES, "MAKE[0]=false\nCLEAN=true\n")
        failed = system.run(f"make -C /home/builder/smartlcd install {flags}")
        assert failed.status and "do not build" in failed.stderr
        system.check_modules(guest.kernel.release)

        with guest.start(f"exec <{system.display.dev}; echo open; exec sleep 1d") as holder:
            holder.wait_for("open")
            assert "old driver stays" in system.run(f"{ROOT}/scripts/live-system replace").stderr
        assert system.sh(instance) == before, "half of the driver has been replaced"

        guest.put(OVERRIDES, PREBUILT)
        as_user(install)
        system.check_display_works()
        assert system.sh(instance) != before, "the old driver is still running"

    as_user("sudo make uninstall")
    system.check_removed()

    if not system.compiled:
        as_user(f"{install} PREFIX=/opt/lcd")
        system.sh("ln -s /opt/lcd/bin/smartlcdctl /usr/local/sbin")
        system.check_display_works()
        as_user("sudo make uninstall PREFIX=/opt/lcd")
        system.check_removed()
        assert system.sh("find /opt/lcd ! -type d") == ""
