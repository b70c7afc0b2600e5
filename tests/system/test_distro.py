# SPDX-License-Identifier: GPL-2.0-only
"""What other distributions' kernels do differently; see "make test-distro"."""

import pytest

import glass
from desktop_tools import ROOT, etc, is_blank, set_role  # noqa: F401
from rig import wait_until
from test_console import size_of
from test_roles import FILL, fbcon_is_bound, monitor_is_filled, show_picture, wait_filled

pytestmark = pytest.mark.usefixtures("etc")


def deferred(test):
    return pytest.mark.slow(pytest.mark.deferred(pytest.mark.reboot(test)))


@deferred
@pytest.mark.parametrize("monitor", [False, pytest.param(True, marks=pytest.mark.vga)])
def test_roles_hold_when_the_first_text_comes(guest, plug, monitor):
    panel = plug()
    picture = show_picture(panel)
    guest.end_deferral()
    guest.put("/dev/tty1", FILL)
    if monitor:
        wait_until(lambda: monitor_is_filled(guest), "VT 1 on the monitor")
    else:
        wait_until(lambda: not fbcon_is_bound(guest), "fbcon to leave the panel")
        assert size_of(guest, 1) == "25 80"
    assert panel.sim.glass().data == picture.glass

    # The panel was there first, and still the console goes to the other.
    console = plug("cfa039a0")
    set_role(console, "console")
    guest.sh("chvt 6")
    guest.put("/dev/tty6", FILL)
    wait_filled(console)
    assert size_of(guest, 6) == "16 60" and panel.sim.glass().data == picture.glass


@deferred
@pytest.mark.parametrize("monitor", [False, pytest.param(True, marks=pytest.mark.vga)])
def test_a_console_before_the_first_text(guest, plug, monitor):
    display = plug()
    set_role(display, "console")
    display.replug()
    guest.sh("chvt 6")
    guest.put("/dev/tty6", f"x{FILL}")
    wait_until(lambda: size_of(guest, 6) == "8 30", "the small font")
    terminal = glass.Terminal(display, 6)
    lines = [f"line {number}" for number in range(11)]
    terminal.write("\r\n".join(lines))
    terminal.wait_for(lines[-8:])
    set_role(display, "panel")
    wait_until(lambda: is_blank(display), "the panel to be wiped")


@deferred
@pytest.mark.parametrize("role", ["panel", "desktop"])
def test_unplugs_race_with_the_takeover(guest, plug, role):
    """The first text ends a write that holds the console's lock, for which the unplug waits."""
    display = plug()
    set_role(display, role)
    guest.sh("stty rows 500 cols 500 -opost </dev/tty1")
    guest.put("/tmp/slow", "\033[2J" * 500 + "x")
    printer = guest.start("echo ready; cat /tmp/slow >/dev/tty1; stty rows 25 cols 80 </dev/tty1; "
                          "while echo text; do sleep 0.05; done >/dev/tty1")
    printer.wait_for("ready")
    for _ in range(8):
        display.replug()
    assert "fbcon: Taking over console" in guest.log()
    printer.stop()
    set_role(display, "panel")
    show_picture(display)


@pytest.mark.reboot
@pytest.mark.slow
@pytest.mark.allow_log("Unknown symbol")
def test_a_missing_module_is_named_as_the_cause(guest):
    guest.run("modprobe -r smartlcd_usb smartlcd_tty smartlcd_i2c smartlcd_spi smartlcd_serdev "
              "smartlcd industrialio")
    guest.put("/tmp/os-release", "ID=ubuntu\n")
    # The guest's stock modules are behind a link.
    guest.sh("rm $(realpath $(modinfo -n industrialio)) && depmod")
    result = guest.run(f"OS_RELEASE=/tmp/os-release {ROOT}/scripts/live-system take")
    assert result.status == 1 and "needs industrialio," in result.stderr
    assert f"linux-modules-extra-{guest.kernel.release}" in result.stderr
    assert "Secure Boot" not in result.stderr


@pytest.mark.reboot
@pytest.mark.slow
@pytest.mark.stock_kernel
def test_an_untrusted_signature_is_named_as_the_cause(guest):
    guest.run("modprobe -r smartlcd_usb smartlcd_tty smartlcd_i2c smartlcd_spi smartlcd_serdev "
              "smartlcd")
    guest.write("/sys/module/module/parameters/sig_enforce", 1)
    result = guest.run(f"{ROOT}/scripts/live-system take")
    assert result.status == 1 and "mokutil --import /var/lib/dkms/mok.pub" in result.stderr
