"""Each script in examples/ meets its own assertions and saves its figure."""

import runpy
import sys
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure

import symgf as sg

mpl.use("agg")
EXAMPLES = Path(__file__).parents[2] / "examples"
# tests/test_waveguide.py and the README run the other two.
NAMES = sorted({path.stem for path in EXAMPLES.glob("*.py")} - {"waveguide", "notes"})


@pytest.mark.parametrize(
    "name", [name if name == "cone_slot" else pytest.param(name, marks=pytest.mark.slow) for name in NAMES]
)
def test_an_example(name, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", [name, str(tmp_path / "figure.png")])
    # No assertion reads a map, so its pixels and the file's are few.
    draw, save = sg.plot.field_map, Figure.savefig
    monkeypatch.setattr(
        sg.plot, "field_map", lambda *given, **options: draw(*given, **options | {"samples": 6})
    )
    monkeypatch.setattr(Figure, "savefig", lambda figure, path, dpi: save(figure, path, dpi=30))
    try:
        runpy.run_path(str(EXAMPLES / f"{name}.py"))
    finally:
        plt.close("all")
    assert plt.imread(tmp_path / "figure.png").std() > 0.05
