# SPDX-License-Identifier: GPL-2.0-only
"""The commands of the README and of the manual, taken from the pages and run by a new user.

The guest is no Raspberry Pi: the test's own SPI controller stands in for a reboot with an overlay.
"""

import re
import signal

import pytest

import pins
from glass import counters
from manual import HOME, LOG_IN, blocks, newcomer, start_service
from panel_tools import wait_to_read
from rig import wait_until
from rig.kernel import ROOT
from rig.systemd import Systemd

pytestmark = pytest.mark.slow

FBSCAB = {"fbscabs": 1}


@pytest.fixture
def stranger(guest):
    with newcomer(guest) as user:
        yield user


@pytest.fixture
def user(stranger):
    stranger.join_groups()
    return stranger


def changes_the_glass(display, user, line):
    before = display.sim.glass_crc()
    process = user.start(line)
    wait_until(lambda: display.sim.glass_crc() != before or process.status, line)
    assert process.wait() == 0, process


def test_readme(guest, plug, stranger):
    user = stranger
    display = plug(load=False)
    block = re.search(r"```sh\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1]
    status, listing, console = [line for line in block.splitlines() if "make " not in line]
    with user.start(status):
        wait_to_read(display, "load")
    assert display.read("serial") in user.run(listing)
    assert user.run(console) == "console on VT 6"
    changes_the_glass(display, user, "echo hello | sudo tee /dev/tty0")


def test_usb_and_first_steps(guest, plug, user):
    display = plug(load=False, serial="SERIAL", **FBSCAB)
    (command, *output), = blocks("getting-started", "USB")
    assert user.run(command.removeprefix("$ ")).splitlines() == output

    (info, show), (monitor, sensors), files, console, (selftest,) = \
        blocks("getting-started", "First steps")
    assert "244x68" in user.run(info)
    changes_the_glass(display, user, show)

    watcher = user.start(monitor)
    wait_until(lambda: display.sim.key("up") or watcher.stdout, "a key")
    assert watcher.wait() == 0 and "key key=up" in watcher.stdout
    assert "fbscab_" in user.run(sensors)

    start_service(guest)
    assert "demo.bmp" in user.run(*files)
    assert (display.sim.storage / "card/demo.bmp").read_bytes().startswith(b"BM")
    assert user.run(". /usr/share/bash-completion/bash_completion",
                    ". /usr/local/share/bash-completion/completions/smartlcdctl",
                    'tab() { COMP_WORDS=("$@") COMP_LINE=$* COMP_CWORD=$(($# - 1))',
                    'COMP_POINT=${#COMP_LINE}; _smartlcdctl $1; echo "${COMPREPLY[@]}"; }',
                    "set +e; tab smartlcdctl -d cfa835-; tab smartlcdctl get d"
                    ).split() == ["cfa835-SERIAL", "demo.bmp"]

    user.run(*console)
    changes_the_glass(display, user, "echo hello | sudo tee /dev/tty6")
    user.run(selftest)
    assert "rle-escape" in guest.read(f"{HOME}/selftest-cfa835-SERIAL.txt")


@pytest.mark.reboot
def test_serial(guest, plug, user):
    display = plug("cfa835", "uart", load=False, attach=False, wait=False)
    (command, output), service = blocks("getting-started", "Serial")
    attach = user.start(command.removeprefix("$ "))
    attach.wait_for(f"^{output}$")
    display.wait_ready()
    assert attach.stop(signal.SIGINT) == 0 and not display.find()

    guest.sh([*Systemd(guest).enter, *LOG_IN, "\n".join(service)], timeout=300)
    display.wait_ready()


def test_i2c(guest, plug, user):
    display = plug("cfa835", "i2c-polled", wire={"client": 0}, load=False, wait=False)
    adapter, = guest.glob(f"{display.wire.controller}/i2c-*")
    add, remove = (line.replace("i2c-1", adapter.rpartition("/")[2])
                   for line, in blocks("getting-started", "I2C"))
    user.run(add)
    display.wait_ready()
    changes_the_glass(display, user, blocks("getting-started", "First steps")[0][1])
    user.run(remove)
    assert not display.find()


def test_spi(guest, plug, user):
    (*install, reboot), = blocks("getting-started", "SPI")
    assert reboot == "sudo reboot"
    guest.sh("mkdir -p /boot/firmware/overlays")
    user.run(*install)
    overlay = re.search("dtoverlay=(.*)", guest.read("/boot/firmware/config.txt"))[1]
    assert b"crystalfontz,cfa039a0" in guest.get(f"/boot/firmware/overlays/{overlay}.dtbo")

    display = plug("cfa039a0", "spi", load=False)
    changes_the_glass(display, user, blocks("getting-started", "First steps")[0][1])


@pytest.mark.parametrize("model, name", [("glk", "bitmap/2"), ("pdscreen", "0")])
def test_the_first_file_on_the_other_models(guest, plug, user, model, name):
    plug(model, "serial")
    start_service(guest)
    put, ls = blocks("getting-started", "First steps")[2]
    user.run(put.replace("demo.bmp", name))
    assert name in user.run(ls).split()


@pytest.mark.parametrize("version, block", [(2, 0), (1, 1)])
def test_pins(guest, plug, user, version, block):
    display = plug(**FBSCAB)
    guest.sh(f"ln -sf {pins.tools(version)}/gpio* /usr/local/sbin")
    result = guest.run([*LOG_IN, "\n".join(blocks("devices", "Pins")[block])])
    guest.sh("rm /usr/local/sbin/gpio*")
    if version == 1 and "CONFIG_GPIO_CDEV_V1=y" not in (guest.kernel.tree / ".config").read_text():
        assert result.status
    else:
        assert (result.status, result.stdout) == (0, "1\n")
        assert display.sim.module()["gpio"][0].items() >= {"user": True, "high": True}.items()


def test_fans_lights_and_counters(guest, plug, user):
    display = plug(**FBSCAB)
    user.run(*blocks("hwmon", "Usage notes")[0])
    assert guest.read(f"{display.hwmon[0]}/pwm1_enable") == "2"

    user.run(*blocks("devices", "Lights")[0])
    assert "[timer]" in guest.read("/sys/class/leds/smartlcd0:multicolor:status-1/trigger")

    (*enable, follow), = blocks("troubleshooting", "Reporting a bug")
    assert set(counters(display)) < set(user.run(*enable).split())
    trace = user.start(follow)
    display.write("contrast", 100)
    trace.wait_for("smartlcd_reply")
    guest.write("/sys/kernel/tracing/events/smartlcd/enable", 0)
