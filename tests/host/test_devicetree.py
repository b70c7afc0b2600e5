# SPDX-License-Identifier: GPL-2.0-only
"""The binding is a valid schema, and its examples and the overlays keep to it."""

import json
import os
import re
import subprocess

import pytest

from rig.kernel import ROOT, cached

TREE = ROOT / "Documentation/devicetree"
BINDING = TREE / "bindings/display/crystalfontz,cfa835.yaml"
# The labels of a Raspberry Pi that the overlays use.
BOARD = """/dts-v1/;
/ {
    gpio: gpio { interrupt-controller; #interrupt-cells = <2>; #address-cells = <0>; };
    i2c1: i2c {};
    spi0: spi { #address-cells = <1>; #size-cells = <0>; spidev0: spidev@0 { reg = <0>; }; };
    uart0: serial {};
    %s
};
"""
# The kernel's schemas give the types of the common properties. This stands in for them.
COMMON = {
    "$id": "http://devicetree.org/schemas/common.yaml#",
    "$schema": "http://devicetree.org/meta-schemas/base.yaml#",
    "title": "Properties of SPI devices and touchscreens",
    "maintainers": ["nobody@example.invalid"],
    "select": False,
    "properties": {
        **{name: {"$ref": "/schemas/types.yaml#/definitions/uint32"} for name in (
            "spi-max-frequency", *(f"touchscreen-{what}-{axis}" for axis in "xy"
                                   for what in ("min", "size", "fuzz")))},
        **{name: {"$ref": "/schemas/types.yaml#/definitions/flag"} for name in (
            "spi-cpha", "spi-cpol", "spi-lsb-first", "touchscreen-inverted-x",
            "touchscreen-inverted-y", "touchscreen-swapped-x-y")}},
    "additionalProperties": True,
}


def run(*argv, text=None):
    schema = cached("dt-schema") / "usr"
    environment = dict(os.environ, PATH=f"{schema}/bin:{os.environ['PATH']}",
                       PYTHONPATH=schema / "lib/python3/dist-packages")
    result = subprocess.run(argv, input=text, text=True, stdout=subprocess.PIPE, env=environment,
                            stderr=subprocess.STDOUT, check=False)
    assert result.returncode == 0, result.stdout
    return result.stdout


def board(directory, nodes=""):
    run("dtc", "-q", "-@", "-o", directory / "board.dtb", text=BOARD % nodes)
    return directory / "board.dtb"


@pytest.fixture(scope="module")
def complaints(tmp_path_factory):
    schema = tmp_path_factory.mktemp("schema") / "schema.json"
    common = schema.with_name("common.yaml")
    common.write_text(json.dumps(COMMON))
    assert run("dt-mk-schema", "-j", "-o", schema, TREE / "bindings", common) == ""
    return lambda *trees: run("dt-validate", "-s", schema, "-l", BINDING.name, *trees)


def test_binding_is_a_valid_schema():
    assert run("dt-doc-validate", "-u", TREE / "bindings", BINDING) == ""


def test_binding_has_every_compatible_of_the_drivers():
    used = {name for path in ROOT.glob("kernel/bus/*.c")
            for name in re.findall(r'\.compatible = "(.*?)"', path.read_text())}
    assert used and all(f"- {name}\n" in BINDING.read_text() for name in used)


def test_examples(tmp_path, complaints):
    examples = BINDING.read_text().partition("\nexamples:")[2]
    examples = re.sub(r"- \||#include .*", "", examples).replace("IRQ_TYPE_LEVEL_LOW", "8")
    assert complaints(board(tmp_path, f"examples {{ {examples} }};")) == ""


@pytest.mark.parametrize("bus", ["i2c", "spi", "uart"])
def test_overlay(tmp_path, complaints, bus):
    overlay, merged = tmp_path / "overlay.dtbo", tmp_path / "merged.dtb"
    assert run("dtc", "-@", "-o", overlay, TREE / f"overlays/smartlcd-{bus}.dts") == ""
    run("fdtoverlay", "-i", board(tmp_path), "-o", merged, overlay)
    assert b"crystalfontz," in merged.read_bytes()
    assert complaints(merged) == ""


def test_mistakes_are_found(tmp_path, complaints):
    found = complaints(board(tmp_path, """
        rate { compatible = "crystalfontz,cfa835"; current-speed = <57600>; };
        typo { compatible = "protodevs,pdscreen"; baud = <921600>; };
        bus { compatible = "matrixorbital,glk"; spi-cpha; };
        askew { compatible = "crystalfontz,cfa835"; rotation = <45>; };"""))
    assert all(re.search(f": {node}[: ]", found) for node in ("rate", "typo", "bus", "askew"))
