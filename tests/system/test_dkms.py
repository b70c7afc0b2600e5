# SPDX-License-Identifier: GPL-2.0-only
"""The real "make install" and "make uninstall", inside the guest."""

import pytest

from rig import wait_until
from rig.kernel import BUILD, ROOT, cached

COMPILE_TIMEOUT = 3600


@pytest.mark.slow
@pytest.mark.uninstalled
@pytest.mark.reboot
@pytest.mark.parametrize("modules", ["prebuilt", "compiled"])
def test_install_takes_a_plugged_display_and_uninstall_gives_it_back(guest, plug, modules):
    guest.sh(f"cp -r {cached('dkms')}/usr {cached('dkms')}/etc / && mkdir -p /var/lib/dkms")
    if modules == "prebuilt":  # the compiler takes many minutes under emulation
        guest.put("/etc/dkms/smartlcd.conf",
                  f"MAKE[0]='cp {BUILD}/modules/{guest.kernel.release}/*.ko kernel'\nCLEAN=true\n")
    display = plug("cfa835", "usb", load=False, wait=False)
    serial_port = f"{display.wire.device}/*/tty/ttyACM*"
    wait_until(lambda: guest.exists(serial_port), "cdc_acm to bind")

    guest.sh(["make", "-C", ROOT, "install"], timeout=COMPILE_TIMEOUT)
    display.wait_ready()
    assert guest.sh("dkms status").endswith(": installed")
    assert "/updates/dkms/" in guest.sh("modinfo -n smartlcd-usb")
    assert display.read("serial") in guest.sh("smartlcdctl list")
    assert guest.sh(["stat", "-c", "%G", display.dev]) == "smartlcd"
    assert guest.exists("/dev/smartlcd/by-id/*-card")
    blank = display.sim.glass_crc()
    guest.put(display.fb, b"\xff" * 4096)
    wait_until(lambda: display.sim.glass_crc() != blank, "the picture")

    guest.sh(["make", "-C", ROOT, "uninstall"], timeout=COMPILE_TIMEOUT)
    wait_until(lambda: guest.exists(serial_port), "cdc_acm to bind again")
    assert guest.sh("dkms status") == ""
    assert not guest.glob("{/sys/module,/usr/src,/usr/local/bin}/smartlcd*")
    assert guest.run("modinfo smartlcd").status
