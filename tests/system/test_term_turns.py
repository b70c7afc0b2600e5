# SPDX-License-Identifier: GPL-2.0-only
"""term and the run service go on after a quarter turn, which replaces the card."""

import signal

import pytest

import glass
from desktop_tools import etc, identity  # noqa: F401
from panel_tools import wait_to_read
from rig.systemd import Systemd


@pytest.mark.without_udev
def test_the_text_survives_turns_and_an_end_during_one(guest, plug):
    display = glass.without_console(plug())
    term = guest.start(["smartlcdctl", "term"], stdin=True)
    term.write("disk failed: sda is offline\n")
    wait_to_read(display, "disk failed: sda is offline")
    glass.rotate(display, 90)
    wait_to_read(display, "sda is offlin")
    term.write("rebuilding\n")
    wait_to_read(display, "rebuilding")
    glass.rotate(display, 0)
    wait_to_read(display, "disk failed: sda is offline")

    # It finds its input at an end before it has looked at the card again.
    term.kill(signal.SIGSTOP)
    term.close_stdin()
    glass.rotate(display, 90)
    term.kill(signal.SIGCONT)
    assert term.wait() == 0
    wait_to_read(display, "rebuilding")


@pytest.mark.slow
@pytest.mark.reboot
@pytest.mark.stock_kernel
def test_the_run_service_gets_the_new_card(guest, plug, etc):  # noqa: F811
    Systemd(guest)
    display = plug()
    etc(f"smartlcd/displays/{identity(display)}.conf",
        "run = smartlcdctl term -- sh -c 'stty size; exec sleep 600'\n")
    display.replug()
    wait_to_read(display, "8 48")
    card = display.card
    # If term closed the old card in time, the new one would get its number.
    guest.start(f"exec <{card}; echo open; exec sleep 600").wait_for("open")
    glass.rotate(display, 90)
    assert display.card != card
    wait_to_read(display, "30 13")
