# SPDX-License-Identifier: GPL-2.0-only
"""The user's own program, in the guest."""

import os
import re
from pathlib import Path

from rig.guest import Guest

# Those that Documentation/applications.rst asks for.
GROUPS = "video,input,smartlcd"
CONTROLS = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]|[\x00-\x09\x0b-\x1f\x7f-\x9f]")


class Program:
    """It runs as the user of the demo, with their home and their PATH."""

    def __init__(self, guest: Guest, command: str, directory: Path) -> None:
        user, runtime = os.getuid(), f"/run/user/{os.getuid()}"
        guest.sh(["install", "-d", "-m", "700", "-o", user, runtime])
        self.process = guest.start([
            "setpriv", f"--reuid={user}", f"--regid={os.getgid()}", f"--groups={GROUPS}",
            "env", "-C", directory, f"HOME={Path.home()}", f"XDG_RUNTIME_DIR={runtime}",
            f"PATH=/usr/local/bin:{os.environ['PATH']}", "PYTHONUNBUFFERED=1",
            "/bin/sh", "-c", f"exec 2>&1; {command}"])

    def lines(self) -> list[str]:
        """What it has printed, without what would upset the terminal, and how it has ended."""
        status = self.process.status
        lines = CONTROLS.sub(" ", self.process.output[-20000:]).splitlines()
        return lines if status is None else [*lines, f"[ended with status {status}]"]
