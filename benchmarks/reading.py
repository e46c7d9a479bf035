"""Reading 300 equations from LaTeX, beside SymPy's own reader: `python -m benchmarks.reading`."""

import resource
import sys
import tempfile
import time
from pathlib import Path

import sympy as sp
from sympy.parsing.latex import parse_latex

import symgf as sg

from .dlmf import CASES, built

# Equations; seconds; megabytes.
COUNT, LONGEST, MEMORY = 300, 5, 500
# SymPy's reader takes seconds on some, so it is given the first few.
PEER_COUNT = 20


def by_sympy(text):
    try:
        return isinstance(parse_latex(text, backend="lark"), sp.Basic)
    except Exception:  # it fails in many ways on these
        return False


def main():
    equations = [sp.Eq(*built(case)[:2], evaluate=False) for case in CASES[:COUNT]]
    texts = [sg.latex(equation, width=None) for equation in equations]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "paper.tex"
        path.write_text("\n".join(rf"\section{{}} \begin{{equation}} {text} \end{{equation}}" for text in texts))
        sp.core.cache.clear_cache()
        start = time.process_time()
        paper = sg.read(path)
        seconds = time.process_time() - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    read = sum(step.lhs is not None for step in sg.proof.derivation.stated_steps(paper).values())
    start = time.process_time()
    peer = sum(map(by_sympy, texts[:PEER_COUNT]))
    each = (time.process_time() - start) / PEER_COUNT
    print(f"symgf read {read} of {COUNT} equations in {seconds:.1f} s and {megabytes:.0f} MB.")
    print(f"SymPy read {peer} of the first {PEER_COUNT}, and took {each * COUNT / seconds:.1f} times as long for each.")
    return int(seconds > LONGEST or megabytes > MEMORY)


if __name__ == "__main__":
    sys.exit(main())
