"""What every medium shares: checks, sources, materials, tolerances, and the base classes."""

from . import checks, decay_rate
from .accuracy import (
    DEFAULT_RTOL,
    FIRST_LONG_BITS,
    FLOOR,
    UNDERFLOW,
    Accuracy,
    Effort,
    Estimate,
    largest,
    refined,
)
from .checks import meeting_its_image, rounding_width
from .concentric import Concentric
from .constants import SPEED_OF_LIGHT, VACUUM_IMPEDANCE, wavenumber
from .extras import fem_library, imported
from .free_space import FreeSpace
from .materials import (
    is_clear,
    is_conductor,
    is_list,
    layer_table,
    material,
    per_layer,
    require_few_layers,
    uniform,
    wavenumbers,
)
from .medium import Block, Medium
from .points import Places, dot, length, polar, spherical_frames
from .results import CrossSections, FarField, Fields, Mie, Reflection
from .solver import Excitation, ModalSolver, Solver, dipole_pattern_norm, direct_dyadics, null_scale
from .sources import (
    MAX_SLOT_MODE,
    Aperture,
    Apertures,
    AxialSlot,
    Dipole,
    ElectricDipole,
    MagneticDipole,
    PlaneWave,
    RingSlot,
    Source,
    as_apertures,
)
from .stack import Stack, electrical_sizes, layers_of, merged, on_interface, selected, term_limit, vectors_in
from .tasks import Job, Progress, Tally, Tasks, block_name, blocks, require_runners, run

__all__ = [
    "DEFAULT_RTOL", "FIRST_LONG_BITS", "FLOOR", "MAX_SLOT_MODE", "SPEED_OF_LIGHT", "UNDERFLOW",
    "VACUUM_IMPEDANCE", "Accuracy", "Aperture", "Apertures", "AxialSlot", "Block", "Concentric",
    "CrossSections", "Dipole", "Effort", "ElectricDipole", "Estimate", "Excitation", "FarField", "Fields",
    "FreeSpace", "Job", "MagneticDipole", "Medium", "Mie", "ModalSolver", "Places", "PlaneWave", "Progress",
    "Reflection", "RingSlot", "Solver", "Source", "Stack", "Tally", "Tasks", "as_apertures", "block_name",
    "blocks", "checks", "decay_rate", "dipole_pattern_norm", "direct_dyadics", "dot", "electrical_sizes",
    "fem_library", "imported", "is_clear", "is_conductor", "is_list", "largest", "layer_table", "layers_of",
    "length", "material", "meeting_its_image", "merged", "null_scale", "on_interface", "per_layer", "polar",
    "refined", "require_few_layers", "require_runners", "rounding_width", "run", "selected",
    "spherical_frames", "term_limit", "uniform", "vectors_in", "wavenumber", "wavenumbers",
]  # fmt: skip
