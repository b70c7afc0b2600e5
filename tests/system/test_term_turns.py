# SPDX-License-Identifier: GPL-2.0-only
"""term goes on after a quarter turn, which replaces the card."""

import signal

import pytest

import glass
from panel_tools import wait_to_read

pytestmark = pytest.mark.without_udev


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
