# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdctl set."""

import json

import pytest

import glass
from cooling import board
from inputs import Evtest
from rig import wait_until

MEMBER = "setpriv --reuid=65534 --regid=smartlcd --clear-groups"


def change(display, *lines):
    """Each in its own run, but all from one shell."""
    return display.guest.sh(" && ".join(f"smartlcdctl set {line}" for line in lines))


def settings(display):
    return json.loads(change(display, "--json"))


def refused(display, line, status, words, user=""):
    result = display.guest.run(f"{user} smartlcdctl set {line}")
    assert result.status == status and words in result.stderr, result


def test_cfa835(guest, plug):
    display = plug(fbscabs=1)
    refused(display, "atx keypad-restart", 2, "Add --yes")
    refused(display, "--yes atx keypad-restart", 4, "CAP_SYS_ADMIN", MEMBER)
    refused(display, "--yes atx explode", 2, "it takes none, or any of keypad-restart")
    refused(display, "--yes atx-pulse 9s", 2, "31 to 7938 ms")
    refused(display, "--yes usb-options none", 8, "the driver is using the usb interface")
    refused(display, "live-display0 rpm fan=1 column=17", 2, "within 20 columns")
    refused(display, "fbscab1-fan1-glitch 5", 2, "has no fbscab1-fan1-glitch")
    refused(display, "idle-dimming off", 9, "idle-dimming")
    refused(display, "key-debounce 5", 9, "has no setting key-debounce")
    refused(display, "frobnicate", 2, "there is no setting")
    assert display.sim.module()["atx"] == [0, 255]

    change(display, "--yes atx keypad-restart, Auto-Polarity", "--yes atx-pulse=0.5s",
           "--yes i2c-address 0x2a", "--yes i2c-speed 400", "--yes spi-mode cpha",
           "--yes serial-options enabled interpreter", "--yes baud 9600",
           "live-display7 temperature sensor=2 column=15 row=3 unit=fahrenheit")
    state = display.sim.module()
    assert state["atx"] == [0x21, 16] and state["live"][7] == [2, 0, 1, 5, 15, 3, 1]
    assert state["interfaces"] == {"serial": [3, 2, 0], "usb": [15, 0, 0], "spi": [14, 2, 0],
                                   "i2c": [14, 0x2a, 1]}
    assert settings(display).items() >= {
        "atx": ["auto-polarity", "keypad-restart"], "atx-pulse": 500, "baud": 9600, "fbscabs": 1,
        "fbscab0-fan4-glitch": 1, "live-display0": "off",
        "live-display7": "temperature fbscab=0 sensor=2 column=15 row=3 digits=5 unit=fahrenheit",
    }.items()
    assert change(display, "atx-pulse") == "500 ms"
    assert display.sim.counters()["nv_writes"] == 0

    asked = guest.start(["script", "-qec", "smartlcdctl set save", "/dev/null"], stdin=True)
    asked.wait_for("boot screen.*Type yes")
    asked.write("yes\n")
    assert asked.wait() == 0 and display.sim.module()["boot_state_saved"]
    change(display, "--yes atx none")
    display.replug()
    assert change(display, "atx") == "auto-polarity,keypad-restart"


def test_cfa039a0_fans_and_dimming(guest, plug):
    display = plug("cfa039a0", fbscabs=2)
    guest.write(f"{display.hwmon[1]}/pwm2", 102)
    before = board(display, 1)
    assert before["fans"][1]["failsafe"] and before["fans"][1]["power"] == 40
    assert json.loads(change(display, "--json fbscab1-fan3-glitch 50")) == \
        {"changed": "fbscab1-fan3-glitch"}
    before["fans"][2]["glitch"] = 50
    assert board(display, 1) == before

    display.sim.set(fbscabs=3)
    change(display, "fbscab-rescan")
    assert len(display.hwmon) == 3 and board(display, 1)["fans"][1]["power"] == 40

    change(display, "idle-dimming after=30 level=50% after2=200 level2=5 wake=keys")
    assert display.sim.module()["dimming"] == [3, 1, 30, 200, 50, 5]
    refused(display, "idle-dimming after=30 level=50 after2=60 level2=70", 2, "darker")
    refused(display, "idle-dimming", 9, "cannot tell")
    assert display.sim.counters()["nv_writes"] == 0

    picture = glass.patches(display, 1)
    glass.show(display, picture)
    change(display, "--save --yes idle-dimming off")
    state = display.sim.module()
    assert state["dimming"] == [0, 0, 0, 0, 100, 100] and state["boot_state_saved"]
    glass.wait_for(display, picture)


@pytest.mark.slow
@pytest.mark.stress
@pytest.mark.parametrize("bus", ["uart", "serdev"])
def test_a_new_baud_rate_cannot_deadlock_with_the_console(guest, plug, bus):
    """Lockdep is shown each step from a tty to the console, the backlight and the link."""
    display = plug("cfa835", bus)
    guest.write("/dev/tty1", "text")
    guest.write(f"/sys/class/graphics/{display.fb[5:]}/blank", 0)
    guest.write(f"/sys/class/backlight/{display.name}/brightness", 7)
    assert change(display, "--yes baud 19200", "baud") == "19200"


def test_the_host_follows_the_baud_rate(guest, plug):
    display = plug("cfa835", "serial")
    assert change(display, "--yes baud 19200", "baud") == "19200"
    assert display.sim.status()["baud"] == 19200
    glass.show(display, glass.patches(display, 1, count=3))
    assert glass.counters(display)["timeouts"] == 0


def test_glk(guest, plug):
    display = plug("glk", "serial")
    factory = display.sim.module()["saved"]
    change(display, "key-debounce 20 ms", "key-repeat-delay 1.5s", "key-repeat-interval 300")
    state = display.sim.module()
    assert (state["debounce"], state["typematic_delay"], state["typematic_interval"]) == (3, 15, 3)
    assert settings(display) == {"baud": 19200, "key-debounce": None, "key-repeat-delay": 1500,
                                 "key-repeat-interval": 300, "data-lock": None}
    assert Evtest(guest, display.keypad).header.split()[-8:].count("1500") == 1
    refused(display, "--yes data-lock files,commands", 9, "lock the other parts only")
    refused(display, "--yes calibrate", 9, "calibrate")
    refused(display, "baud 57600", 2, "Add --yes")
    assert display.sim.counters()["nv_writes"] == 0

    change(display, "--save key-debounce 100", "--yes baud 57600",
           "--yes --save data-lock files address")
    state = display.sim.module()
    assert state["saved"] == {**factory, "debounce": 15, "lock": 0x28} and state["baud"] == 57600
    assert not state["remember"] and change(display, "baud") == "57600"
    glass.show(display, glass.patches(display, 1, count=3))


def test_glt_calibration(guest, plug):
    display = plug("glk", "serial", type=0x7a)
    for count, (verdict, status) in enumerate((("fail", 1), ("pass", 0)), 1):
        process = guest.start("smartlcdctl set --yes calibrate")
        wait_until(lambda: display.sim.status()["commands"].get("139") == count, "calibration")
        display.sim.command("calibration", verdict)
        assert process.wait() == status and ("rejected" in process.stderr) == bool(status)
    glass.show(display, glass.patches(display, 1, count=3))
