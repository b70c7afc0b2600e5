# SPDX-License-Identifier: GPL-2.0-only
"""Installing converts the settings that an earlier release read as UTF-16."""

import subprocess
from pathlib import Path

import pytest

RECODE = Path(__file__).resolve().parents[2] / "userspace/config/smartlcd-recode"
TEXT = "role = console\r\n# Küche, 21 °C\r\n"


@pytest.mark.parametrize("data", [
    *(TEXT.encode(name) for name in ("utf-16", "utf-16le", "utf-16be", "utf-32")),
    ("\ufeff" + TEXT).encode("utf-16be")], ids=["16", "16le", "16be", "32", "16be-marked"])
def test_a_file_is_converted_once_and_its_original_kept(tmp_path, data):
    (tmp_path / "displays").mkdir()
    real, link = tmp_path / "shared", tmp_path / "displays/glk-1.conf"
    manifest, payload, clean = (tmp_path / n for n in ("glk.manifest", "note.txt", "a.manifest"))
    for path in real, manifest, payload:
        path.write_bytes(data)
    clean.write_bytes(b"# 40 \xb0C\n")
    real.chmod(0o640)
    link.symlink_to(real)

    for converted in 2, 0:
        result = subprocess.run([RECODE, tmp_path], capture_output=True, text=True, check=True)
        assert result.stdout.count("Converted") == converted
    for path in link, manifest:
        assert path.read_bytes() == TEXT.encode() and Path(f"{path}.orig").read_bytes() == data
    assert link.is_symlink() and real.stat().st_mode & 0o777 == 0o640
    assert (payload.read_bytes(), clean.read_bytes()) == (data, b"# 40 \xb0C\n")


def test_a_damaged_file_stays_as_it_is(tmp_path):
    path, data = tmp_path / "glk.manifest", TEXT.encode("utf-16")[:-1]
    path.write_bytes(data)
    result = subprocess.run([RECODE, tmp_path], capture_output=True, text=True)
    assert result.returncode == 1 and str(path) in result.stderr and path.read_bytes() == data
