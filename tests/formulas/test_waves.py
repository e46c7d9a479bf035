import pytest
import sympy as sp

import symgf as sg

C, Z, S = sg.Cartesian(), sg.Cylindrical(), sg.Spherical()
k, h, kx, ky = sp.symbols("k h k_x k_y", positive=True)
nu = sp.Symbol("nu", real=True)
n, m = sp.symbols("n m", integer=True)

FAMILIES = {
    "spherical": (S, lambda system, **options: sg.waves.spherical(system, n, m, k, **options)),
    "conical": (S, lambda system, **options: sg.waves.conical(system, nu, m, k, angular="Q", **options)),
    "cylindrical": (Z, lambda system, **options: sg.waves.cylindrical(system, n, h, k, **options)),
}


def assert_curl_relations(system, waves):
    L, M, N = waves
    for lhs, rhs in (
        (system.curl(M), k * N),
        (system.curl(N), k * M),
        (system.grad(system.div(L)), -(k**2) * L),
    ):
        assert sg.verify(lhs, rhs).status == "proved"
    assert sg.verify(system.curl(M), -k * N).status == "refuted"


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("kind", ["j", "y", "h1", "h2"])
@pytest.mark.parametrize("parity", ["even", "odd", None])
def test_every_kind_and_parity(family, kind, parity):
    system, waves = FAMILIES[family]
    system = system.primed if kind == "y" else system
    assert_curl_relations(system, waves(system, kind=kind, parity=parity))


@pytest.mark.parametrize("kind", ["up", "down"])
@pytest.mark.parametrize("convention", ["physics", "engineering"])
def test_plane_waves_decay_in_their_own_direction(kind, convention):
    waves = sg.waves.plane(C, kx, ky, k, kind, convention)
    assert_curl_relations(C, waves)
    x, y, z = C.coords
    value = waves.M.components[0].subs({kx: 3, ky: 4, k: 4, x: 0, y: 0, z: 1 if kind == "up" else -1})
    assert abs(value) == 4 * sp.exp(-3)


@pytest.mark.parametrize("family", ["spherical", "cylindrical"])
def test_the_engineering_wave_is_the_conjugate(family):
    system, waves = FAMILIES[family]
    physics, engineering = (waves(system, parity=None, convention=c).N for c in ("physics", "engineering"))
    assert sg.verify(sp.conjugate(physics), engineering, given=[h < k]).status == "proved"


def test_the_lowest_wave_is_a_dipole():
    r, theta, _ = S.coords
    dipole = -sp.exp(sp.I * k * r) * (1 / (k * r) + sp.I / (k * r) ** 2) * sp.sin(theta) * S.basis[2]
    assert sg.verify(sg.waves.spherical(S, 1, 0, k, "h1").M, dipole).status == "proved"


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: sg.waves.spherical(Z, n, m, k), "sg.Spherical"),
        (lambda: sg.waves.spherical(S, n, m, k, kind="h"), "kind = 'h' is not one of"),
        (lambda: sg.waves.spherical(S, n, m, k, parity="e"), "parity"),
        (lambda: sg.waves.cylindrical(Z, n, h, k, convention="jwt"), "convention"),
        (lambda: sg.waves.conical(S, "nu", m, k), "degree"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(sg.InputError, match=message):
        action()
