# SPDX-License-Identifier: GPL-2.0-only
"""The man pages and the bash completion, against the programs' help; the ABI pages."""

import functools
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CTL = ROOT / "build/bin/smartlcdctl"

# Completes each line of its input as if Tab were pressed at the end, and prints the offers.
TAB = r"""
. /usr/share/bash-completion/bash_completion
. "$1"
while IFS= read -r COMP_LINE; do
    line=${COMP_LINE//=/ = }
    read -ra COMP_WORDS <<<"${line//:/ : }"
    [[ $COMP_LINE != *' ' ]] || COMP_WORDS+=('')
    COMP_CWORD=$((${#COMP_WORDS[@]} - 1)) COMP_POINT=${#COMP_LINE} COMPREPLY=()
    _smartlcdctl "${COMP_WORDS[0]}" 2>/dev/null
    (IFS=$'\t'; echo "${COMPREPLY[*]}")
done
"""

# The host has no display. tests/system/test_getting_started.py completes on a simulated one.
TWO_DISPLAYS = f"""#!/bin/sh
case $* in
list) printf 'NAME MODEL BUS STATE SERIAL\\nsmartlcd0 cfa835 usb ready A1\\n'
      printf 'smartlcd1 cfa039a0 usb ready B2\\n' ;;
'--device B2 ls') printf '  12  b:/logo.png\\n   1  my file\\n   1  $(touch owned)\\nA note.\\n' ;;
*) exec {CTL} "$@" ;;
esac
"""


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, check=True, **options)


@functools.cache
def usage(*words):
    return run(CTL, *words, "--help").stdout


def commands():
    names = re.findall(r"^  ([a-z-]+) ", usage().split("Options:")[0], re.M)
    source = "".join(path.read_text() for path in (ROOT / "userspace/ctl").rglob("*.c"))
    defined = re.findall(r'^CTL_COMMAND\(\w+, \.name = "(.+?)"', source, re.M)
    assert "attach" in names and sorted(names) == sorted(set(defined))
    return names


def options(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", text))


def global_options():
    return options(usage().split("\nOptions:")[1])


def own_options(command):
    """Those in the usage line and at the start of a line; the prose names others too."""
    return options(" ".join(re.findall(r"^Usage:.*|^ +--\S+", usage(command), re.M)))


@pytest.fixture(scope="module")
def pages():
    """Each page as man shows it."""
    shown = {path.name: run("groff", "-k", "-man", "-wmac", "-Tutf8", "-P-cbou", path)
             for path in (ROOT / "build/man").iterdir()}
    assert {name: page.stderr for name, page in shown.items() if page.stderr} == {}
    return {name: page.stdout for name, page in shown.items()}


def complete(lines, program=CTL, **options):
    output = run("bash", "-c", TAB, "-", ROOT / "userspace/completion/smartlcdctl.sh",
                 input="".join(f"{program} {line}\n" for line in lines), **options).stdout
    return {line: set(offers.split("\t")) - {""}
            for line, offers in zip(lines, output.splitlines(), strict=True)}


def test_every_command_and_option_is_in_the_man_pages(pages):
    page = pages["smartlcdctl.1"]
    assert global_options() <= options(page.split("\nDISPLAYS")[0])
    entries = dict(re.findall(r"^ {7}([a-z-]+)(?=\s)(.*\n(?:(?: {8}.*)?\n)*)",
                              page[page.index("\nDISPLAYS"):page.index("\nJSON")], re.M)[::-1])
    entries["send"] += entries["run"]
    for command in commands():
        text = entries[command]
        for page in re.findall(r"(smartlcdctl-\w+)\(1\)", text):
            text += pages[f"{page}.1"]
        assert own_options(command) <= options(text), command

    daemon = run(ROOT / "build/bin/smartlcdd", "--help").stdout
    assert {"--socket"} <= options(daemon) <= options(pages["smartlcdd.8"])


def test_every_setting_is_in_its_man_page(pages):
    names = re.findall(r"^  ([a-z]\S*) ", usage("set"), re.M)
    assert "atx" in names
    for name in names:
        assert re.search(rf"^ {{7}}(\S+, )*{name.replace('#', '[NM]')}[,\s]",
                         pages["smartlcdctl-set.1"], re.M), name


def test_the_pages_refer_to_each_other_by_their_names(pages):
    for name, page in pages.items():
        assert re.search(r"NAME\n +(\S+) - ", page)[1] == name[:-2]
    assert {f"{name}.{section}" for page in pages.values()
            for name, section in re.findall(r"([a-z.-]*smartlcd[a-z.-]*)\((\d)\)", page)} \
        == set(pages)


def test_every_command_and_option_is_completed():
    expected = {"": set(commands()), "--": global_options()}
    expected |= {f"{command} --": own_options(command) | {"--device", "--json", "--help"}
                 for command in commands()}
    assert complete(list(expected)) == expected


def test_values_and_operands_are_completed(tmp_path):
    program = tmp_path / "ctl"
    program.write_text(TWO_DISPLAYS)
    program.chmod(0o755)
    (tmp_path / "logo.png").touch()
    expected = {
        "--json -d glk se": {"selftest", "send", "serial-port", "set"},
        "-d ": {"smartlcd0", "cfa835", "cfa835-A1", "A1",
                "smartlcd1", "cfa039a0", "cfa039a0-B2", "B2"},
        "info --device=cfa8": {"cfa835", "cfa835-A1"},
        "attach /dev/ttyS0 --model ": {"cfa835", "cfa039a0", "glk", "pdscreen"},
        "attach /dev/ttyS0 --baud 1": {"14400", "19200", "115200"},
        "status --builtin clock,s": {"clock,system", "clock,storage", "clock,sensors"},
        "role ": {"panel", "console", "desktop"},
        "role console --vt ": set(),
        "set --save atx": {"atx", "atx-pulse"},
        "set fbscab0-fan2": {"fbscab0-fan2-glitch"},
        "set atx keypad-restart,auto": {"keypad-restart,auto-polarity"},
        "set i2c-speed ": {"100", "400"},
        "set atx-pulse ": set(),
        "send --model cfa835 circ": {"circle"},
        "send --model=cfa835 circle 1 ": {"x=", "y=", "radius=", "shade=", "fill="},
        "put --convert --fit co": {"contain", "cover"},
        "put --convert --size 8x8 lo": {"logo.png"},
        "-d B2 get ": {"b:/logo.png", r"my\ file", r"\$\(touch\ owned\)"},
        "rm -dB2 x b:/l": {"/logo.png"},
        "-d B2 get x lo": {"logo.png"},
        "list ": set(),
    }
    assert complete(list(expected), program, cwd=tmp_path) == expected
    assert not (tmp_path / "owned").exists()


def in_kernel(pattern):
    return {name for path in (ROOT / "kernel").rglob("*.[ch]")
            for names in re.findall(pattern, path.read_text()) for name in names.split('", "')}


def entry_names(page, pattern):
    """The names that head an entry, alone or in a list. A mention in the prose is not one."""
    text = (ROOT / "Documentation" / page).read_text()
    return {name for names in re.findall(pattern, text, re.M) for name in names.split(", ")}


@pytest.mark.parametrize("definition, page, entry", [
    (r'(?:(?:DEVICE|_)_ATTR_R[OW]\((?!_)|smartlcd_duty_offer\(lcd, ")(\w+)',
     "ABI/testing/sysfs-class-smartlcd", r"^What:.*smartlcd<N>/(?:hwmon<M>/)?(\w+)$"),
    (r"_ATTR_(?:2_RW|WO)\(pwm1(\w+)", "ABI/testing/sysfs-class-smartlcd",
     r"^What:.*/pwm\[1-4\](\w+)$"),
    (r"module_param\w*\((\w+)", "ABI/testing/sysfs-module-smartlcd",
     r"^What:.*/parameters/(\w+)$"),
    (r"#define (SMARTLCD_IOC_\w+)\s+_IO", "ABI/testing/smartlcd-cdev",
     r"^\t\t(SMARTLCD_IOC_\w+)$"),
    (r'\[SMARTLCD_(?!BUS_|ROLE_|MONO|GREY|RGB)\w+\] = "(\w+)"', "ABI/testing/debugfs-smartlcd",
     r"^\t\t(\w+(?:, \w+)*)  "),
    (r"DEFINE_EVENT\(\w+, (\w+)", "ABI/testing/debugfs-smartlcd",
     r"^What:.*/events/smartlcd/(\w+)$"),
    (r'(?:\[\w+_QUIRK_\w+\] = |_QUIRK_NAMES\t+)"(.+)"', "facts.rst",
     r"^``([\w-]+)``  +(?:Crystalfontz|CFA|GLK|PD\.Screen)"),
], ids=["attributes", "fan-attributes", "parameters", "ioctls", "counters", "tracepoints",
        "quirks"])
def test_each_of_the_kernels_names_has_an_entry_and_each_entry_a_name(definition, page, entry):
    assert in_kernel(definition) == entry_names(page, entry) != set()
