# SPDX-License-Identifier: GPL-2.0-only
"""What the simulator says of a module's lights, as a line of text."""

from collections.abc import Sequence
from typing import Any

STATUS_LEDS = 4
TOP_RED_PIN = 12  # of a CFA835; its green is one less, and the other lights follow downwards


def _colours(module: dict[str, Any]) -> list[Sequence[int]]:
    if "status_leds" in module:
        return module["status_leds"][:STATUS_LEDS]
    if "gpio" not in module:
        return []
    levels = [pin["level"] * 255 // 100 for pin in module["gpio"]]
    return [(levels[red], levels[red - 1], 0)
            for red in range(TOP_RED_PIN, TOP_RED_PIN - 2 * STATUS_LEDS, -2)]


def _lamp(colour: Sequence[int], coloured: bool) -> str:
    if not coloured:
        return bytes(colour).hex()
    return "\x1b[38;2;{};{};{}m●\x1b[0m".format(*colour) if any(colour) else "○"


def describe(module: dict[str, Any], full_backlight: int, coloured: bool) -> str:
    """The LEDs are listed from the top."""
    parts = [f"Backlight {round(100 * module['backlight'] / full_backlight)}%"]
    if "key_leds" in module:
        parts.append("keypad " + _lamp(module["key_leds"][0], coloured))
    elif "keypad_light" in module:
        parts.append(f"keypad {module['keypad_light']}%")
    if colours := _colours(module):
        parts.append("LEDs " + " ".join(_lamp(colour, coloured) for colour in colours))
    return ", ".join(parts)
