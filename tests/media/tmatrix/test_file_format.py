"""tmat.h5 files as other programs write them, and as we do."""

import errno
import os
import re
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

import symgf as sg

C = 299_792_458
K0 = 2 * np.pi / np.array([450e-9, 610e-9, 780e-9])
HOST = 1.77 + 0.02j
MATRIX = np.random.default_rng(3).normal(size=(3, 16, 16, 2)) @ [1, 1j]
MODES = [(n, m, kind) for n in (1, 2) for m in range(-n, n + 1) for kind in ("electric", "magnetic")]
DEGREES, ORDERS, KINDS = (list(column) for column in zip(*MODES, strict=True))
PYTHON = {
    "tmatrix": MATRIX,
    "modes/l": DEGREES,
    "modes/m": ORDERS,
    "modes/polarization": KINDS,
    "embedding/relative_permittivity": HOST,
    "vacuum_wavelength": (2e9 * np.pi / K0, "nm"),
}


def compound(values, names):
    values = np.asarray(values)
    return np.rec.fromarrays([values.real, values.imag], names=names).view(np.ndarray)


@pytest.fixture
def written(tmp_path):
    """A file with these datasets in the place of Python's. None drops one, and a pair has a unit."""

    def write(changes, **options):
        with h5py.File(tmp_path / "body.tmat.h5", "w", **options) as file:
            for name, value in (PYTHON | changes).items():
                if isinstance(value, tuple):
                    file.create_dataset(name, data=value[0]).attrs["unit"] = value[1]
                elif value is not None:
                    file[name] = value
        return tmp_path / "body.tmat.h5"

    return write


def assert_is_the_body(path, rtol=1e-14):
    loaded = sg.TMatrix.load(path)
    for got, expected in ((loaded.matrix, MATRIX), (loaded.k0, K0), (loaded.eps_outside, HOST)):
        assert np.shape(got) == np.shape(expected)
        assert np.allclose(got, expected, rtol=rtol, atol=rtol)
    assert loaded.mu_outside == pytest.approx(1) and loaded.radius is None


LAYOUTS = {
    "Python": {},
    "MATLAB": {
        "tmatrix": compound(MATRIX, "real,imag"),
        "modes/l": np.array([DEGREES], float),
        "modes/m": np.array([ORDERS], float).T,
        "modes/polarization": np.array([KINDS], object),
        "embedding/relative_permittivity": compound([[HOST]], "real,imag"),
        "vacuum_wavelength": ([2e9 * np.pi / K0], np.bytes_("nm")),
    },
    "MATLAB characters": {
        "modes/polarization": np.array([list(map(ord, kind)) for kind in KINDS], np.uint16).T,
        "vacuum_wavelength": (2e9 * np.pi / K0, np.array([[110], [109]], np.uint16)),
    },
    "Julia": {
        "tmatrix": compound(MATRIX, "r,i"),
        "modes/polarization": np.array(KINDS, h5py.string_dtype("utf-8", 12)),
        "vacuum_wavelength": (2e6 * np.pi / K0, np.array("μm".encode(), h5py.string_dtype("utf-8", 3))),
    },
    "R": {
        "tmatrix": compound(MATRIX, "Real,Imaginary"),
        "modes/l": np.array(DEGREES, np.int32),
        "modes/polarization": np.array([kind.ljust(10) for kind in KINDS], "S10"),
        "embedding/relative_permittivity": compound([HOST], "r,i"),
        "vacuum_wavelength": (2e9 * np.pi / K0, np.array(["nm"], object)),
    },
    "R factor": {
        "modes/polarization": np.array([1, 2] * 8, h5py.enum_dtype({"electric": 1, "magnetic": 2}, "u1"))
    },
    "big-endian": {"tmatrix": MATRIX.astype(">c16"), "modes/m": np.array(ORDERS, ">i2")},
    "spare axes": {"tmatrix": MATRIX[None, :, None], "modes/positions": [[0, 0, 0]]},
    "TE and TM": {"modes/polarization": ["TM", "TE"] * 8},
    "index": {"embedding/relative_permittivity": None, "embedding/refractive_index": np.sqrt(HOST)},
    "impedance": {
        "embedding/relative_permittivity": None,
        "embedding/refractive_index": [np.sqrt(HOST)] * 3,
        "embedding/relative_impedance": 1 / np.sqrt(HOST),
    },
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name, written):
    # MATLAB puts a header of its own before the signature.
    assert_is_the_body(written(LAYOUTS[name], userblock_size=512 * ("MATLAB" in name)))


def test_single_precision(written):
    assert_is_the_body(written({"tmatrix": MATRIX.astype(np.complex64)}), 1e-7)


@pytest.mark.parametrize(
    ("name", "values", "unit"),
    [
        ("frequency", C * K0 / (2 * np.pi), "Hz"),
        ("frequency", C * K0 / (2e12 * np.pi), "THz"),
        ("frequency", C * K0 / (2e15 * np.pi), "fs^{-1}"),
        ("angular_frequency", C * K0, "s^{-1}"),
        ("angular_frequency", C * K0 / 1e12, "rad/ps"),
        ("angular_frequency", C * K0 / 1e6, "MHz"),
        ("vacuum_wavelength", 2 * np.pi / K0, "m"),
        ("vacuum_wavelength", 2e3 * np.pi / K0, "mm"),
        ("vacuum_wavelength", 2e6 * np.pi / K0, "um"),
        ("vacuum_wavelength", 2e6 * np.pi / K0, "\N{MICRO SIGN}m"),
        ("vacuum_wavelength", 2e6 * np.pi / K0, np.bytes_(b"\xb5m")),
        ("vacuum_wavelength", 2e6 * np.pi / K0, np.array(b"\xb5m", h5py.string_dtype("ascii"))),
        ("vacuum_wavelength", 2e6 * np.pi / K0, np.array([b"\xb5", b"m"])),
        ("vacuum_wavelength", 2e6 * np.pi / K0, np.bytes_("μm\0".encode() + b"\xff")),
        ("vacuum_wavelength", 2e6 * np.pi / K0, np.bytes_("μm".encode("utf-8-sig"))),
        ("vacuum_wavenumber", K0 / (2e6 * np.pi), np.bytes_(b"1/\xb5m")),
        ("angular_vacuum_wavenumber", K0 / 1e6, np.bytes_(b"\xb5m^{-1}")),
        ("angular_frequency", C * K0 / 1e6, np.bytes_(b"rad/\xb5s")),
        ("vacuum_wavenumber", K0 / (200 * np.pi), "cm^{-1}"),
        ("vacuum_wavenumber", K0 / (200 * np.pi), "1/cm"),
        ("angular_vacuum_wavenumber", K0 / 1e9, "nm^{-1}"),
        ("angular_vacuum_wavenumber", K0 / 1e6, "μm⁻¹"),
        ("angular_vacuum_wavenumber", K0, "rad/m"),
    ],
)
def test_frequency_forms_and_units(name, values, unit, written):
    assert_is_the_body(written({"vacuum_wavelength": None} | {name: (values, unit)}))


@pytest.mark.parametrize("is_helical", [False, True])
def test_the_modes_may_come_in_any_order_and_either_basis(is_helical, written):
    rows, columns = np.random.default_rng(1).permuted([range(16)] * 2, axis=1)
    to_helical = np.kron(np.eye(8), [[1, 1], [1, -1]]) / np.sqrt(2)
    matrix = to_helical @ MATRIX @ to_helical if is_helical else MATRIX
    lists = {"l": DEGREES, "m": ORDERS, "polarization": ["positive", "negative"] * 8 if is_helical else KINDS}

    def modes(suffix, order):
        return {f"modes/{name}{suffix}": [column[i] for i in order] for name, column in lists.items()}

    assert_is_the_body(written({"tmatrix": matrix[:, rows][..., rows]} | modes("", rows)))
    apart = dict.fromkeys(modes("", rows)) | modes("_scattered", rows) | modes("_incident", columns)
    assert_is_the_body(written({"tmatrix": matrix[:, rows][..., columns]} | apart))


def test_positive_helicity_is_that_of_a_wave_that_turns_with_its_direction(written):
    changes = {"modes/polarization": ["positive", "negative"] * 8, "embedding/relative_permittivity": 1}
    body = sg.TMatrix.load(written(changes | {"tmatrix": [np.diag([-1, 0] * 8)] * 3}))
    right, left = (
        body.cross_sections(sg.PlaneWave([0, 0, 1], [1, turn, 0])).scattering for turn in (1j, -1j)
    )
    assert (left < 1e-20 * right).all()


@pytest.mark.parametrize("index", [0, slice(None)])
def test_what_is_saved_is_loaded(index, tmp_path):
    hosts = np.array([2, 3 + 1j, 4])[index].tolist()
    saved = sg.TMatrix(MATRIX[index], K0[index], hosts, 4e-8, mu_outside=1.5, error=2e-4)
    saved.save(tmp_path / "körper 1.h5")
    loaded = sg.TMatrix.load(str(tmp_path / "körper 1.h5"))
    public = [name for name in vars(saved) if not name.startswith("_")]
    assert all(np.array_equal(getattr(loaded, name), getattr(saved, name)) for name in public)
    assert sg.TMatrix.load(tmp_path / "körper 1.h5", radius=5e-8).radius == 5e-8


def test_both_errors_are_kept(tmp_path):
    sg.TMatrix(MATRIX, K0, 2, error=2e-4, truncation=3e-3).save(tmp_path / "a.h5")
    loaded = sg.TMatrix.load(tmp_path / "a.h5")
    assert (loaded.error, loaded.truncation, loaded.entry_error) == (3e-3, 3e-3, 2e-4)


def test_a_saved_file_follows_the_format_under_either_convention(tmp_path):
    sg.TMatrix(MATRIX.conj(), K0, np.conj(HOST), convention="engineering").save(tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5") as file:
        assert file.attrs["storage_format_version"] == "v1" and {"scatterer", "computation"} <= set(file)
        assert np.array_equal(file["tmatrix"], MATRIX) and file["embedding/relative_permittivity"][()] == HOST
        columns = file["modes/l"], file["modes/m"], file["modes/polarization"].asstr()
        assert list(zip(*columns, strict=True)) == MODES
        assert np.array_equal(k0 := file["angular_vacuum_wavenumber"], K0) and k0.attrs["unit"] == "m^{-1}"


BAD = [
    ({"tmatrix": None, "modes/m": None}, "it is missing tmatrix, modes/m"),
    ({"vacuum_wavelength": None}, "missing the frequency (one of angular_vacuum_wavenumber"),
    ({"embedding/relative_permittivity": None}, "missing embedding/relative_permittivity"),
    (
        dict.fromkeys(PYTHON) | {"temperature": [1, 2]},
        "missing tmatrix, modes/l, modes/m, modes/polarization",
    ),
    ({"vacuum_wavelength": [1, 2, 3]}, "the attribute unit of vacuum_wavelength is missing"),
    ({"vacuum_wavelength": ([1, 2, 3], "THz")}, "the unit of vacuum_wavelength is 'THz'"),
    ({"vacuum_wavelength": ([1, 2], "nm")}, "has 2 values, but tmatrix holds 3"),
    ({"vacuum_wavelength": ([1, 0, 2], "nm")}, "vacuum_wavelength[1] = 0.0 must be positive"),
    ({"frequency": ([1, 2, 3], "Hz")}, "give different frequencies"),
    ({"tmatrix": MATRIX.T}, "must be its last two axes"),
    ({"tmatrix": [MATRIX] * 2}, "a sweep of several things"),
    ({"tmatrix": MATRIX * np.nan}, "is not finite"),
    ({"tmatrix": "see the appendix"}, "must be a number"),
    ({"modes/m": ORDERS[:-1]}, "modes/l has 16 entries, but modes/m has 15"),
    ({"modes/l": [0, *DEGREES[1:]]}, "modes/l[0] = 0.0 must be an integer from 1"),
    ({"modes/m": [0, *ORDERS[1:]]}, "l = 1, m = 0, electric more than once"),
    ({"modes/l": [3, *DEGREES[1:]]}, "the mode l = 1, m = -1, electric is missing"),
    ({"modes/polarization": [0, 1] * 8}, 'all must be "electric" or "magnetic"'),
    ({"modes/polarization": ["positive", "magnetic"] * 8}, "polarization[1] = 'magnetic'"),
    ({"modes/positions": [[0, 0, 1]]}, "about other points"),
    ({"embedding/chirality": 0.1}, "no chiral media"),
    ({"embedding/nonreciprocity": [0, 0, 0.1]}, "embedding/nonreciprocity is not zero"),
    (
        {"embedding/relative_permittivity": None, "embedding/bianisotropy": np.eye(6)},
        "no bianisotropic media",
    ),
    ({"embedding/relative_permittivity": 2 - 1j}, "means gain"),
]


@pytest.mark.parametrize(("changes", "message"), BAD, ids=[message for _, message in BAD])
def test_a_foreign_or_faulty_file_is_refused_with_the_cause(changes, message, written):
    with pytest.raises(sg.InputError, match=f"body.tmat.h5.*{re.escape(message)}"):
        sg.TMatrix.load(written(changes))


@pytest.mark.parametrize("name", ["relative_permittivity", "relative_permeability"])
@pytest.mark.parametrize("form", [np.array, np.diag, lambda diagonal: [np.diag(diagonal)] * 3])
def test_a_host_that_is_a_tensor_must_be_isotropic(name, form, written):
    def load(diagonal):
        with h5py.File(path := written({f"embedding/{name}": form(diagonal)}), "r+") as file:
            file[f"embedding/{name}"].attrs["inner_dims"] = min(np.ndim(form(diagonal)), 2)
        return sg.TMatrix.load(path)

    assert getattr(load([2, 2, 2]), "eps_outside" if "ttivity" in name else "mu_outside") == 2
    with pytest.raises(sg.InputError, match=f"{name} has inner_dims = . and is anisotropic"):
        load([2, 2, 3])


def test_a_file_of_the_first_release_opens_whole():
    loaded = sg.TMatrix.load(Path(__file__).parents[2] / "data" / "released" / "ball.tmat.h5")
    assert (loaded.radius, loaded.eps_outside, loaded.mu_outside) == (0.13, 2.1, 1.2)
    # It claims 1e-10, which leaves out its truncation.
    assert (
        loaded.entry_error
        == 1e-10
        < sg.Ball(0.13, 9 + 1j).tmatrix(7.25, 2.1, 2, mu_outside=1.2).error
        < loaded.error
    )
    assert loaded.k0.tolist() == [5.5, 7.25]
    mie = sg.LayeredSphere(7.25, [0.13], [9 + 1j, 2.1], [1, 1.2]).mie([1, 2])
    expected = np.diag([-mie[kind == "magnetic"][n - 1] for n, _, kind in MODES])
    assert np.allclose(loaded.matrix[1], expected, rtol=1e-9, atol=0)


def test_a_save_replaces_only_its_own_unedited_file(written):
    tmatrix, foreign = sg.TMatrix(np.eye(6), 1, 1), written({})
    for _ in range(2):
        tmatrix.save(edited := foreign.with_name("own.h5"))
    with h5py.File(edited, "r+") as file:
        file["angular_vacuum_wavenumber"][()] = 2
    for path in (foreign, edited):
        before = path.read_bytes()
        with pytest.raises(sg.InputError, match="overwrite=True"):
            tmatrix.save(path)
        assert path.read_bytes() == before


def test_a_file_that_is_cut_short_or_damaged_or_absent(tmp_path):
    sg.TMatrix(MATRIX, K0, HOST).save(path := tmp_path / "a.h5")
    whole = path.read_bytes()
    with h5py.File(path) as file:
        middle = file["tmatrix"].id.get_chunk_info(0).byte_offset + 100
    flipped = whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]
    cases = [
        (whole[:length], "truncated") for length in (20, 100, len(whole) // 2, whole.rindex(b"%Written") - 1)
    ]
    for contents, message in [*cases, (flipped, "damaged"), (b"", "not an HDF5"), (b"l,m\n", "not an HDF5")]:
        path.write_bytes(contents)
        with pytest.raises(sg.InputError, match=message):
            sg.TMatrix.load(path)
    with pytest.raises(sg.InputError, match="No such file"):
        sg.TMatrix.load(tmp_path / "b.h5")


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_save_leaves_the_old_file_whole(step, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    sg.TMatrix(MATRIX, K0, HOST).save(path := tmp_path / "a.h5")
    old = path.read_bytes()
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(sg.InputError, match=r"cannot write .* No space left"):
        sg.TMatrix(np.eye(6), 1, 1).save(path)
    assert path.read_bytes() == old and list(path.parent.iterdir()) == [path]


def test_a_save_needs_a_place_for_a_file(tmp_path):
    for path, message in ((tmp_path, "a directory"), (tmp_path / "a" / "b.h5", "No such"), (3, "path = 3")):
        with pytest.raises(sg.InputError, match=message):
            sg.TMatrix(np.eye(6), 1, 1).save(path)


def test_a_missing_library_names_its_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    for call in (sg.TMatrix.load, sg.TMatrix(np.eye(6), 1, 1).save):
        with pytest.raises(ImportError, match=re.escape('pip install "symgf[hdf5]"')):
            call(tmp_path / "a.h5")
