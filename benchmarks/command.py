"""Time and peak memory of `symgf verify NAME`, with its worker processes counted in. Linux only."""

import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path


def megabytes(pid):
    """The proportional set size of a process and its children, so that shared pages count once."""
    total = 0.0
    with suppress(OSError):
        lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
        total = sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) / 1000
        total += sum(map(megabytes, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))
    return total


def measure(*arguments):
    start, peak = time.perf_counter(), 0.0
    with subprocess.Popen([sys.executable, "-m", "symgf", *arguments], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid))
            time.sleep(0.1)
    seconds = time.perf_counter() - start
    print(f"symgf {' '.join(arguments):<24} {seconds:5.1f} s {peak:5.0f} MB   exit {process.returncode}")


if __name__ == "__main__":
    measure("--help")
    measure("verify", "identities")
    measure("verify", "cone")
    measure("verify", "cone", "--jobs", "1")
    measure("verify", "buried")
    measure("verify", "cylinder")
    measure("verify", "sphere")
    measure("verify")
