# SPDX-License-Identifier: GPL-2.0-only
"""A refusal advises what would help, and following the advice does."""

import re

import pytest

from manual import LOG_IN, newcomer, start_service


def refusal(guest, *command):
    result = guest.run(command)
    assert result.status in (4, 10), result
    return result.stderr


@pytest.mark.slow
def test_following_the_advice_on_groups(guest, plug):
    plug()
    with newcomer(guest) as user:
        assert "start it with 'sudo smartlcdd'" in refusal(guest, "smartlcdctl", "ls")
        assert "SMARTLCD_SOCKET" in refusal(guest, "env", "SMARTLCD_SOCKET=/x", "smartlcdctl", "ls")
        start_service(guest)
        assert "join the smartlcd group" in refusal(guest, *LOG_IN, "smartlcdctl ls")
        for group, command in ("video", "term </dev/null"), ("smartlcd", "info"), \
                ("input", "term true"):
            command = f"smartlcdctl {command}"
            advice = re.search(f"join the {group} group with '(.*)', and log in again",
                               guest.run([*LOG_IN, command]).stderr)[1]
            old_login = guest.run([*LOG_IN, f"{advice}; {command}"])
            assert f"you have joined the {group} group, so log in again" in old_login.stderr
            assert f"the {group} group" not in user.run(f"{command} 2>&1")


def test_where_no_group_and_no_sudo_would_help(guest, plug):
    display = plug()
    member = ["setpriv", "--reuid=65534", "--regid=smartlcd", "--clear-groups", "smartlcdctl"]
    assert "join the video group" in refusal(guest, *member, "term", "true")
    guest.sh(["chmod", "600", display.dev])
    assert "no group may use it, so use sudo" in refusal(guest, *member, "info")
    confined = refusal(guest, "setpriv", "--bounding-set=-sys_admin", "--inh-caps=-sys_admin",
                       "smartlcdctl", "set", "--yes", "save")
    assert "keeps that from root" in confined and "run it as root" not in confined
