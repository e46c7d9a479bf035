"""One tool's process. For each stretch that it reads, it does the job and answers with a line of JSON."""

import json
import os
import resource
import sys
import time
from pathlib import Path

import numpy as np

from .catalogue import JOBS


def _processor_time() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _peak_megabytes() -> float:
    # On Linux, getrusage would include the parent's peak.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def main(job_name: str, tool_name: str, path: str) -> None:
    # Some peers print as they work, from C too.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    job = JOBS[job_name]
    tool = next(each for each in (*job.tools, job.reference) if each.name == tool_name)
    if tool.warm_up:
        tool.warm_up()
    for line in sys.stdin:
        given = tool.prepare(float(line))
        start = _processor_time()
        result = tool.run(given)
        end, megabytes = _processor_time(), _peak_megabytes()
        if float(line) == 1:
            np.save(path, result if tool is job.reference else job.sample(result))
        del result
        print(json.dumps([end - start, end, megabytes]), file=answers, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
