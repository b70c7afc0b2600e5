# SPDX-License-Identifier: GPL-2.0-only
"""A service manager for the guest, whose first process is not one."""

from .agent import Process
from .guest import Guest
from .wait import TIMEOUT, wait_until

# A boot would have told udev of the serial port, whose unit others wait for.
START = """
rm -rf /etc/systemd/system/* /lib/systemd/system/*.wants /usr/sbin/policy-rc.d
cd /etc/systemd/system
printf '[Unit]\\nDefaultDependencies=no\\nAllowIsolate=yes\\n' |
    tee sysinit.target basic.target >multi-user.target
udevadm trigger --settle --name-match=ttyS1
mount -t cgroup2 none /sys/fs/cgroup
container=test SYSTEMD_GENERATOR_PATH=/none SYSTEMD_ENVIRONMENT_GENERATOR_PATH=/none \\
    exec unshare --pid --kill-child --mount-proc /lib/systemd/systemd --unit=multi-user.target
"""


class Systemd:
    """It has namespaces of its own, and no unit is enabled. Mark the test "reboot"."""

    def __init__(self, guest: Guest) -> None:
        self._guest = guest
        outer = guest.start(["sh", "-ec", START])
        wait_until(lambda: guest.exists("/run/systemd/private") or outer.status is not None,
                   "systemd", 3 * TIMEOUT)
        assert outer.status is None, outer
        init = guest.read(f"/proc/{outer.pid}/task/{outer.pid}/children")
        self.enter = ["nsenter", "-t", init, "-m", "-p"]

    def run(self, command: str, check: bool = False, timeout: float = 3 * TIMEOUT) -> Process:
        """Run a shell command in those namespaces."""
        __tracebackhide__ = True
        return self._guest.run([*self.enter, "sh", "-ec", command], check, timeout)

    def ctl(self, arguments: str) -> str:
        """Run systemctl, which must succeed, and return its output."""
        __tracebackhide__ = True
        return self.run(f"systemctl {arguments}", check=True).stdout.strip()
