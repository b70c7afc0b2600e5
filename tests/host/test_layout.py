# SPDX-License-Identifier: GPL-2.0-only
"""The rules of Documentation/architecture.rst for userspace, and the library's symbols."""

import collections
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
USERSPACE = ROOT / "userspace"
LAYERS = {"common": 0, "lib": 1, "config": 2, "media": 2, "convert": 4, "ctl": 4, "daemon": 4,
          "udev-helper": 4, "fan-curves": 4, "apply": 3}


def folder(path):
    return path.relative_to(USERSPACE).parts[0]


def includes():
    """Each pair of a folder and a file of another folder that it includes."""
    for source in USERSPACE.rglob("*.[ch]"):
        for name in re.findall(r'^#include "(.+)"', source.read_text(), re.M):
            places = source.parent, USERSPACE / folder(source), USERSPACE
            header = next(place / name for place in places if (place / name).exists()).resolve()
            if folder(header) != folder(source):
                yield source, header


def test_a_folder_uses_only_those_below_it():
    pairs = list(includes())
    assert pairs
    assert [(source, header) for source, header in pairs
            if "sim" in (folder(source), folder(header))
            or LAYERS[folder(header)] >= LAYERS[folder(source)]] == []


def test_each_source_file_is_compiled_once():
    plan = subprocess.check_output(["make", "--dry-run", "--always-make", "userspace"], cwd=ROOT,
                                   text=True)
    assert collections.Counter(re.findall(r" -c -o \S+ (userspace/\S+)", plan)) == \
        {str(path.relative_to(ROOT)): 1 for path in USERSPACE.rglob("*.c")}


def test_the_library_has_every_symbol_that_the_package_promises():
    promised = re.findall(r"^ (smartlcd_\w+)@(\S+)",
                          (ROOT / "debian/libsmartlcd1.symbols").read_text(), re.M)
    table = subprocess.check_output(["nm", "-D", "--defined-only", "build/lib/libsmartlcd.so"],
                                    cwd=ROOT, text=True)
    assert promised and set(re.findall(r" (\w+)@@(\S+)", table)) == set(promised)
