# SPDX-License-Identifier: GPL-2.0-only
"""No failure, and no other user, leaves a fan slower than hwmon was asked for."""

import pytest

import cooling
import outages
from cooling import Chip
from files_tools import MEMBER
from rig import wait_until
from rig.kernel import ROOT, cached
from rig.systemd import Systemd
from test_permissions import steps

pytestmark = pytest.mark.allow_log("does not answer")

EXAMPLES = ROOT / "Documentation/examples"


def powers(display):
    return [fan["power"] for fan in cooling.board(display)["fans"]]


def await_feeds(display, count=2):
    def writes():
        return display.sim.status()["commands"]["37/1"]
    enough = writes() + count
    wait_until(lambda: writes() >= enough, "the fail-safe to be fed")


def send(display, words, user=()):
    return display.guest.run([*user, "smartlcdctl", "send", *words.split()])


def start_fancontrol(display):
    """With the manual's file."""
    text = (EXAMPLES / "fancontrol").read_text()
    display.guest.put("/etc/fancontrol", text.replace("SERIAL", cooling.board(display)["serial"]))
    display.sim.command("temp 0 0 30")
    fancontrol = display.guest.start("rm -f /run/fancontrol.pid; exec fancontrol")
    wait_until(lambda: powers(display)[0] == 25, "fancontrol")
    return fancontrol


@pytest.mark.without_udev
@pytest.mark.parametrize("outage", [outages.silent_board, outages.lost])
def test_a_request_that_fails_ends_in_the_cooler_setting(plug, outage):
    display = plug(fbscabs=1)
    chip = Chip(display)
    chip["pwm1"], chip["pwm2"], chip["pwm3"] = 0, 204, 0
    with outage(display):
        for attribute, value in [("pwm1", 153), ("pwm1", 51), ("pwm2", 51), ("pwm3_enable", 2),
                                 ("pwm3_target_temp", 20000), ("pwm3_auto_pwm_max", 128),
                                 ("pwm4", 0)]:
            assert chip.error(attribute, value)
        assert chip.error("pwm1"), "hwmon reports a setting that the board does not have"
    wait_until(lambda: powers(display) == [60, 80, 100, 100], "the cooler settings")
    assert cooling.fan(display, 3).items() >= {"auto": True, "target": 20, "max": 100}.items()
    assert [chip[name] for name in ("pwm1", "pwm2", "pwm3_enable", "pwm4_enable")] == \
        ["153", "204", "2", "0"]


@pytest.mark.parametrize("bus, outage", [
    ("usb", outages.silent_board), pytest.param("serial", outages.muted, marks=pytest.mark.slow)])
def test_fancontrol_gives_up_in_an_outage(plug, bus, outage):
    display = plug("cfa835", bus, fbscabs=1)
    fancontrol = start_fancontrol(display)
    display.sim.command("temp 0 0 19")
    wait_until(lambda: powers(display)[0] == 0, "fancontrol to stop the fan")
    with outage(display):
        assert fancontrol.wait()
    wait_until(lambda: Chip(display)["pwm1"] == "255", "full speed")
    assert cooling.fan(display)["power"] == 100


def test_fancontrol_outlives_a_bad_checksum_and_usb_resets(guest, plug):
    display = plug(fbscabs=1)
    fancontrol = start_fancontrol(display)
    reader = guest.start(["bash", "-c", f"cd {display.hwmon[0]}; while read t <temp1_input && "
                          "read p <pwm2 && echo 99 >pwm3; do sleep 0.05; done"])

    display.sim.command("temp 0 0 crc")
    before = display.sim.status()["commands"]["37/4"]
    wait_until(lambda: display.sim.status()["commands"]["37/4"] > before, "a bad reading")
    display.sim.command("temp 0 0 40")
    for _ in range(5):
        guest.sh(outages.usb_reset_command(display))
    display.sim.command("temp 0 0 50")
    wait_until(lambda: powers(display)[0] == 75, "fancontrol to go on")
    assert (fancontrol.status, reader.status) == (None, None)


@pytest.mark.without_udev
@pytest.mark.parametrize("stored_power", [0, 1])
def test_a_rescued_fan_stays_at_full_speed(plug, stored_power):
    display = plug(fbscabs=1, self_powered=1, stored_power=stored_power)
    Chip(display)["pwm2"] = 0
    display.unplug()
    display.sim.command("advance 7000")
    display.replug()
    chip = Chip(display)
    assert chip["pwm2"] == "255"
    chip["pwm1"] = 204
    await_feeds(display)
    assert powers(display) == [80, 100, 100, 100]


def test_a_member_cannot_stop_the_fans(plug):
    display = plug(fbscabs=1)
    for words in ("fans 0 0 0 0 0 none 0", "fan-auto 0 0 on stop 15 0 127", "fbscab-rescan",
                  "--seconds 0 save-boot-state"):
        assert send(display, words, MEMBER).status == 4
    assert send(display, "fans-get 0", MEMBER).status == 0
    assert powers(display) == [100] * 4 and not display.sim.counters()["nv_writes"]


def test_native_commands_are_refused_while_hwmon_has_the_board(plug):
    display = plug(fbscabs=2)
    chip = Chip(display)
    assert chip["pwm4"] == "255"
    assert send(display, "fans 0 100 100 100 20").status == 0
    chip["pwm3"] = 153
    assert powers(display) == [100, 100, 60, 20] and chip["pwm4"] == "51"

    for words in "fans 0 0 0 0 0", "fans 0 100 100 60 20 none 0 1 1 1 1", "fan-auto 0 3 on":
        result = send(display, words)
        assert result.status == 8 and "hwmon" in result.stderr
    assert powers(display) == [100, 100, 60, 20] and cooling.fan(display, 3)["failsafe"]
    assert send(display, "fan-auto 1 3 on").status == 0
    assert Chip(display, 1)["pwm4_enable"] == "2"


def test_the_drivers_feeding_does_not_hide_a_program_that_has_died(plug):
    display = plug(fbscabs=1)
    assert steps(display, bytes([37, 1, 0, 100, 30, 100, 100, 0b0010, 40]).hex(), user=[]) == ["1"]
    Chip(display)["pwm1"] = 102
    assert powers(display)[:2] == [40, 30]
    wait_until(lambda: powers(display)[:2] == [40, 100], "the program's fail-safe")


def test_each_board_has_a_lasting_link(guest, plug):
    def links():
        guest.settle()
        return {link.split("/")[-1]: guest.read(f"{link}/name")
                for link in guest.glob("/dev/smartlcd/hwmon/*")}

    display = plug(fbscabs=2)
    names = {name: name for name in (Chip(display, index)["name"] for index in range(2))}
    assert links() == names
    display.unplug()
    assert not links()
    plug("pdscreen", "i2c")
    display.replug()
    assert links().items() > names.items()


@pytest.mark.reboot
@pytest.mark.stock_kernel
def test_the_fancontrol_service_returns_after_an_outage_or_a_kill(guest, plug):
    display = plug(fbscabs=1)
    start_fancontrol(display).stop()
    systemd = Systemd(guest)
    systemd.ctl("start fancontrol")
    display.sim.command("temp 0 0 19")
    wait_until(lambda: powers(display)[0] == 0, "fancontrol to stop the fan")

    systemd.ctl("kill --signal=KILL fancontrol")
    wait_until(lambda: powers(display)[0] == 100, "the fan to be rescued")
    wait_until(lambda: powers(display)[0] == 0, "fancontrol to return")

    with outages.silent_board(display):
        display.sim.command("temp 0 0 40")
        wait_until(lambda: int(systemd.ctl("show -P ExecMainStatus fancontrol")), "its end")
    wait_until(lambda: powers(display)[0] == 50, "fancontrol to return again")
    systemd.ctl("stop fancontrol")
    assert powers(display)[0] == 100


@pytest.mark.slow
@pytest.mark.reboot
@pytest.mark.stock_kernel
def test_the_fancontrol_service_follows_a_late_plug_and_a_replug(guest, plug):
    display = plug(fbscabs=1)
    start_fancontrol(display).stop()
    display.unplug()
    systemd = Systemd(guest)
    systemd.ctl("enable fancontrol")
    systemd.run("systemctl start fancontrol")
    for _ in range(2):
        wait_until(lambda: systemd.ctl("show -P ActiveState fancontrol") == "failed", "its end")
        display.replug()
        wait_until(lambda: powers(display)[0] == 25, "fancontrol to return")
        display.unplug()


@pytest.mark.slow
def test_node_exporter_gets_both_boards_from_the_script(guest, plug, shared):
    exporter = cached("prometheus-node-exporter") / "usr/bin/prometheus-node-exporter"
    display = plug(fbscabs=2, do=("temp 1 0 31.5",))
    guest.sh([EXAMPLES / "smartlcd-metrics", shared / "smartlcd.prom"])
    guest.start([exporter, "--web.listen-address=127.0.0.1:9100", "--collector.disable-defaults",
                 "--collector.textfile", f"--collector.textfile.directory={shared}"])
    metrics = wait_until(lambda: guest.sh([
        "bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/9100 && "
        r"printf 'GET /metrics HTTP/1.0\r\n\r\n' >&3 && cat <&3"]))
    for index, celsius in enumerate(["25", "31.5"]):
        chip = Chip(display, index)["name"]
        assert f'smartlcd_temp_celsius{{chip="{chip}",sensor="temp1"}} {celsius}\n' in metrics
        assert f'smartlcd_fan_rpm{{chip="{chip}",sensor="fan4"}} ' in metrics
