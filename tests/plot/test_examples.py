"""Each script in examples/ meets its own assertions and saves its figure."""

import runpy
import sys
from functools import partial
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


def coarse_map(field_map, *arguments, **options):
    """No example's assertions read its maps."""
    return field_map(*arguments, **options | {"samples": 6})


def save_thumbnail(figure, path, dpi, save=Figure.savefig):
    figure.set_layout_engine("none")
    save(figure, path, dpi=dpi / 5)


@pytest.mark.parametrize(
    "name", [name if name == "cone_slot" else pytest.param(name, marks=pytest.mark.slow) for name in NAMES]
)
def test_an_example(name, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", [name, str(tmp_path / "figure.png")])
    monkeypatch.setattr(sg.plot, "field_map", partial(coarse_map, sg.plot.field_map))
    monkeypatch.setattr(Figure, "savefig", save_thumbnail)
    try:
        runpy.run_path(str(EXAMPLES / f"{name}.py"))
    finally:
        plt.close("all")
    assert plt.imread(tmp_path / "figure.png").std() > 0.05
