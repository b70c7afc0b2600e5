# SPDX-License-Identifier: GPL-2.0-only
"""A real kernel in QEMU with simulated displays; see ../README.rst."""

from .wait import TIMEOUT, wait_until

__all__ = ["TIMEOUT", "wait_until"]
