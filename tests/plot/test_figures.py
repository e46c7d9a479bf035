import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest

import symgf as sg

mpl.use("agg")
SPHERE = sg.LayeredSphere(sg.wavenumber(frequency=9.6e9), [0.012, 0.016], ["pec", 4 + 0.1j, 1])
DIPOLE = sg.MagneticDipole([0.006, 0.003, 0.012], [0, 1, 1j])
SLAB = sg.LayeredPlane(5.3, [0.1, -0.7], [1, 4 + 0.1j, "pec"])
PIPE = sg.LayeredCylinder(5.3, [0.25, 0.39], ["pec", 3 + 0.1j, 1])
SLOT = sg.AxialSlot(0.7, 0.1, 0.5, 0.04)
AERIAL = sg.ElectricDipole([-0.3, 0.1, 0.35], [1, 0.4, 0.7j])


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    plt.close("all")


def test_a_pattern_goes_round_both_halves_of_the_cut():
    ax = sg.plot.pattern(SPHERE, DIPOLE, 0.4, samples=9)
    theta, radius = ax.lines[0].get_data()
    assert theta[[1, 7]] == pytest.approx([-3 * np.pi / 4, 3 * np.pi / 4])
    expected = np.linalg.norm(SPHERE.far_field(DIPOLE, 3 * np.pi / 4, [0.4 + np.pi, 0.4]), axis=0)
    assert radius[[1, 7]] == pytest.approx(expected, rel=1e-4)
    assert ax.name == "polar" and "(V)" in ax.get_xlabel()


def test_decibels_share_one_floor():
    ax = sg.plot.pattern(SPHERE, sg.RingSlot(0.6), db=True, dynamic_range=30)
    sg.plot.pattern(SPHERE, sg.RingSlot(0.6, 10), db=True, dynamic_range=30, ax=ax)
    weak, strong = (line.get_ydata() for line in ax.lines)
    assert strong.max() - weak.max() == pytest.approx(20)
    assert weak.min() == strong.min() == ax.get_ylim()[0] == ax.get_ylim()[1] - 30
    ax = sg.plot.pattern(
        sg.FreeSpace(3.0), sg.ElectricDipole([1, 2, 3], [0, 0, 1]), quantity="directivity", db=True
    )
    assert ax.lines[0].get_ydata().max() == pytest.approx(1.761, abs=1e-3) and "dBi" in ax.get_xlabel()


def test_a_map_has_its_values_in_place_and_its_units():
    ax = sg.plot.field_map(
        SPHERE, DIPOLE, (-0.02, 0.04, 0, 0.03), "yz", quantity="Hx", offset=0.002, samples=6
    )
    (image,) = ax.images
    assert image.get_array()[4, 1] == pytest.approx(
        SPHERE.fields(DIPOLE, [0.002, -0.005, 0.0225]).H[0].real, rel=1e-3
    )
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("y (mm)", "z (mm)")
    assert "A/m" in image.colorbar.ax.get_ylabel()
    assert [circle.radius for circle in ax.patches] == pytest.approx(np.sqrt(SPHERE.radii**2 - 0.002**2))


@pytest.mark.parametrize(
    ("medium", "source", "extent"),
    [
        (SPHERE, DIPOLE, [-0.032, 0.032, -0.032, 0.032]),
        (sg.FreeSpace(np.pi), sg.ElectricDipole([1, 9, -4], [0, 0, 1]), [-5, 5, -5, 5]),
        (SLAB.at(2 * np.pi), sg.PlaneWave([0, 0, -1], [1, 0, 0]), [-1, 1, -1.3, 0.7]),
        (
            sg.Buried(SLAB, sg.Ball(0.1, 4 + 0.1j), [0.2, 0, -0.2]),
            sg.PlaneWave([0, 0, -1], [1, 0, 0]),
            [-0.3, 0.7, -0.7, 0.3],
        ),
    ],
)
def test_a_map_without_an_extent_shows_the_medium_and_the_source(medium, source, extent):
    assert sg.plot.field_map(medium, source, samples=2).images[0].get_extent() == pytest.approx(extent)


@pytest.mark.parametrize(
    ("medium", "inside", "outside"),
    [
        (SPHERE, [0, 0.01, 0], [0, 0.012, 0]),
        (PIPE, [0.2, 0, 9], [0.25, 0, 9]),
        (SLAB, [1, 2, -0.8], [1, 2, -0.7]),
        (sg.Cone(2.0, np.pi / 4), [0.9, 0, 1], [1, 0, 1]),
        (sg.Buried(SLAB, sg.Ball([0.1, 0.2], ["pec", 9]), [0.3, 0, -0.3]), [0.35, 0, -0.3], [0.45, 0, -0.3]),
    ],
)
def test_each_medium_knows_its_metal(medium, inside, outside):
    assert medium.is_metal(np.array([inside, outside])).tolist() == [True, False]


def test_a_map_leaves_the_source_blank():
    ax = sg.plot.field_map(
        sg.FreeSpace(3.0), sg.ElectricDipole([0, 0, 0], [0, 0, 1]), 2.0, log=True, samples=5
    )
    assert np.argwhere(ax.images[0].get_array().mask).tolist() == [[2, 2]]
    ax.figure.canvas.draw()


def test_a_cones_map_leaves_blank_its_tip_and_what_is_too_near_a_slot():
    cone = sg.Cone(2.0, np.pi / 4)
    slot = sg.MagneticDipole([0.81, 0, 0.81], [0, 1, 0])
    ax = sg.plot.field_map(cone, slot, 1.0, samples=5)
    image = ax.images[0].get_array()
    assert np.argwhere(image.mask).tolist() == [[2, 2], [4, 4]]
    assert image[4, 2] == 0 and image[0, 2] > 0
    (metal,) = ax.collections[0].get_paths()
    assert metal.contains_point((0.3, 0.5)) and not metal.contains_point((0.5, 0.3))


@pytest.mark.parametrize(
    ("eps", "degrees", "shaded"),
    [
        ([1, 2.25], [-180, -135, -90, -45, 0, 45, 90, 135, 180], None),
        ([1, 15 + 1.5j], [-90, -45, 0, 45, 90], (180, "tan")),
        ([1, -9], [-90, -45, 0, 45, 90], (180, "tan")),
        ([1, "pec"], [-90, -45, 0, 45, 90], (180, "0.6")),
        ([1 + 0.1j, 2.25], [135, 180, -180, -135], (0, "tan")),
    ],
)
def test_a_planes_pattern_keeps_to_the_half_spaces_that_have_a_far_field(eps, degrees, shaded):
    plane = sg.LayeredPlane(5.3, [0.1], eps)
    ax = sg.plot.pattern(plane, AERIAL, 0.4, samples=9)
    theta, radius = ax.lines[0].get_data()
    assert np.degrees(theta) == pytest.approx(degrees)
    far = plane.far_field(AERIAL, abs(theta), 0.4 + np.pi * (theta < 0))
    assert radius == pytest.approx(np.linalg.norm(far, axis=0), rel=1e-4, abs=1e-6)
    (sector,) = sg.plot.pattern(plane, AERIAL, db=True, samples=9, ax=ax).patches
    assert sector.get_width() == pytest.approx(np.pi)
    if shaded:
        assert np.degrees(sector.get_x()) + 90 == pytest.approx(shaded[0])
        assert sector.get_facecolor()[:3] == mpl.colors.to_rgb(shaded[1])
    else:
        assert sector.get_facecolor()[3] == 0


def test_a_buried_bodys_pattern_is_that_of_what_it_scatters():
    site = sg.Buried(SLAB, sg.Ball(0.1, 9), [0.2, 0, -0.3])
    wave = sg.PlaneWave([0.6, 0, -0.8], [0, 1, 0])
    theta, radius = sg.plot.pattern(site, wave, quantity="phi", samples=9).lines[0].get_data()
    assert theta[1] == pytest.approx(-np.pi / 4)
    assert radius[1] == pytest.approx(abs(site.far_field(wave, np.pi / 4, np.pi).phi), rel=1e-3)


def test_a_planes_map_shows_the_interfaces_and_the_metal_that_are_in_view():
    ax = sg.plot.field_map(SLAB, AERIAL, (-1, 2, -1, 1), samples=4)
    assert [line.get_ydata()[0] for line in ax.lines] == [0.1, -0.7]
    assert ax.patches[0].get_bbox().extents == pytest.approx([-1, -1, 2, -0.7])
    ax = sg.plot.field_map(SLAB, AERIAL, (-1, 2, 0.2, 1), samples=4)
    assert not ax.lines and not ax.patches and ax.get_ylim() == (0.2, 1)
    on_metal, in_metal = (sg.plot.field_map(SLAB, AERIAL, 1, "xy", offset=z, samples=2) for z in (-0.7, -0.8))
    assert not on_metal.lines and not on_metal.patches and on_metal.images[0].get_array().all()
    assert in_metal.patches[0].get_bbox().extents == pytest.approx([-1, -1, 1, 1])


@pytest.mark.parametrize(
    ("plane", "offset", "middle"),
    [("xz", 0.11, (0.3, -0.35)), ("yz", 0.24, (0.05, -0.35)), ("xy", -0.29, (0.3, 0.05))],
)
def test_a_buried_ball_is_drawn_where_the_map_cuts_it(plane, offset, middle):
    site = sg.Buried(SLAB, sg.Ball([0.1, 0.2], ["pec", 9]), [0.3, 0.05, -0.35])
    ax = sg.plot.field_map(site, AERIAL, 0.6, plane, offset=offset, samples=2)
    core, coat = ax.patches
    assert core.center == coat.center == middle
    assert [core.radius, coat.radius] == pytest.approx([0.08, np.sqrt(0.2**2 - 0.06**2)])
    assert core.get_facecolor()[3] == 1 and coat.get_facecolor()[3] == 0


def test_a_map_leaves_blank_the_sphere_about_a_tmatrix():
    site = sg.Buried(SLAB, sg.Ball(0.1, 9).tmatrix(5.3, 4 + 0.1j, 8), [0.4, 0, -0.4])
    ax = sg.plot.field_map(site, AERIAL, 0.6, quantity="Ez", part="scattered", samples=3)
    image = ax.images[0].get_array()
    assert np.argwhere(image.mask).tolist() == [[0, 2]]
    assert image[2, 1] == pytest.approx(site.fields(AERIAL, [0, 0, 0.4], "scattered").E[2].real, rel=1e-3)
    assert (ax.patches[0].radius, ax.patches[0].get_linestyle()) == (pytest.approx(0.1), "--")


def test_a_cylinders_map_shows_circles_across_it_and_lines_along_it():
    ax = sg.plot.field_map(PIPE, SLOT, 0.6, "xy", offset=0.9, samples=2)
    core, coat = ax.patches
    assert [core.radius, coat.radius] == [0.25, 0.39] and core.center == (0, 0)
    assert core.get_facecolor()[3] == 1 and coat.get_facecolor()[3] == 0
    ax = sg.plot.field_map(PIPE, SLOT, (-0.1, 0.9, -1, 2), "yz", offset=-0.15, samples=2)
    assert [line.get_xdata()[0] for line in ax.lines] == pytest.approx([0.2, 0.36])
    assert ax.patches[0].get_bbox().extents == pytest.approx([-0.1, -1, 0.2, 2])
    assert ax.get_xlim() == (-0.1, 0.9)
    ax = sg.plot.field_map(PIPE, SLOT, 0.6, offset=0.36, samples=2)
    assert [line.get_xdata()[0] for line in ax.lines] == pytest.approx([-0.15, 0.15]) and not ax.patches


def test_a_cylinders_map_leaves_blank_the_edge_of_a_slot():
    slot = sg.AxialSlot(np.pi / 2, 0, 0.5, 0.04)
    ax = sg.plot.field_map(PIPE, slot, (0.125, 0.625, 0.125, 0.625), "yz", samples=2)
    assert np.argwhere(ax.images[0].get_array().mask).tolist() == [[0, 0]]


def test_a_cylinders_pattern_leaves_out_its_axis_or_goes_round_it():
    theta, radius = sg.plot.pattern(PIPE, SLOT, 0.4, samples=9).lines[0].get_data()
    assert np.degrees(theta) == pytest.approx([-135, -90, -45, 45, 90, 135])
    far = PIPE.far_field(SLOT, abs(theta), 0.4 + np.pi * (theta < 0))
    assert radius == pytest.approx(np.linalg.norm(far, axis=0), rel=1e-3)
    ax = sg.plot.pattern(PIPE, SLOT, theta=1.1, quantity="phi", samples=9)
    phi, radius = ax.lines[0].get_data()
    assert phi[5] == pytest.approx(np.pi / 4) and "against φ, at θ = 63.03°" in ax.get_xlabel()
    assert radius == pytest.approx(abs(PIPE.far_field(SLOT, 1.1, phi).phi), rel=1e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sg.plot.pattern(SPHERE.at([1, 2]), DIPOLE), "sweep"),
        (lambda: sg.plot.pattern(DIPOLE, SPHERE), "must be a medium"),
        (lambda: sg.plot.pattern(SPHERE, DIPOLE, ax=plt.gca()), "not polar"),
        (lambda: sg.plot.pattern(SLAB, sg.PlaneWave([0, 0, -1], [1, 0, 0])), "no far field"),
        (lambda: sg.plot.pattern(sg.LayeredPlane(5.3, [0], [2 + 1j, "pec"]), AERIAL), "no far field"),
        (lambda: sg.plot.pattern(PIPE, SLOT, 0.3, theta=1.1), "give one"),
        (lambda: sg.plot.field_map(SPHERE, DIPOLE, (1, 0, 0, 1)), "extent"),
        (lambda: sg.plot.field_map(SPHERE, DIPOLE, 1, "zx"), "plane"),
        (lambda: sg.plot.field_map(SPHERE, DIPOLE, 1, quantity="Ex", log=True), "no logarithm"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(sg.InputError, match=message):
        call()
