# SPDX-License-Identifier: GPL-2.0-only
"""Run the libFuzzer targets, one at a time, and print a table of what they did."""

import argparse
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from seeds import SEEDS

BUILD = Path(__file__).resolve().parents[2] / "build/fuzz"
# Some targets make files in every run, which is ten times slower on a disk.
SCRATCH = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
PARSER_RUNS = 10_000_000


class Target(NamedTuple):
    program: str
    max_len: int
    runs: int
    # In "make test".
    short_runs: int


TARGETS = {
    "cfa-packets": Target("kernel", 160, PARSER_RUNS, 20000),
    "cfa-replies": Target("kernel", 160, PARSER_RUNS, 20000),
    "cfa-policy": Target("kernel", 32, PARSER_RUNS, 20000),
    "glk-events": Target("kernel", 24, PARSER_RUNS, 10000),
    "glk-replies": Target("kernel", 48, PARSER_RUNS, 10000),
    "pdscreen-replies": Target("kernel", 64, PARSER_RUNS, 10000),
    "cfa-native": Target("kernel", 192, 20_000, 300),
    "cfa835-draw": Target("kernel", 64, 5000, 50),
    "cfa039a0-draw": Target("kernel", 64, 3000, 20),
    "glk-draw": Target("kernel", 64, 5000, 40),
    "pdscreen-draw": Target("kernel", 64, 1000, 15),
    "jpeg": Target("kernel", 128, 200_000, 1000),
    "replies": Target("user", 160, 1_000_000, 5000),
    "storage-replies": Target("user", 320, 100_000, 1000),
    "serial-port": Target("user", 160, 300_000, 3000),
    "daemon-messages": Target("user", 64, 1_000_000, 5000),
    "daemon-connection": Target("user", 256, 50_000, 500),
    "scripts": Target("user", 256, 500_000, 3000),
    "manifests": Target("user", 256, 500_000, 3000),
    "settings": Target("user", 128, 10_000, 150),
    "state-files": Target("user", 384, 50_000, 500),
    "flash-image": Target("user", 96, 50_000, 500),
    "fonts-and-formats": Target("user", 2048, 100_000, 500),
    "pictures": Target("user", 1024, 100_000, 500),
    "terminal": Target("user", 160, 100_000, 1000),
}


class Result(NamedTuple):
    runs: int
    edges: int
    seconds: int


class Failure(Exception):
    pass


def fuzz(name: str, runs: int, seed: int = 0) -> Result:
    """Start from the seeds alone. A seed of 0 is a new one each time."""
    target = TARGETS[name]
    command = [str(BUILD / f"fuzz-{target.program}"), f"--target={name}"]
    with tempfile.TemporaryDirectory(dir=SCRATCH) as directory:
        corpus = Path(directory, "corpus")
        corpus.mkdir()
        for index, data in enumerate(SEEDS[name]()):
            assert len(data) <= target.max_len, f"seed {index} of {name} would be cut short"
            (corpus / f"{index:03}").write_bytes(data)
        # A smaller quarantine stays in the processor's cache.
        options = "quarantine_size_mb=4:malloc_context_size=2:" + os.getenv("ASAN_OPTIONS", "")
        process = subprocess.run(
            [*command, f"-runs={runs}", f"-seed={seed}", f"-max_len={target.max_len}",
             "-timeout=60", "-reload=0", f"-artifact_prefix={BUILD}/{name}-",
             # Preferring quick inputs brings the clock in, so it cannot be repeated.
             f"-entropic_scale_per_exec_time={int(not seed)}", corpus],
            env=dict(os.environ, TMPDIR=directory, ASAN_OPTIONS=options),
            stderr=subprocess.PIPE, text=True, errors="replace")
    done = re.search(r"#(\d+)\s+DONE +cov: (\d+).*\nDone \d+ runs in (\d+)", process.stderr,
                     re.DOTALL)
    if process.returncode or not done:
        report = [line for line in process.stderr.splitlines() if not re.match(r"#\d", line)]
        saved = re.findall(r"written to (.*)", process.stderr)
        raise Failure("\n".join([*report[-80:], f"To repeat it: {shlex.join(command + saved)}"]))
    return Result(*map(int, done.groups()))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, help="in place of each target's own number")
    parser.add_argument("targets", nargs="*", help="by default all: " + ", ".join(TARGETS))
    args = parser.parse_args()
    if unknown := set(args.targets) - set(TARGETS):
        parser.error(f"no target {', '.join(unknown)}; choose from {', '.join(TARGETS)}")

    status = 0
    print(f"{'target':20}{'runs':>12}{'edges':>8}{'seconds':>9}")
    for name in args.targets or TARGETS:
        try:
            result = fuzz(name, args.runs or TARGETS[name].runs)
            print(f"{name:20}{result.runs:12,}{result.edges:8}{result.seconds:9}", flush=True)
        except Failure as failure:
            print(f"{name:20}{'FAILED':>12}\n{failure}", flush=True)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
