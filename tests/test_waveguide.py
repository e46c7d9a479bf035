"""`examples/waveguide.py` is proved, and its modes add up to what the dipole's images give."""

import itertools
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pytest

import symgf as sg


@pytest.fixture(scope="module")
def guide():
    return SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[1] / "examples" / "waveguide.py")))


def by_images(k, a, b, point, source):
    """A wall reverses the two components of a current that lie along it."""
    total = 0
    steps = np.array([(2 * a * i, 2 * b * j, 0) for i in range(-12, 13) for j in range(-24, 25)])
    for sx, sy in itertools.product((1, -1), repeat=2):
        R = point - steps - np.multiply(source, (sx, sy, 1))
        distance = np.linalg.norm(R, axis=1)[:, None, None]
        u, dyad = 1j / (k * distance), R[:, :, None] * R[:, None, :] / distance**2
        free = (1 + u + u**2) * np.eye(3) - (1 + 3 * u + 3 * u**2) * dyad
        total += (free * np.exp(1j * k * distance) / (4 * np.pi * distance)).sum(axis=0) * (sy, sx, sx * sy)
    return total


def test_every_step_about_one_mode_is_proved(guide):
    report = guide.paper.run([label for label in guide.paper.labels if label != "delta"], timeout=300)
    assert report.ok and {step.status for step in report.steps} == {"proved", "defined"}
    assert "widetilde" not in sg.latex(report)


@pytest.mark.slow
def test_the_sum_of_the_modes_needs_the_delta_term(guide):
    report = guide.paper.run("delta", timeout=300)
    assert report.ok and report["delta"].status == "proved"
    assert report["delta"].verdict.axioms == ("completeness",)
    assert report["delta"].printed_verdict.component.startswith("z, z")
    assert "widetilde" not in sg.latex(report)


@pytest.mark.slow
def test_the_modes_add_up_to_the_images(guide):
    k, a, b, source = 7.1 + 1.2j, 1.3, 0.6, (0.47, 0.21, 0.1)
    arguments = (guide.k, guide.a, guide.b, *guide.C.coords, *guide.C.primed.coords)
    G = sg.lambdify(arguments, guide.G, regular=True)
    for point in np.array([(0.9, 0.35, 1.2), (0.2, 0.5, -0.8)]):
        expected = by_images(k, a, b, point, source)
        assert abs(G(k, a, b, *point, *source) - expected).max() < 1e-11 * abs(expected).max()


def test_it_draws_the_travelling_wave(guide, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["waveguide.py", str(tmp_path / "figure.png")])
    guide.draw()
    cut_off, single, _ = (ax.collections[0].get_array()[:, -1] for ax in plt.gcf().axes[:3])
    plt.close()
    a, b, k = 22.86e-3, 10.16e-3, sg.wavenumber(frequency=10e9)
    amplitude = np.sin(0.3 * np.pi) / (a * b * np.sqrt(k**2 - (np.pi / a) ** 2))
    assert np.allclose(single, amplitude * np.sin(np.pi * (np.arange(24) + 0.5) / 24), rtol=1e-6, atol=0)
    assert cut_off.max() < single.max() / 50 and (tmp_path / "figure.png").exists()
