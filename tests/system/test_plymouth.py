# SPDX-License-Identifier: GPL-2.0-only
"""Boot progress, with the Plymouth of this Debian release and of the newest."""

import pytest

import glass
from desktop_tools import STARTUP, etc, identity  # noqa: F401
from panel_tools import wait_to_read
from rig import wait_until
from rig.kernel import cached
from rig.systemd import Systemd

LOG = "/tmp/plymouth.log"
THEME = """[Plymouth Theme]
Name=white
ModuleName=script
[script]
ImageDir=/tmp
ScriptFile=/tmp/white.script
"""
# Plymouth 22 crashes on a theme that has no sprite.
SCRIPT = """Window.SetBackgroundTopColor(1, 1, 1);
Window.SetBackgroundBottomColor(1, 1, 1);
sprite = Sprite();
"""


def start_plymouth(guest, release):
    """It is only unpacked on the host, since its package would rebuild the initramfs."""
    root = cached(f"plymouth@{release}")
    libraries = root / "usr/lib/x86_64-linux-gnu"
    # It needs the C library of its release, whose loader gives the process its name.
    guest.sh(f"cp {libraries}/ld-linux-x86-64.so.2 /usr/sbin/plymouthd && "
             f"ln -s {root}/usr/bin/plymouth /usr/bin/ && "
             f"ln -s {libraries}/plymouth /usr/lib/x86_64-linux-gnu/ && "
             f"cp -r {root}/usr/share/plymouth /usr/share/ && "
             "mkdir -p /usr/share/plymouth/themes/white /etc/plymouth /run/plymouth")
    guest.put("/usr/share/plymouth/themes/white/white.plymouth", THEME)
    guest.put("/tmp/white.script", SCRIPT)
    guest.put("/etc/plymouth/plymouthd.conf", "[Daemon]\nTheme=white\nDeviceTimeout=1\n")
    daemon = guest.start(["plymouthd", "--library-path", libraries, root / "usr/sbin/plymouthd",
                          "--no-daemon", "--tty=/dev/tty1", "--kernel-command-line=splash "
                          f"plymouth.ignore-serial-consoles plymouth.debug=stream:{LOG}"])
    wait_until(lambda: daemon.status is not None or not guest.run("plymouth --ping").status)
    assert not guest.run("plymouth show-splash", timeout=STARTUP).status, \
        f"{daemon!r}\n{guest.run(['tail', '-n', 40, LOG]).output}"
    return daemon


@pytest.mark.slow
@pytest.mark.reboot
@pytest.mark.stock_kernel
@pytest.mark.parametrize("release", ["bookworm", "trixie"])
def test_boot_progress_is_the_owners_choice(guest, plug, etc, release):  # noqa: F811
    systemd = Systemd(guest)
    left_alone = plug()
    picture = glass.patches(left_alone, 1)
    glass.show(left_alone, picture)
    chosen = plug()
    path = f"smartlcd/displays/{identity(chosen)}.conf"
    etc(path, "boot_progress = yes\n")
    chosen.replug()

    daemon = start_plymouth(guest, release)
    glass.wait_for(chosen, glass.blank(chosen) + 0xffffff)
    glass.wait_for(left_alone, picture)

    # One that has not asked for it gets its program at once, and the other after the boot.
    command = "run = echo Ready | smartlcdctl term\n"
    etc(f"smartlcd/displays/{identity(left_alone)}.conf", command)
    etc(path, f"boot_progress = yes\n{command}")
    for display in chosen, left_alone:
        guest.sh(f"udevadm trigger --settle --action=change {display.sysfs}")
        systemd.ctl(f"start --no-block smartlcd-run@{display.name}")
    wait_to_read(left_alone, "Ready")
    assert chosen.sim.glass_crc() == glass.crc(chosen, glass.blank(chosen) + 0xffffff)

    guest.sh("plymouth quit")
    daemon.wait()
    wait_to_read(chosen, "Ready")
    assert systemd.ctl(f"show --value -p NRestarts smartlcd-run@{chosen.name}") == "0"
