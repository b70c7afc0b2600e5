# SPDX-License-Identifier: GPL-2.0-only
"""The keys of a display's file that make it a front panel, and the recipes that use them."""

import pytest

import cooling
import glass
import manual
from desktop_tools import etc, identity  # noqa: F401
from inputs import check_keys
from panel_tools import (WIRES, all_wires, make_picture, press, typed_into_the_console, use,
                         wait_to_read)
from rig import wait_until
from rig.systemd import Systemd

pytestmark = pytest.mark.usefixtures("etc")


@pytest.fixture
def configure(etc):  # noqa: F811
    def configure(display, text):
        etc(f"smartlcd/displays/{identity(display)}.conf", text)
        display.replug()
    return configure


def recipe(section):
    return ["\n".join(lines) + "\n" for lines in manual.blocks("recipes", section)]


def lights(display):
    state = display.sim.module()
    return [state["backlight"], *([state["keypad_light"]] if "keypad_light" in state else [])]


@pytest.mark.parametrize("model, bus", all_wires("cfa835", "pdscreen"))
def test_idle(guest, plug, configure, model, bus):
    display = plug(model, bus)
    lit = lights(display)
    configure(display, "idle = 2\nvt_keys = no\n")
    backlight = f"/sys/class/backlight/{display.name}"

    def dimmed():
        return all(0 < now <= full / 4 for now, full in zip(lights(display), lit))

    wait_until(dimmed, "the lights to dim")
    assert guest.read(f"{backlight}/actual_brightness") == guest.read(f"{backlight}/brightness")
    use(display)
    wait_until(lambda: lights(display) == lit, "the lights to wake")
    wait_until(dimmed, "the lights to dim again")
    if bus == "serial":
        display.attach.stop()
    else:
        guest.sh(["rmmod", display.wire.module])
    wait_until(lambda: lights(display) == lit, "the lights to be handed back")


@pytest.mark.core
def test_vt_keys(guest, plug, configure):
    display = plug()
    configure(display, "role = console\nvt_keys = no\n")
    keys = guest.start(["evtest", display.keypad])
    keys.wait_for("Testing")
    with typed_into_the_console(guest) as typed:
        press(display, "up")
        keys.wait_for(r"KEY_UP\), value 0")
        display.write("vt_keys", 1)
        press(display, "enter")
        keys.wait_for(r"KEY_ENTER\), value 0")
    assert set(typed) == set(b"\r")
    display.write("vt_keys", 0)
    check_keys(display)


@pytest.mark.allow_log("smartlcd-udev")
def test_fan_lines(guest, plug, configure):
    display = plug(fbscabs=2)
    second = cooling.board(display, 1)["serial"]
    configure(display, "fan1 = auto sensor=2 target=40 min=30%\nfan2 = 40%\nfan3 = full\n"
                       f"fbscab_{second}.fan2 = 70%\nfan4 = auto sensor=9 target=30\n")
    for index, power in enumerate((40, 70)):
        chip = cooling.Chip(display, index)
        assert [chip[f"pwm{fan}_enable"] for fan in (1, 2, 3, 4)] == ["2", "1", "0", "0"]
        assert [chip[f"pwm1_{name}"] for name in ("target_temp", "auto_channels_temp",
                                                  "auto_pwm_min")] == ["40000", "2", "77"]
        assert [cooling.fan(display, fan, index)["power"] for fan in (2, 3, 4)] == [power, 100, 100]
    assert display.sim.counters()["nv_writes"] == 0
    result = guest.run("smartlcdctl role panel")
    assert result.status == 1 and "fan4" in result.stderr and "no such sensor" in result.stderr


def test_the_recipes_for_scripts(guest, plug, shared):
    display = plug()
    once, clock = recipe("Text from a script")
    guest.sh(once)
    wait_to_read(display, "Backup done")
    with guest.start(clock):
        wait_to_read(display, "UTC", font=("8x13", 13))

    guest.put("/usr/local/bin/panel-menu", recipe("A key menu")[0], 0o755)
    with guest.start("smartlcdctl term -- panel-menu"):
        wait_to_read(display, "Disks")
        press(display, "down")
        press(display, "enter")
        wait_to_read(display, "Use%")
        press(display, "enter")
        wait_to_read(display, "Disks")

    picture = make_picture(display, shared / "logo.png")
    terminal = guest.start(["script", "-qec", f"cd {shared} && {recipe('A splash')[0]}",
                            "/dev/null"], stdin=True)
    terminal.wait_for("Type yes")
    terminal.write("yes\n")
    assert terminal.wait() == 0
    guest.sh("rm -r /var/lib/smartlcd-splash")
    display.unplug()
    display.sim.command("restart")
    glass.wait_for(display, picture)


@pytest.mark.reboot
@pytest.mark.stock_kernel
@pytest.mark.parametrize("wires", [WIRES[:1], pytest.param(WIRES[1:], marks=pytest.mark.slow)],
                         ids=["cfa835", "others"])
def test_run(guest, plug, configure, wires):
    systemd = Systemd(guest)
    other = plug()
    for wire in wires:
        display = plug(*wire)
        apply = f"smartlcdctl -d {display.name} role panel"
        systemd.run(apply)
        file = f"/etc/smartlcd/displays/{identity(display)}.conf"
        guest.put(file, guest.get(file).decode() + recipe("Status at boot")[0])
        systemd.run(apply)
        wait_to_read(display, "load")
        use(display)
        wait_to_read(display, "Storage")
        unit = f"smartlcd-run@{display.name}"
        display.unplug()
        wait_until(lambda: systemd.run(f"systemctl is-active {unit}").stdout.strip() == "inactive")

    display.replug()
    # It is not root, and it reaches nothing but its own display.
    probes = (f"test $(id -u) != 0 && ! true <{other.keypad} && ! true <{other.card} "
              "&& ! touch /etc/x")
    configure(display, f"run = ({probes}) && echo 'confined; #1' | smartlcdctl term; exit 127\n")
    wait_to_read(display, "confined; #1")
    wait_until(lambda: systemd.run(f"systemctl is-failed {unit}").status == 0, "the failure")
    result = guest.run(f"/usr/local/lib/smartlcd/smartlcd-udev run {display.sysfs}")
    assert result.status == 127 and "'run = (test" in result.stderr
