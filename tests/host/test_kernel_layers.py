# SPDX-License-Identifier: GPL-2.0-only
"""The rules of Documentation/architecture.rst for the kernel driver."""

import re
from pathlib import Path

import pytest

KERNEL = Path(__file__).resolve().parents[2] / "kernel"
MODEL = r"(?i)cfa\d|cfa_|\bglk|pdscreen|fbscab"


def code(path):
    """Without comments, which may give a model as an example."""
    return re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.S)


def sources(layer):
    found = sorted((KERNEL / layer).rglob("*.[ch]"))
    assert found
    return found


def includes(source):
    """The driver's own headers, as paths below kernel/."""
    for quoted, shared in re.findall(r'^#include (?:"(.+)"|<(smartlcd/.+)>)', code(source), re.M):
        places = (source.parent / quoted, KERNEL / quoted) if quoted else \
            (KERNEL / "include" / shared,)
        yield str(next(place for place in places if place.exists()).resolve().relative_to(KERNEL))


@pytest.mark.parametrize("layer, allowed", [
    ("bus", r"include/smartlcd/(bus|compat|text)\.h"),
    ("core", r"include/.*|core/.*|function/function\.h|family/models\.h"),
    ("family", r"include/.*|family/[\w-]+\.h|{own}/.*"),
    ("function", r"include/.*|function/[\w-]+\.h|{own}/.*"),
    ("pixel", r"include/smartlcd/(pixel|jpeg|compat)\.h|pixel/.*"),
    ("include", r"include/.*"),
])
def test_a_layer_includes_only_what_it_may(layer, allowed):
    """So a family knows no other family, and a function's folder no other folder."""
    def may(source, header):
        return re.fullmatch(allowed.format(own=source.parent.relative_to(KERNEL)), header)

    assert [(source, header) for source in sources(layer) for header in includes(source)
            if not may(source, header)] == []


@pytest.mark.parametrize("layer, forbidden", [
    ("function", MODEL),
    ("pixel", MODEL),
    ("function", r"\blink\.\w|->priv\b|->family\b"),
    ("family", r"<linux/(usb|i2c|spi|tty|serdev|input\.h|hwmon|backlight|watchdog)|<drm/"),
    ("bus", r"->(priv|features|family)\b"),
], ids=["function-model", "pixel-model", "function-link", "family-subsystem", "bus-protocol"])
def test_a_layer_names_nothing_that_is_anothers(layer, forbidden):
    assert [(source, match[0]) for source in sources(layer)
            if (match := re.search(forbidden, code(source)))] == []
