# SPDX-License-Identifier: GPL-2.0-only
"""A new kernel is installed beside the driver, under the DKMS of Debian 12 and of Debian 13.

The new kernels' headers stand in for real ones: they deliver the host's modules, or fail.
test_dkms.py compiles for real.
"""

import subprocess

import pytest

from rig import TIMEOUT
from rig.kernel import BUILD, ROOT, cached

pytestmark = [pytest.mark.uninstalled, pytest.mark.reboot, pytest.mark.without_udev,
              pytest.mark.stock_kernel]

HOOKS = "/etc/kernel/postinst.d"
BROKEN = "modules:\n\t@echo 'error: made to fail'; false\nclean:\n"


def install_kernel(guest, release, makefile):
    """What a kernel's package does. The hook that makes the initrd comes after DKMS's."""
    build = f"/lib/modules/{release}/build"
    guest.sh(f"mkdir -p {build}/include && cp {guest.kernel.tree}/.config {build}")
    guest.put(f"{build}/Makefile", makefile)
    result = guest.run(f"run-parts --exit-on-error --arg={release} {HOOKS}", timeout=10 * TIMEOUT)
    assert result.status == 0, result
    assert guest.exists(f"/boot/initrd.img-{release}")
    return result.output


@pytest.mark.parametrize("debian", ["bookworm", pytest.param("trixie", marks=pytest.mark.slow)])
def test_a_build_that_fails_does_not_fail_the_upgrade(guest, shared, debian):
    subprocess.run(["make", "-s", "-C", ROOT, "install-dkms-source", f"DESTDIR={shared}"],
                   check=True)
    dkms = cached(f"{debian}:dkms")
    guest.sh(f"rm -rf {HOOKS} /var/lib/dkms; mkdir -p /boot /var/lib/dkms && "
             f"cp -r {dkms}/etc {dkms}/usr {shared}/usr / && dkms add /usr/src/smartlcd-*",
             timeout=3 * TIMEOUT)
    guest.put(f"{HOOKS}/initramfs-tools", '#!/bin/sh\ntouch "/boot/initrd.img-$1"\n', 0o755)
    modules = BUILD / "modules" / guest.kernel.release

    install_kernel(guest, "98.0.0", f"modules:\n\tcp {modules}/*.ko $(M)\nclean:\n")
    assert guest.exists("/lib/modules/98.0.0/updates/dkms/smartlcd-usb.ko*")

    output = install_kernel(guest, "99.0.0", BROKEN)
    assert "Linux 99.0.0 will have no driver" in output
    assert "made to fail" in guest.sh("cat /var/lib/dkms/smartlcd/*/build/make.log")
    assert not guest.exists("/lib/modules/99.0.0/updates")
    assert guest.exists("/lib/modules/98.0.0/updates/dkms/smartlcd.ko*")
