# SPDX-License-Identifier: GPL-2.0-only
"""What neither a member of the smartlcd group nor a module's strings can do.

See also test_no_privilege_is_lent in test_serial_port.py, and
test_bad_clients_hold_up_nobody in test_files_daemon.py.
"""

import json
import re
import signal
import struct

import pytest

from files_tools import MEMBER, STATE, noise, packet
from reset_line import reserved_state
from rig import wait_until

pytest_plugins = ["files_tools"]

CAP_SYS_ADMIN = 21
ATX = (28, [0x21])
RESERVED = [
    *((5, key) for key in ([8, 18, 99], [12, 28, 97], [3, 11, 95], [8, 25, 48], [10, 8, 98],
                           [88, 207, 5])),
    ATX, (28, [0xe1, 32]), (29, [1]),
    (33, [0, 0, 0]), (33, [1, 0]), (33, [2, 15, 0, 0]), (33, [3, 15, 0x10, 0]),
    *((34, [pin, *setting]) for pin in (1, 2, 3) for setting in ([0], [0, 9])),
    (39, [6, 0]), (39, [6, 1]),
    (2, b"a serial number"), (4, []), *((34, [pin, 0, 9]) for pin in (4, 15, 20)),
    (37, [1, 0, 0, 0, 0, 0]), (37, [8, 0, 1, 0]), (37, [6]), (37, [5, 0, 4, 0, 9]),
]
GLK_RESERVED = [b"9g", b"\xa4\x80\x25\0\0", b"3P", b"\xa0\0", b":\0\0", b"?\2",
                b"\xca\xf5\xa0\xc0", b"\xcb\xf5\xa0\xc0", b"\xfdMOun", b"\x93\1", b"\x91\0",
                b"\x98\0", b"\xc3\1\1", b"4" + bytes(16), b"\xd5" + bytes(50), b"\x8b", b"!Y!"]
PDSCREEN_RESERVED = ["cpu_reset", "tstfl_start", "clrsects", "wrflusr", "fwupd_prepare",
                     "fwupd_wrblock", "fwupd_exec", "set_time", "set_rtcram"]
# Each draws a violation from the simulator on purpose.
REFUSED_IMAGES = pytest.mark.allow_violations("^bounds: ", "^argument: command 42/3")
EACH_MODEL = pytest.mark.parametrize(
    "model", ["cfa835", pytest.param("cfa039a0", marks=pytest.mark.slow)])

PRINTABLE = re.compile(r"[ -~\n]*")
HOSTILE = "../a b/\x1b[2J\nX=\"$(id)%k\\\x9b"


def command(number, data):
    return bytes([number, *data]).hex()


def refused_image(model, stream, size=None):
    """An image that the driver passes on and the module refuses, to read its pixels as packets."""
    size = size or len(stream)
    if model == "cfa835":
        return f"{command(40, [2, 0, 255, 0, size, 1])}+{stream.hex()}"
    no_object = struct.pack("<BBBhhBBBHHI", 3, 0, 0, 0, 0, 0, 0, 1, size, 1, size)
    return f"{command(42, no_object)}+{stream.hex()}"


def steps(display, *words, user=MEMBER):
    """The outcome of each batch, sent under both claims."""
    lines = display.guest.sh([*user, "files-device", display.dev, "screen", "storage", *words])
    assert lines.split()[:2] == ["0", "0"]
    return lines.split()[2:]


def ending_in_filler():
    """A reserved packet without its last byte, which the driver's filler would supply."""
    packets = (packet(28, [0x21, pulse]) for pulse in range(1, 256))
    return next(whole[:-1] for whole in packets if whole[-1] == 0xff)


@REFUSED_IMAGES
@EACH_MODEL
def test_reserved_commands_need_the_capability(plug, model):
    display = plug(model)
    before = reserved_state(display)

    attempts = [refused_image(model, ending_in_filler())]
    for number, data in RESERVED:
        hidden = packet(number, data)
        attempts += [command(number, data), f"00,{command(number, data)}",
                     refused_image(model, hidden),
                     refused_image(model, noise(100) + hidden + noise(9))]
    # A copy is free to all, but hidden it would get past the care for the watchdog.
    attempts += [refused_image(model, packet(39, [5, 1, *b"a longer name"]))]
    # A module looks for packets inside one whose number is out of range.
    attempts += [command(63, packet(*ATX))]
    assert steps(display, *attempts) == ["EPERM"] * len(attempts)

    # A stream of the wrong length would leave the module in the middle of the next packet.
    carrier = command(0, packet(*ATX))
    assert steps(display, f"{refused_image(model, bytes(4), size=6)},{carrier}",
                 f"{refused_image(model, bytes(6), size=4)},{carrier}",
                 f"00+{packet(*ATX).hex()}") == ["EINVAL"] * 3

    # Reading is for everyone, and so is data that merely looks like a command.
    assert steps(display, "1c", "1d", "2101", "2203", "220464", carrier) == \
        ["2", "1", "2", "4", "0", "5"]
    assert reserved_state(display) == before

    # The module does run what is hidden like this, so the above could have failed.
    steps(display, refused_image(model, packet(*ATX)), user=[])
    assert display.sim.module()["atx"][0] == 0x21


@pytest.mark.allow_log("does not answer")
@pytest.mark.allow_violations("^command: 254 254 ")
def test_a_member_cannot_save_anything_on_a_glk(guest, plug):
    display = plug("glk", "serial")
    saved = display.sim.module()["saved"]
    attempts = [(before + b"\xfe" + reserved).hex() + "=0"
                for reserved in GLK_RESERVED for before in (b"", b"text", b"\xfeX")]
    assert steps(display, *attempts) == ["EPERM"] * len(attempts)

    guest.sh("smartlcdctl send remember on")
    guest.sh([*MEMBER, "smartlcdctl", "send", "debounce", "77"])
    assert display.sim.module()["debounce"] == 77
    guest.sh("smartlcdctl send remember off")
    # Pixels may look like a command, but one cannot be put together from parts.
    assert steps(display, "fe6400001801fe9800=0") == ["0"]
    steps(display, "fe=0,9800=0")
    assert display.sim.module()["saved"] == saved


def test_a_member_cannot_erase_or_restart_a_pdscreen(guest, plug):
    display = plug("pdscreen", "serial")
    attempts = []
    for name in PDSCREEN_RESERVED:
        whole = f"{name};".encode()
        attempts += [whole.hex(), (b"apiver;" + whole).hex(),
                     f"{whole[:4].hex()}=0,{whole[4:].hex()}"]
    assert steps(display, *attempts) == ["EPERM"] * len(attempts)
    assert guest.run([*MEMBER, "smartlcdctl", "format", "--yes", "flash"]).status == 4
    assert not display.sim.status()["commands"].keys() & {*PDSCREEN_RESERVED, "wrsect"}


@pytest.mark.stock_kernel
@EACH_MODEL
def test_root_without_the_capability_is_no_better_off(plug, model):
    display = plug(model)
    before = reserved_state(display)
    for user in ["setpriv", "--bounding-set=-sys_admin"], [*MEMBER, "unshare", "--map-root-user"]:
        assert steps(display, command(*ATX), user=user) == ["EPERM"]
    assert reserved_state(display) == before


@REFUSED_IMAGES
@EACH_MODEL
def test_a_refused_stream_cannot_open_up_the_next_packet(plug, model):
    """What is hidden in the stream is harmless, but eats the filler and the head of a ping."""
    display = plug(model)
    before = reserved_state(display)
    # So that the driver does not learn of the refusal in time by luck.
    display.sim.command("fault late", "40/2" if model == "cfa835" else "42/3", "ms=100", "count=0")
    payload = packet(*ATX)
    eaten = packet(0, b"\xff" * 8 + bytes([0, 2 + len(payload)]))
    attempts = [f"{refused_image(model, eaten[:2])},{command(0, eaten[-2:] + payload)}"]
    if model == "cfa835":
        image = packet(40, [2, 0, 0, 0, 8 + 2, 1])
        attempts += [f"{refused_image(model, image)},{command(0, payload)}"]
    steps(display, *attempts, "00")
    assert reserved_state(display) == before


@pytest.mark.slow
def test_a_member_cannot_starve_the_watchdog(guest, plug):
    """No answer comes to a command that is out of range, nor to any during a copy."""
    display = plug("cfa039a0")
    display.write("use_watchdog", 1)
    guest.start(f"while printf x; do sleep 1; done >{display.watchdog}")
    wait_until(lambda: display.sim.module()["watchdog"], "the watchdog")
    display.sim.command("fault ignore 63")
    assert steps(display, "3f@600000", command(39, [5, 1, *b"copy"])) == ["ETIMEDOUT", "EBUSY"]
    assert not display.sim.counters().get("host_resets")


@REFUSED_IMAGES
@pytest.mark.slow
def test_a_member_cannot_plant_settings_for_the_next_start(plug):
    """A CFA039A0 takes its ATX and interface options from that file, on either drive."""
    display = plug("cfa039a0")
    attempts = []
    for name in b"settings.ini", b"b:\\SETTINGS.INI", b"a:/x/../Settings.ini. \0x":
        for head in [0, 2], [0, 3], [4], [5, 1]:
            data = [*head, *name]
            attempts += [command(39, data), refused_image("cfa039a0", packet(39, data))]
    assert steps(display, *attempts) == ["EPERM"] * len(attempts)
    assert steps(display, command(39, [0, 1, *b"settings.ini"]),
                 command(39, [0, 2, *b"settings.txt"])) == ["ENOENT", "5"]


@pytest.mark.slow
@pytest.mark.stress
@pytest.mark.parametrize("model, bus, fault", [
    ("cfa835", "usb", "late"), ("glk", "serial", "late"), ("pdscreen", "serial", "late"),
    ("cfa039a0", "i2c", "lose"), ("glk", "i2c", "lose"), ("pdscreen", "i2c", "lose")])
def test_sigkill_ends_a_batch_of_minutes(guest, plug, model, bus, fault):
    """Either each reply takes a second, or the first never comes."""
    name, query, size = {"glk": ("54", b"\xfe\x36", 1),
                         "pdscreen": ("apiver", b"apiver;", 3)}.get(model, ("0", b"\0x", 1))
    display = plug(model, bus)
    query = f"{query.hex()}={size}@600000"

    def heard():
        return display.sim.status()["commands"].get(name, 0)

    # A GLK is asked for its version after a command that has no reply.
    batch = "fe58=0@600000" if (model, bus) == ("glk", "i2c") else f"{query}*255"
    program = guest.start([*MEMBER, "files-device", display.dev, "screen", "eof", batch],
                          stdin=True)
    # Until the screen is claimed, the driver sends such queries of its own.
    program.wait_for("^0$")
    before = heard()
    display.sim.command("fault", fault, name, "count=0", *["ms=1000"] * (fault == "late"))
    program.close_stdin()
    wait_until(lambda: heard() > before, "the first command")
    assert program.stop(signal.SIGKILL) == -signal.SIGKILL
    assert program.stdout.split() == ["0", "0"] and heard() - before < 255

    display.sim.command("fault clear")
    wait_until(lambda: guest.sh(["files-device", display.dev, "screen", query]).split() ==
               ["0", str(size)], "the link to work again")


def test_the_daemon_lends_no_privilege(files, guest):
    files.put("x", b"x", prefix=MEMBER)
    status = guest.read(f"/proc/{files.daemon.pid}/status")
    assert re.search(r"^Uid:\t0\t", status, re.M)
    assert not int(re.search(r"CapPrm:\t(\w+)", status)[1], 16) >> CAP_SYS_ADMIN & 1

    # It reads and writes only what its client has opened.
    guest.put("/tmp/secret", "root's", mode=0o600)
    files.ctl("put", "/tmp/secret", "y", prefix=MEMBER, status=4)
    files.ctl("get", "x", "/tmp/secret", prefix=MEMBER, status=4)
    assert guest.read("/tmp/secret") == "root's" and files.volume.content("y") is None

    # Neither content nor a name becomes a command.
    before = reserved_state(files.display)
    content = b"".join(packet(*reserved) for reserved in RESERVED)
    files.put("z", content, prefix=MEMBER)
    assert files.volume.content("z") == content
    assert reserved_state(files.display) == before


def test_a_lingering_descriptor_holds_up_nobody(files, guest):
    files.daemon.kill(signal.SIGSTOP)
    guest.start([*MEMBER, "files-client", "linger"]).wait_for("sent")
    files.daemon.kill(signal.SIGCONT)
    files.put("x", b"served")
    assert files.volume.content("x") == b"served"


@pytest.mark.slow
def test_a_user_who_fills_the_queue_does_not_keep_another_waiting(files, guest):
    volume = files.volume
    volume.store("long", noise(60_000))
    with volume.slowed():
        crowd = guest.start([*MEMBER, "files-client", "crowd", "long"])
        crowd.wait_for("last EBUSY")
        start = volume.count(volume.OPEN)
        files.put("x", b"served")
        # A fetch opens and closes. In order of arrival, all 48 would have come first.
        assert volume.count(volume.OPEN) - start < 48
        crowd.stop()
    assert volume.content("x") == b"served"


def test_hostile_identity(guest, plug):
    version = f"CFA835:h{HOSTILE}"
    display = plug(serial=HOSTILE, version=version, fbscabs=1,
                   do=("fbscab 0 serial ../\x1b[2J%n",))
    serial = "_._a_b___2J_X____id__k___"
    identity = f"cfa835-{serial}"
    assert display.read("serial") == serial
    assert display.read("version") == 'CFA835:h../a b/_[2J_X="$(id)%k\\__'
    wait_until(lambda: display.hwmon, "the FBSCAB")
    assert guest.read(f"{display.hwmon[0]}/name") == "fbscab__.___2J_n"
    assert not any("\\x1b" in line for line in guest.log() if "smartlcd" in line)

    # udev: properties and links
    properties = guest.sh(f"udevadm info -q property {display.dev}")
    assert PRINTABLE.fullmatch(properties) and "\nX=" not in properties
    assert f"SMARTLCD_ID={identity}" in properties.splitlines()
    assert f"SMARTLCD_SEAT=seat-{identity.replace('.', '_')}" in properties.splitlines()
    assert guest.sh("find /dev/smartlcd -type l | sort").split() == [
        *(f"/dev/smartlcd/{name}{suffix}"
          for name in (f"by-id/{identity}", f"by-port/{display.read('port')}")
          for suffix in ("", "-card", "-fb", "-keypad")),
        "/dev/smartlcd/hwmon/fbscab__.___2J_n"]

    # A terminal, and JSON. "send" shows the module's own bytes, which the driver has not seen to.
    text = guest.sh("smartlcdctl list; smartlcdctl info; smartlcdctl send version; "
                    "smartlcdctl send serial-number")
    assert PRINTABLE.fullmatch(text)
    assert r'serial: ../a b/\x1b[2J\x0aX=\"$(id)%k\\\xc2\x9b' in text.splitlines()
    text = guest.sh("smartlcdctl --json info; smartlcdctl --json send version; "
                    "smartlcdctl --json role")
    assert PRINTABLE.fullmatch(text)
    info, sent, role = map(json.loads, text.splitlines())
    assert (info["id"], info["version"]) == (identity, display.read("version"))
    assert sent["version"] == version

    # Paths
    assert role["file"] == f"/etc/smartlcd/displays/{identity}.conf"
    guest.start("smartlcdd").wait_for("listening")
    guest.sh("smartlcdctl ls")
    assert guest.glob(f"{STATE}/*") == [f"{STATE}/{identity}"]
    guest.sh(f"rm -r {STATE}")


@pytest.mark.slow
def test_hostile_file_names(files, guest):
    """No module lists files by name, so names come from other users and from the index."""
    for name in "a\x1b[2J", "a\nb", "a\x9b", "../x", "a/../../x", 'a"b':
        refused = files.ctl("--json", "put", files.file("up", b"x"), name, status=1)
        assert PRINTABLE.fullmatch(refused.output) and json.loads(refused.stdout)["error"]
    assert not [path for path in files.sim.storage.rglob("*") if path.is_file()]

    files.put("$(id) %n 'é'", b"x")
    assert files.json("ls")[0]["files"] == [{"name": "$(id) %n 'é'", "size": 1}]

    # The index is the daemon's own, but what it holds is not taken on trust either.
    files.volume.store("a\x9b2J", b"x")
    guest.put(f"{files.state}/index", "smartlcd-index 1\na\x9b2J\n")
    for options in [], ["--json"]:
        refused = files.ctl(*options, "ls", status=1)
        assert PRINTABLE.fullmatch(refused.output) and "2J" not in refused.output
        assert "index is damaged; move it away" in refused.output
    guest.sh(f"rm {files.state}/index")
    assert files.json("ls")[0]["files"] == [{"name": "$(id) %n 'é'", "size": 1}]
    guest.put(f"{files.state}/index-changes", "smartlcd-index-changes 1\n+a\x9b2J\n")
    refused = files.ctl("ls", status=1)
    assert "2J" not in refused.output and "index-changes is damaged; move it" in refused.output
    guest.sh(f"rm {files.state}/index-changes")
    assert files.json("ls")[0]["files"] == []


@pytest.mark.slow
def test_hostile_reports_and_revisions(guest, plug):
    display = plug("cfa039a0")
    monitors = [guest.start(f"smartlcdctl {option} monitor") for option in ("", "--json")]
    for monitor in monitors:
        monitor.wait_for("Monitoring")
    display.sim.command("packet", 190, HOSTILE.encode() + b"\xff")
    for monitor in monitors:
        monitor.wait_for(r"debug.*\n")
        assert PRINTABLE.fullmatch(monitor.stdout) and monitor.stdout.count("\n") == 1
    assert json.loads(monitors[1].stdout)["text"] == HOSTILE + "\ufffd"

    board = plug("pdscreen", "serial", fwrev="\x1b[2J\n../\"\\$x.01")
    assert board.read("version").startswith('_[2J_../"\\$x')
    text = guest.sh(f"smartlcdctl -d {board.name} info; smartlcdctl -d {board.name} send fwrev")
    assert PRINTABLE.fullmatch(text) and r"revision: \x1b[2J\x0a" in text
