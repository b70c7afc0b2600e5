# SPDX-License-Identifier: GPL-2.0-only
"""FBSCAB fans and temperatures through hwmon."""

import errno
import re

import pytest

import cooling
import glass
from cooling import Chip
from inputs import check_keys
from rig import wait_until


@pytest.mark.core
def test_names_labels_and_values(guest, plug):
    display = plug("cfa835", "usb", fbscabs=2, sensors=16)
    assert cooling.board(display)["tach_asleep"]
    display.sim.command("fan 0 0 1234")
    chip = Chip(display)
    assert abs(int(chip["fan1_input"]) - 1234) <= 1
    chip["fan1_pulses"] = 1
    assert abs(int(chip["fan1_input"]) - 2468) <= 2
    cooling.check_sensors(display)

    labels = [chip[f"temp{n}_label"] for n in range(1, 17)]
    assert labels == [sensor["rom"] for sensor in cooling.board(display)["sensors"]]

    names = set(cooling.sensors(guest))
    assert len(names) == 2
    display.replug()
    assert set(cooling.sensors(guest)) == names


def test_32_boards_and_clashing_serial_numbers(guest, plug):
    display = plug("cfa835", "usb", fbscabs=32, do=(
        "fbscab 3 serial twin-1", "fbscab 4 serial twin-1", 'fbscab 5 serial "a/b*"'))
    chips = cooling.sensors(guest)
    assert len(chips) == len(display.hwmon) == 32
    assert {"fbscab_twin_1", "fbscab_a_b_", f"fbscab_{display.read('serial')}_4"} <= set(chips)
    assert all(abs(chip["fan4_input"] - 3000) <= 2 for chip in chips.values())


@pytest.mark.allow_log("no FBSCAB at this index")
def test_boards_that_the_module_finds_late_are_found_and_kept(guest, plug):
    display = plug("cfa835", "i2c", fbscabs=2, search_ms=2000)
    cooling.wait_for_chips(display, "pwm1_enable", 2)
    display.write("refresh_seconds", 1)
    guest.write(f"{display.hwmon[1]}/pwm1_enable", 2)

    display.sim.command("restart silent")
    wait_until(lambda: cooling.fan(display, index=1)["auto"], "its fan to be set again")
    display.sim.set(fbscabs=1)
    display.sim.command("restart silent")
    wait_until(lambda: len(display.hwmon) == 1, "a board that has really gone to be dropped")


def test_a_change_that_fails_halfway_leaves_the_fan_with_its_loop(guest, plug):
    display = plug("cfa835", "usb", fbscabs=1, self_powered=1)
    Chip(display)["pwm1_enable"] = 2
    display.replug()
    # Every attempt at the power is lost: the only command after the loop's.
    display.sim.command("fault ignore 37/1 nth=2 count=0")
    assert Chip(display).error("pwm1_enable", 1) == errno.ETIMEDOUT
    assert not cooling.fan(display)["auto"]
    display.sim.command("fault clear")
    wait_until(lambda: cooling.fan(display)["auto"], "the loop to run again")


def test_what_is_not_a_reading_is_an_error(plug):
    display = plug("cfa835", "usb", fbscabs=1, sensors=5)
    for command in ["temp 0 0 crc", "temp 0 1 absent", "temp 0 2 unread", "temp 0 3 -55",
                    "temp 0 4 -0.0625", "fan 0 0 unknown", "fan 0 1 0"]:
        display.sim.command(command)
    chip = Chip(display)
    wait_until(lambda: chip.error("temp1_input") == errno.EIO)
    assert chip.error("temp2_input") == chip.error("temp3_input") == errno.ENODATA
    assert (chip["temp4_input"], chip["temp5_input"]) == ("-55000", "-63")
    assert [chip[f"temp{n}_fault"] for n in range(1, 6)] == ["1", "1", "1", "0", "0"]
    assert chip.error("temp6_input") == errno.ENOENT
    assert chip.error("fan1_input") == errno.ENODATA
    assert chip["fan2_input"] == "0"


def test_readings_are_cached(plug):
    display = plug("cfa835", "usb", fbscabs=1)
    chip = Chip(display)
    assert {chip["temp1_input"] for _ in range(50)} == {"25000"}
    assert display.sim.status()["commands"]["37/4"] < 25


def test_binding_leaves_the_fans_alone_and_manual_control_arms_the_failsafe(plug):
    display = plug("cfa835", "usb", fbscabs=1)
    chip = Chip(display)
    assert (chip["pwm2"], chip["pwm2_enable"]) == ("255", "0")
    assert not any(fan["failsafe"] for fan in cooling.board(display)["fans"])

    chip["pwm2"] = 1
    assert (chip["pwm2"], chip["pwm2_enable"]) == ("1", "1")
    assert [(fan["power"], fan["failsafe"]) for fan in cooling.board(display)["fans"]] == \
        [(100, False), (1, True), (100, False), (100, False)]

    def writes():
        return display.sim.status()["commands"]["37/1"]
    fed = writes() + cooling.board(display)["failsafe_ms"] // 1500 + 1
    wait_until(lambda: writes() >= fed, "longer than the fail-safe's time")
    assert cooling.board(display)["failsafe_trips"] == 0

    chip["pwm2_enable"] = 0
    assert (cooling.fan(display, 2)["power"], cooling.fan(display, 2)["failsafe"]) == (100, False)
    for attribute, value in [("pwm2", 256), ("pwm2", -1), ("pwm2_enable", 3), ("fan2_pulses", 0)]:
        assert chip.error(attribute, value) == errno.EINVAL


def test_a_dead_host_means_full_speed(guest, plug):
    display = plug("cfa835", "usb", fbscabs=1)
    Chip(display)["pwm1"] = 60
    guest.qmp("stop")
    try:
        assert cooling.fan(display)["rpm"] < 1000
        display.sim.command("advance", cooling.board(display)["failsafe_ms"] + 200)
        assert cooling.fan(display)["rpm"] == 3000
    finally:
        guest.qmp("cont")


@pytest.mark.parametrize("model, bit", [("cfa835", 4), ("cfa039a0", 3)])
def test_automatic_control(plug, model, bit):
    display = plug(model, "usb", fbscabs=1, responsiveness_bit=bit, typos=bit == 3)
    if bit == 3:
        display.write("quirks", "fan-response-bit3")
    chip = Chip(display)
    wanted = {"auto_channels_temp": 2, "target_temp": -5000, "auto_pwm_min": 51,
              "auto_pwm_max": 204, "auto_stop": 1, "auto_response": 15, "enable": 2}
    for attribute, value in wanted.items():
        chip[f"pwm3_{attribute}"] = value
    assert cooling.fan(display, 3).items() >= {
        "auto": True, "sensor": 1, "target": -5, "min": 20, "max": 80, "may_stop": True,
        "responsiveness": 15, "failsafe": False}.items()
    assert {attribute: int(chip[f"pwm3_{attribute}"]) for attribute in wanted} == wanted
    wait_until(lambda: chip["pwm3"] == "204", "the loop's own choice")

    assert chip.error("pwm3", 100) == errno.EBUSY
    assert chip.error("pwm3_auto_pwm_min", 204) == errno.EINVAL
    assert chip.error("pwm3_auto_channels_temp", 3) == errno.EINVAL
    chip["pwm3_enable"] = 1
    assert cooling.fan(display, 3).items() >= {"auto": False, "power": 80, "failsafe": True}.items()


def start_fancontrol(guest, display):
    """It drives fan 3 from 0 at 20 degrees to 255 at 60, by sensor 1 of the first board."""
    chip = Chip(display)
    name = chip.path.split("/")[-1]
    device = guest.glob(f"{chip.path}/device", resolve=True)[0].removeprefix("/sys/")
    guest.put("/etc/fancontrol", "\n".join([
        "INTERVAL=1", f"DEVPATH={name}={device}", f"DEVNAME={name}={chip['name']}",
        f"FCTEMPS={name}/pwm3={name}/temp1_input", f"FCFANS={name}/pwm3={name}/fan3_input",
        f"MINTEMP={name}/pwm3=20", f"MAXTEMP={name}/pwm3=60", f"MINSTART={name}/pwm3=50",
        f"MINSTOP={name}/pwm3=0", ""]))
    # One that was killed at the end of an earlier test has left this.
    guest.sh("rm -f /var/run/fancontrol.pid")
    fancontrol = guest.start("fancontrol")
    fancontrol.wait_for("Starting automatic fan control")
    return fancontrol


def test_everything_at_once(guest, plug):
    """The console, then page flips, each with keys, sensors and fancontrol."""
    display = plug("cfa835", "usb", fbscabs=2)
    console = glass.Console(display)
    scroller = guest.start("while :; do seq 50; sleep 0.2; done >/dev/tty1")
    fancontrol = start_fancontrol(guest, display)

    check_keys(display)
    cooling.check_sensors(display)
    wait_until(lambda: cooling.fan(display, 3)["power"] == 29, "the speed for 31.5 degrees")
    scroller.stop()
    console.write("\033[2J\033[Hall at once")
    console.wait_for(["all at once"])

    connector = re.search(r"^(\d+)\s+\d+\s+connected", guest.sh("modetest -M smartlcd -c"), re.M)[1]
    modetest = guest.start(f"modetest -M smartlcd -v -s {connector}:244x68", stdin=True)
    display.sim.command("temp 0 0 50")
    check_keys(display)
    wait_until(lambda: cooling.fan(display, 3)["power"] == 75, "the speed for 50 degrees")
    modetest.wait_for(r"freq: \d")
    modetest.stop()

    painter = glass.Painter(display, display.card)
    painter.flip(glass.noise(display, 1))
    cooling.check_sensors(display)
    glass.wait_for(display, glass.noise(display, 1))

    fancontrol.stop()
    assert cooling.fan(display, 3)["power"] == 100
    assert display.sim.counters()["nv_writes"] == cooling.board(display)["failsafe_trips"] == 0
