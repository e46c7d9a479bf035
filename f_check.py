# Compares f with values that were computed in high precision. It exits with 1 if any differs.

import runpy
import sys
from pathlib import Path

import numpy as np

CASES = [
    (
        [6],
        [
            -0.18946618668626836,
        ],
        1.9e-13,
    ),
    (
        [4],
        [
            -0.22473328748774737,
        ],
        2.2e-13,
    ),
    (
        [2],
        [
            -0.29277002188455997,
        ],
        2.9e-13,
    ),
    (
        [3],
        [
            0.25197631533948484,
        ],
        2.5e-13,
    ),
    (
        [5],
        [
            0.20483662259967567,
        ],
        2.0e-13,
    ),
]

if __name__ == "__main__":
    function = runpy.run_path(str(Path(__file__).with_name("f.py")))["f_with_status"]
    for inputs, expected, tolerance in CASES:
        result, status = function(*inputs)
        error = np.max(np.abs(np.ravel(result) - expected))
        if status or not error <= tolerance:
            sys.exit("FAILED at %s: error %.3g, allowed %.3g, status %d" % (inputs, error, tolerance, status))
    print("OK: f agrees at 5 of 5 points")

# Written by symgf, which replaces this file only while it is unedited. Checksum 6963ebea190f
