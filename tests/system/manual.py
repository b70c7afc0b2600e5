# SPDX-License-Identifier: GPL-2.0-only
"""For the tests that run the manual's commands. They may do nothing that the page does not say.

All that stands in for a booted system with the product installed is in this file.
"""

import contextlib
import gzip
import re
import textwrap

from files_tools import STATE
from rig.kernel import ROOT, cached

HOME = "/home/newcomer"
LOG_IN = ["setpriv", "--reuid=newcomer", "--regid=users", "--init-groups", "--reset-env",
          "env", f"--chdir={HOME}", "bash", "-e", "-o", "pipefail", "-c"]


def text(page):
    return (ROOT / f"Documentation/{page}.rst").read_text()


def blocks(page, section):
    """The literal blocks of a section and its subsections, each as its lines."""
    body = re.split(r"^.+\n=+\n", text(page).split(f"\n{section}\n=", 1)[1], flags=re.M)[0]
    return [textwrap.dedent(block).strip("\n").splitlines()
            for block in re.findall(r"::\n((?:\n?  .*\n)+)", body)]


class User:
    """Each call is a new login."""

    def __init__(self, guest):
        self.guest = guest

    def run(self, *lines):
        return self.guest.sh([*LOG_IN, "\n".join(lines)], timeout=300)

    def join_groups(self):
        self.run(*blocks("getting-started", "Getting started")[0])

    def start(self, line):
        return self.guest.start([*LOG_IN, line])


@contextlib.contextmanager
def newcomer(guest):
    """An account that may use sudo, in no group of ours, with a copy of the manual."""
    guest.sh(f"useradd --create-home --gid users newcomer && cp -r {ROOT}/Documentation {HOME}"
             " && echo 127.0.0.1 guest >>/etc/hosts")
    # systemd mounts this.
    guest.sh("mountpoint -q /sys/kernel/tracing || mount -t tracefs none /sys/kernel/tracing")
    guest.put("/etc/sudoers.d/newcomer", "newcomer ALL=(ALL) NOPASSWD: ALL\n", 0o440)
    try:
        yield User(guest)
    finally:
        guest.stop_processes()
        guest.sh(f"chvt 1; userdel --force --remove newcomer; rm -rf /etc/smartlcd/* {STATE}")


def start_service(guest):
    """Installing has enabled it, but the guest does not boot with systemd."""
    guest.start(["smartlcdd"]).wait_for("listening")


def lcdd(guest, changes):
    """Write /etc/LCDd.conf as Debian's example with those lines changed, and return the program.

    The package is only unpacked, so the path of its drivers changes too.
    """
    root = cached("lcdproc")
    conf = gzip.decompress((root / "usr/share/doc/lcdproc/LCDd.conf.gz").read_bytes()).decode()
    for line in filter(None, changes):
        if line.startswith("["):
            section = re.escape(line)
            continue
        key = line.partition("=")[0]
        conf, count = re.subn(rf"(?ms)(^{section}$(?:(?!^\[).)*?)^#?{key}=[^\n]*", rf"\1{line}",
                              conf, count=1)
        assert count, line
    assert "\nBind=127.0.0.1\n" in conf
    guest.put("/etc/LCDd.conf", conf.replace("\nDriverPath=", f"\nDriverPath={root}"))
    return f"{root}/usr/sbin/LCDd"
