# SPDX-License-Identifier: GPL-2.0-only
"""FBSCABs, as the simulator and lm-sensors see them."""

import json

from rig import wait_until


class Chip:
    def __init__(self, display, index=0):
        self.guest = display.guest
        self.path = display.hwmon[index]

    def __getitem__(self, attribute):
        return self.guest.read(f"{self.path}/{attribute}")

    def __setitem__(self, attribute, value):
        self.guest.write(f"{self.path}/{attribute}", value)

    def error(self, attribute, *value):
        try:
            self.__setitem__(attribute, *value) if value else self[attribute]
        except OSError as error:
            return error.errno


def wait_for_chips(display, attribute, count=1):
    """A chip's directory comes before its attributes, and those come one by one."""
    pattern = f"{display.sysfs}/{{,hwmon/}}hwmon[0-9]*/{attribute}"
    wait_until(lambda: len(display.guest.glob(pattern)) == count, f"{count} chips with {attribute}")


def board(display, index=0):
    return display.sim.module()["fbscabs"][index]


def fan(display, number=1, index=0):
    return board(display, index)["fans"][number - 1]


def sensors(guest):
    """The output of "sensors -j" as {chip: {attribute: value}}."""
    chips = json.loads(guest.sh("sensors -j"))
    return {name.split("-")[0]: {key: value for feature in chip.values()
                                 if isinstance(feature, dict) for key, value in feature.items()}
            for name, chip in chips.items()}


def check_sensors(display):
    """Give every board its own values, and see them under its own name."""
    boards = display.sim.module()["fbscabs"]
    assert boards
    for index in range(len(boards)):
        display.sim.command("temp", index, 0, 31.5 + index)
        display.sim.command("temp", index, 1, -10.125 - index)
        display.sim.command("fan", index, 1, 1200 + 100 * index)

    def all_read_right():
        chips = sensors(display.guest)
        for index, state in enumerate(boards):
            chip = chips[f"fbscab_{state['serial']}"]
            assert (chip["temp1_input"], chip["temp2_input"]) == (31.5 + index, -10.125 - index)
            assert abs(chip["fan2_input"] - (1200 + 100 * index)) <= 2
        return True
    wait_until(all_read_right)
