# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdctl status on a display. tests/host/test_status.py and tests/unit/status have more."""

import re

import pytest

import glass
from desktop_tools import etc, identity  # noqa: F401
from panel_tools import all_wires, image, press, shows, touch, use, wait_to_read
from rig import wait_until
from rig.systemd import Systemd


@pytest.fixture
def panel(plug):
    return lambda *wire, **options: glass.without_console(plug(*wire, **options))


def keep(display, name):
    """For a person to look at."""
    image(display).save(display.guest.logs / f"{name}-{display.model}.png")


def modprobe(guest, *names):
    guest.sh(["modprobe", "-d", guest.kernel.tree.parent, "-a", *names])


def wait_for_led(display, red, green):
    """The top one of a CFA835."""
    wait_until(lambda: [display.sim.module()["gpio"][pin]["level"] for pin in (12, 11)]
               == [red, green], "the LED")


def turn_to(display, text):
    def look():
        if shows(display, text):
            return True
        before = display.sim.glass_crc()
        press(display, "right")
        wait_until(lambda: display.sim.glass_crc() != before)
    wait_until(look, f"{text!r} on some page")


@pytest.fixture
def host(guest):
    """With an address, and a name that would be an escape sequence on a terminal."""
    guest.write("/proc/sys/kernel/hostname", "nas\033[2Jé")
    guest.sh("modprobe dummy && ip link add lan0 up type dummy")
    guest.sh("ip address add 192.0.2.31/24 dev lan0")
    yield
    guest.sh("ip link del lan0")
    guest.write("/proc/sys/kernel/hostname", "guest")


@pytest.mark.parametrize("model, bus", all_wires("cfa835", "pdscreen"))
def test_status(guest, panel, host, model, bus):
    display = panel(model, bus)
    status = guest.start(f"smartlcdctl -d {display.name} status")
    wait_to_read(display, "nas?[2Jé")
    wait_to_read(display, "192.0.2.31")
    for word in "load", "CPU", "Mem", "Disk", "Net":
        wait_to_read(display, word)

    # Sensors that turn up later are found.
    fans = panel(fbscabs=3 if model == "pdscreen" else 1, do=("temp 0 0 41.5", "fan 0 1 1200"))
    wait_to_read(display, "41.5 °C")
    keep(display, "status-1")
    pages = ["RPM"] if model == "pdscreen" else ["Storage", "lan0", "Sensors"]
    for number, word in enumerate(pages, 2):
        use(display)
        wait_to_read(display, f"{number}/")
        wait_to_read(display, word)
        keep(display, f"status-{number}")
    wait_to_read(display, "RPM")
    touch(display, 10, 200) if model == "pdscreen" else press(display, "exit")
    wait_to_read(display, "load")

    fans.close()
    display.replug()
    wait_to_read(display, "192.0.2.31")
    assert status.stop() == 0


def test_status_on_a_narrow_panel(guest, panel, host):
    display = panel("cfa835", "usb")
    guest.start("smartlcdctl status")
    wait_to_read(display, "192.0.2.31")
    glass.rotate(display, 90)
    wait_to_read(display, "192.0.2.31")
    keep(display, "status-turned")
    wait_to_read(display, "Mem")


def test_a_dead_fan_and_heat_raise_an_alert(guest, panel, etc):  # noqa: F811
    """Of the four fans that stand still, the display's file has the second, and the third has
    a limit."""
    display = panel(fbscabs=1, do=("temp 0 0 95", *(f"fan 0 {n} 0" for n in range(4))))
    etc(f"smartlcd/displays/{identity(display)}.conf", "fan2 = 80%\n")
    guest.sh("smartlcdctl led 0 green")
    lit = display.sim.module()["backlight"]
    display.write("idle", 4)
    wait_until(lambda: display.sim.module()["backlight"] < lit, "the lights to dim")
    guest.start(["smartlcdctl", "status", "--limit", "fbscab*/fan3=100",
                 "--menu", "smartlcdctl ask confirm Sure; echo $? >/tmp/answer"])
    wait_to_read(display, "hot: 95.0")
    wait_for_led(display, 100, 0)
    wait_until(lambda: display.sim.module()["backlight"] == lit, "the lights to wake")
    wait_to_read(display, "fan2 has stopped")
    wait_to_read(display, "fan3 has stopped")
    keep(display, "status-alert")
    assert not shows(display, "fan1")

    # While the alert lasts, only the question can take that word off the glass.
    press(display, "enter")
    wait_until(lambda: not shows(display, "CRITICAL"), "the question")
    display.sim.command("temp 0 0 40")
    display.sim.command("fan 0 1 1200")
    display.sim.command("fan 0 2 1200")
    wait_for_led(display, 0, 100)
    assert not shows(display, "Mem")
    press(display, "exit")
    wait_to_read(display, "Mem")
    wait_until(lambda: guest.run("cat /tmp/answer").stdout == "1\n", "the answer")


@pytest.mark.slow
@pytest.mark.without_udev
def test_the_address_follows_the_network(guest, panel):
    """In a namespace of its own, where a dummy stands for the adapter."""
    def ip(commands, address):
        guest.run(f"nsenter -t {status.pid} -n ip -batch -", input=commands + "\n", check=True)
        wait_to_read(display, address)

    display = panel()
    modprobe(guest, "bridge", "dummy")
    status = guest.start(["unshare", "-n", "sh", "-ec", """
        ip link add docker0 up type bridge; ip address add 172.17.0.1/16 dev docker0
        ip link add lan0 up type dummy; ip address add 169.254.7.9/16 dev lan0
        exec smartlcdctl status"""])
    wait_to_read(display, "no address")
    ip("link add br0 up type bridge\nlink set lan0 master br0\n"
       "address add 2001:db8::31/64 dev br0 nodad\n"
       "address add 2001:db8::99/64 dev br0 nodad preferred_lft 0", "2001:db8::31")
    ip("link add eth9 up type dummy\naddress add 198.51.100.8 peer 198.51.100.1 dev eth9",
       "198.51.100.8")
    ip("route add ::/0 nexthop via 2001:db8::1 nexthop via 2001:db8::2", "2001:db8::31")
    ip("link set lan0 carrier off", "198.51.100.8")


def disk(directory, size, used):
    """Shell commands that mount a new ext4 file system. The figures are MiB."""
    return (f"f=$(mktemp -p /run); truncate -s {size}M $f; mkfs.ext4 -q -m0 -O ^has_journal $f\n"
            f"mkdir -p {directory}; mount $f {directory}; rm $f\n"
            f"fallocate -l {used}M {directory}/data\n")


@pytest.mark.slow
@pytest.mark.reboot
@pytest.mark.stock_kernel
def test_disks_and_pages_in_the_run_service(guest, plug, etc):  # noqa: F811
    modprobe(guest, "loop", "crc32c_generic", "ext4")
    systemd = Systemd(guest)
    systemd.run("mount --make-rshared /\n" + disk("/home", 40, 12) + disk("/media/me/backup", 9, 1)
                + "chmod 700 /media/me", check=True)
    display = plug()
    etc("smartlcd/pages.d/10-home",
        "#!/bin/sh\nexec /usr/lib/nagios/plugins/check_disk -w 2% -c 1% -p /home\n")
    guest.sh("chmod +x /etc/smartlcd/pages.d/10-home")
    etc(f"smartlcd/displays/{identity(display)}.conf",
        "run = smartlcdctl status --builtin storage --interval 2\n")
    display.replug()
    for words in "/home", "12M of", "backup", "no access":
        wait_to_read(display, words)
    keep(display, "status-service")
    turn_to(display, "DISK OK")

    systemd.run("cat /dev/zero >/home/more")
    wait_to_read(display, "DISK CRITICAL")
    wait_to_read(display, "Disk /home is 100% full")
    wait_for_led(display, 100, 0)


@pytest.mark.slow
@pytest.mark.without_udev
def test_the_cache_of_zfs_is_not_used_memory(guest, panel):
    """Of 1000 MiB that MemAvailable leaves out, the cache can give 800 back."""
    display = panel()
    memory = guest.read("/proc/meminfo")
    free = int(re.search(r"MemTotal: +(\d+)", memory)[1]) - 1000 * 1024
    guest.put("/tmp/meminfo", re.sub(r"(Mem(Free|Available): +)\d+", rf"\g<1>{free}", memory))
    guest.put("/tmp/arcstats", f"name type data\nc_min 4 {50 << 20}\nsize 4 {850 << 20}\n")
    guest.start(["unshare", "-m", "sh", "-ec", """
        mount -t proc proc /mnt; mount -t tmpfs tmpfs /proc; ln -s /mnt/* /proc
        ln -sf /tmp/meminfo /proc
        mkdir -p /proc/spl/kstat/zfs; cp /tmp/arcstats /proc/spl/kstat/zfs
        exec smartlcdctl status"""])
    wait_to_read(display, "200M of")
