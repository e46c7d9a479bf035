"""Reading 300 equations from LaTeX, beside SymPy's text of them: `python -m benchmarks.reading`."""

import resource
import sys
import tempfile
import time
from pathlib import Path

import sympy as sp

import symgf as sg
from symgf.proof.derivation import stated_steps

from .dlmf import CASES, built

# Equations; seconds; megabytes.
COUNT, LONGEST, MEMORY = 300, 5, 500


def main():
    start = time.process_time()
    equations = [sp.Eq(*built(case)[:2], evaluate=False) for case in CASES[:COUNT]]
    plain = time.process_time() - start
    texts = [sg.latex(equation, width=None) for equation in equations]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "paper.tex"
        path.write_text(
            "\n".join(rf"\section{{}} \begin{{equation}} {text} \end{{equation}}" for text in texts)
        )
        sp.core.cache.clear_cache()
        start = time.process_time()
        paper = sg.read(path)
        seconds = time.process_time() - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    read = sum(step.lhs is not None for step in stated_steps(paper).values())
    print(f"Read {read} of {COUNT} equations in {seconds:.1f} s and {megabytes:.0f} MB.")
    print(f"That is {seconds / plain:.1f} times what `sympy.parse_expr` takes for them.")
    return int(seconds > LONGEST or megabytes > MEMORY)


if __name__ == "__main__":
    sys.exit(main())
