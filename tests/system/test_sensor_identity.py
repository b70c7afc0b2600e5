# SPDX-License-Identifier: GPL-2.0-only
"""No thermometer stands in for another, and no board."""

import errno

import pytest

import cooling
from cooling import Chip
from desktop_tools import etc, identity  # noqa: F401
from rig import wait_until

CELSIUS = (22, 70, 24)
THREE = {"fbscabs": 1, "sensors": 3,
         "do": [f"temp 0 {slot} {celsius}" for slot, celsius in enumerate(CELSIUS)]}
RECORDS = "/var/lib/smartlcd-sensors"


@pytest.fixture(autouse=True)
def no_records(guest):
    guest.sh(f"rm -rf {RECORDS}")
    yield
    guest.sh(f"rm -rf {RECORDS}")


def roms(display):
    return [sensor["rom"] for sensor in cooling.board(display)["sensors"][:3]]


def arrange(display, ids, order):
    """Have the board list these of the three thermometers."""
    for slot in range(3):
        display.sim.command("temp", 0, slot, "absent")
    for slot, which in enumerate(order):
        display.sim.command("rom", 0, slot, ids[which])
        display.sim.command("temp", 0, slot, CELSIUS[which])


def slots_followed(display):
    """For each fan, its loop's slot, or else its power."""
    return [fan["sensor"] if fan["auto"] else f"{fan['power']}%"
            for fan in cooling.board(display)["fans"]]


def readings(chip):
    return {chip[f"temp{n}_label"]: (n, int(chip[f"temp{n}_input"]) // 1000) for n in (2, 3)}


@pytest.mark.without_udev
def test_a_reading_stays_with_its_label(plug):
    display = plug(**THREE)
    chip, ids = Chip(display), roms(display)
    arrange(display, ids, [1, 2])
    assert readings(chip) == {ids[1]: (2, 70), ids[2]: (3, 24)}
    assert chip.error("temp1_input") == errno.ENODATA and chip["temp1_label"] == ids[0]

    arrange(display, ids, [2, 1, 0])
    wait_until(lambda: chip["temp1_input"] == "22000", "the thermometer to return")
    assert readings(chip) == {ids[1]: (2, 70), ids[2]: (3, 24)}
    for text in f"{ids[0]} {ids[0]}", "warm", "- " * 17, "1" * 20:
        assert chip.error("sensor_ids", text) == errno.EINVAL


@pytest.mark.without_udev
@pytest.mark.parametrize("restart", [False, True])
def test_an_automatic_fan_follows_its_thermometer(guest, plug, restart):
    """Nobody reads anything meanwhile. The third fan's loop is the module's own."""
    display = plug("cfa835", "serial", **THREE)
    guest.sh("smartlcdctl send fan-auto 0 2 on hold 8 2 40 && smartlcdctl set --yes save")
    chip, ids = Chip(display), roms(display)
    for fan in 1, 2:
        chip[f"pwm{fan}_auto_channels_temp"] = fan
        chip[f"pwm{fan}_auto_pwm_max"] = 128
        chip[f"pwm{fan}_enable"] = 2

    arrange(display, ids, [1, 2])
    if restart:
        display.sim.command("restart silent")
    wait_until(lambda: slots_followed(display) == ["100%", 0, 1, "100%"], "the loops to move")
    assert [chip[f"pwm{fan}_auto_channels_temp"] for fan in (1, 2, 3)] == ["1", "2", "4"]
    arrange(display, ids, [0, 1, 2])
    wait_until(lambda: slots_followed(display) == [0, 1, 2, "100%"], "the loops to move back")


@pytest.mark.allow_log("smartlcd-udev", "fan 4 gets full power")
def test_the_numbers_outlast_the_driver(guest, plug, etc):  # noqa: F811
    display = plug(**THREE)
    ids = roms(display)
    guest.sh("smartlcdctl send fan-auto 0 3 on hold 8 1 40 && smartlcdctl set --yes save")
    etc(f"smartlcd/displays/{identity(display)}.conf",
        "fan1 = auto sensor=1 target=40\nfan2 = auto sensor=2 target=40\n"
        f"fan3 = auto sensor={ids[2].upper()} target=40\n")
    guest.settle()
    record = f"{RECORDS}/{Chip(display)['name']}"
    display.unplug()
    guest.put(record, b"\xef\xbb\xbf" + guest.get(record).replace(b"\n", b" \r\n"))
    arrange(display, ids, [1, 2])
    display.replug()
    wait_until(lambda: slots_followed(display) == ["100%", 0, 1, "100%"], "the file's fans")
    assert readings(Chip(display)) == {ids[1]: (2, 70), ids[2]: (3, 24)}
    assert Chip(display).error("temp1_input") == errno.ENOENT

    guest.put(record, "smartlcd-sensors 2\n")
    display.replug()
    guest.settle()
    assert slots_followed(display) == ["100%"] * 4 and guest.read(record) == "smartlcd-sensors 2"


@pytest.mark.without_udev
@pytest.mark.allow_log("no FBSCAB at this index")
def test_a_board_that_moves_up_keeps_its_chip_and_its_fans(plug):
    display = plug("cfa835", "serial", fbscabs=2)
    display.write("refresh_seconds", 0)
    first, second = Chip(display, 0), Chip(display, 1)
    name, serial = second["name"], cooling.board(display, 1)["serial"]
    first["pwm1"], second["pwm2"] = 0, 153

    display.sim.command("fbscab 0 serial", serial)
    for slot, sensor in enumerate(cooling.board(display, 1)["sensors"][:2]):
        display.sim.command("rom", 0, slot, sensor["rom"])
    display.sim.set(fbscabs=1)
    display.sim.command("restart silent")

    def settled():
        powers = [fan["power"] for fan in cooling.board(display)["fans"]]
        first_fan.append(powers[0])
        return powers[1] == 60
    first_fan = []
    wait_until(settled, "the second board's setting")
    assert set(first_fan) == {100}
    assert display.hwmon == [second.path] and (second["name"], second["pwm2"]) == (name, "153")
