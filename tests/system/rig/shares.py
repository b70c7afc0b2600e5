# SPDX-License-Identifier: GPL-2.0-only
"""Divides tests among guests by their names, so that a new test moves no other."""

import hashlib
from collections.abc import Sequence


def owner(name: str, guests: int) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest(), "big") % guests


def share(names: Sequence[str], mine: int, guests: int) -> set[str]:
    """A guest that is left with no test would count as a failure, so it repeats the first."""
    return {name for name in names if owner(name, guests) == mine} or set(names[:1])
