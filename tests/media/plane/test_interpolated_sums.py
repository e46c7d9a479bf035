import numpy as np
import pytest

import symgf as sg
from symgf.media.plane import sums

STACK = sg.LayeredPlane(5.3, [0, -0.4], [1, 4 + 0.2j, 15 + 1.5j])
LINE = np.outer(np.linspace(0, 6, 600), [0.8, 0.6, 0])


@pytest.mark.parametrize(("z", "z_source"), [(-0.2, 0.25), (0.01, 0.02), (-1.5, -0.1)])
def test_a_line_of_points_is_interpolated_to_rounding(z, z_source, tools, monkeypatch):
    points, source = LINE + np.array([0, 0, z]), [0, 0, z_source]
    interpolated = STACK.green(points, source)
    monkeypatch.setattr(sums, "_FEWEST_POINTS", len(points) + 1)
    assert 0 < tools.error(interpolated, STACK.green(points, source), axis=(1, 2)) < 1e-11


def test_too_few_samples_show_in_the_error(monkeypatch):
    class MoreBits(Exception):
        pass

    def doubles_only(self, link, *arguments, build=sums.SommerfeldSums.__init__):
        if not link.arithmetic.is_double:
            raise MoreBits
        build(self, link, *arguments)

    monkeypatch.setattr(sums.SommerfeldSums, "__init__", doubles_only)
    monkeypatch.setattr(sums, "sample_count", lambda *_: 12)
    with pytest.raises(MoreBits):
        STACK.green(LINE[:90] - [0, 0, 0.2], [0, 0, 0.25])
