# SPDX-License-Identifier: GPL-2.0-only
"""Waiting for conditions."""

import os
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

# Long, because it only bounds a failure, and an emulated guest on a busy host is slow.
TIMEOUT = float(os.environ.get("GUEST_TIMEOUT", 60))


def wait_until(condition: Callable[[], T], what: str = "", timeout: float = TIMEOUT) -> T:
    """Poll until condition() is true and return its value.

    An AssertionError or OSError from it counts as "not yet", and is raised if it lasts.
    """
    __tracebackhide__ = True
    deadline = time.monotonic() + timeout
    pause = 0.01
    while True:
        last = time.monotonic() > deadline
        try:
            if value := condition():
                return value
        except (AssertionError, OSError):
            if last:
                raise
        if last:
            raise AssertionError(f"waited {timeout} s in vain for {what or 'a condition'}")
        time.sleep(pause)
        pause = min(pause * 1.5, 0.2)
