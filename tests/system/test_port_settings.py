# SPDX-License-Identifier: GPL-2.0-only
"""Root's other programs can open an attached port, in spite of TIOCEXCL."""

import os

import pytest

import glass
from rig import wait_until

pytestmark = pytest.mark.without_udev
TIOCSETD, TIOCVHANGUP = 0x5423, 0x5437


def test_the_ports_settings_stay(guest, plug):
    display = glass.without_console(plug("cfa835", "serial"))
    before = guest.sh(f"stty -a -F {display.tty}; true")
    for change in "57600", "2400", "parenb", "cs7", "crtscts", "ixon", "-cread":
        # In a child of the shell, so that the port does not become its controlling terminal.
        assert "busy" in guest.run(f"stty -F {display.tty} {change}; true").stderr
    assert guest.sh(f"stty -a -F {display.tty}; true") == before
    glass.show(display, glass.patches(display, 1, count=3))
    assert glass.counters(display)["timeouts"] == 0


@pytest.mark.parametrize("request_", [TIOCSETD, TIOCVHANGUP])
def test_the_display_returns_after_a_new_line_discipline_or_a_hangup(guest, plug, request_):
    display = plug("cfa835", "serial")
    guest.sh(["perl", "-e", f"sysopen(my $tty, '{display.tty}', {os.O_RDWR | os.O_NOCTTY}); "
              f"my $normal = pack('i', 0); ioctl($tty, {request_}, $normal) or die $!"])
    display.attach.wait_for(r"(?s)115200 baud.*115200 baud")
    wait_until(display.find, "the display")
    display.wait_ready()
    glass.show(glass.without_console(display), glass.patches(display, 1, count=3))
