"""A saved T-matrix describes its body, as version 1 of tmat.h5 requires."""

import re

import h5py
import numpy as np
import pytest

import symgf as sg


def saved(tmatrix, folder):
    """The open file, which has what the format's validator asks of the scatterers."""
    tmatrix.save(folder / "body.tmat.h5")
    assert np.array_equal(sg.TMatrix.load(folder / "body.tmat.h5").matrix, tmatrix.matrix)
    file = h5py.File(folder / "body.tmat.h5")
    scatterers = [group for name, group in file.items() if re.fullmatch(r"scatterer(_\d+)?", name)]
    assert scatterers and all({"geometry", "material"} <= set(group) for group in scatterers)
    has_mesh = all("mesh.stl" in group["geometry"] for group in scatterers)
    assert has_mesh != (file["computation"].attrs.get("keywords") == "semi-analytical")
    return file


def test_an_array(tmp_path):
    (tmp_path / "body.tmat.h5").write_text("Years of work")
    sg.TMatrix(np.eye(6), 2.3, 1.1).save(tmp_path / "body.tmat.h5", overwrite=True)
    with saved(sg.TMatrix(np.eye(6), 2.3, 1.1), tmp_path) as file:
        assert "shape" not in file["scatterer/geometry"].attrs


def test_a_coated_ball(tmp_path):
    ball = sg.Ball([0.11, 0.17], ["pec", lambda k0: 3 + 0.1j * k0], mu=1.3)
    with saved(ball.tmatrix([2.0, 3.0], 1.1, 2).rotated(0.3, 0.4), tmp_path) as file:
        assert [file[f"scatterer_{index}/geometry/radius"][()] for index in (0, 1)] == [0.11, 0.17]
        assert file["scatterer_1/geometry"].attrs["shape"] == "sphere"
        assert np.allclose(file["scatterer_1/material/relative_permittivity"], [3 + 0.2j, 3 + 0.3j])
        assert "conductor" in file["scatterer_0/material"].attrs["description"]


@pytest.mark.parametrize("shape", ["spheroid", "cylinder"])
def test_a_body_of_revolution_has_its_surface(shape, tmp_path):
    body = getattr(sg.BodyOfRevolution, shape)(0.05, 0.08, eps=2.5, z=0.02, axis=[1, 0, 0])
    with saved(body.tmatrix(2.0, 1.1, 2, rtol=1e-2).rotated(np.pi / 2), tmp_path) as file:
        text = file["scatterer/geometry/mesh.stl"].asstr()[()]
    corners = np.array([line.split() for line in re.findall("vertex (.*)", text)], float).reshape(-1, 3, 3)
    volumes = np.linalg.det(corners) / 6
    assert volumes.sum() == pytest.approx(
        np.pi * 0.05**2 * 0.08 * (4 / 3 if shape == "spheroid" else 1), 1e-2
    )
    assert np.allclose(volumes @ corners.sum(axis=1) / 4 / volumes.sum(), [0, 0.02, 0], atol=1e-7)
