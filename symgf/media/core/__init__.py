"""What every medium shares: checks, sources, materials, tolerances, and the base classes."""

from . import checks, decay_rate
from .accuracy import (
    DEFAULT_RTOL,
    FIRST_EXTENDED_BITS,
    FLOOR,
    UNDERFLOW,
    Effort,
    Estimate,
    RequestedAccuracy,
    arithmetic_for,
    largest,
    refined,
)
from .argument_types import Executor, Material, Materials, Numbers, Result, Wavenumbers
from .checks import meeting_its_image, rounding_width
from .concentric import Concentric
from .constants import SPEED_OF_LIGHT, VACUUM_IMPEDANCE, wavenumber
from .direct_wave import dipole_pattern_norm, direct_dyadics
from .drawing import Canvas, Fill, LevelSet, Sector
from .extras import fem_library, imported
from .free_space import FreeSpace
from .immutable import BoundedCache, set_fields
from .materials import (
    is_conductor,
    is_function,
    is_list,
    is_transparent,
    layer_table,
    material,
    per_layer,
    require_few_layers,
    uniform,
    wavenumbers,
)
from .medium import Medium, checked_dyadic
from .points import Places, dot, length, polar, spherical_frames
from .request import Request, broadcast_rows
from .results import CrossSections, FarField, Fields, Mie, Reflection
from .solver import Excitation, ModalSolver, Solver, null_scale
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
    Sources,
    as_apertures,
)
from .stack import (
    Stack,
    at_frequencies,
    electrical_sizes,
    layers_of,
    merged_stack,
    on_interface,
    term_limit,
    vectors_in,
)
from .tasks import Block, Job, Progress, TaskRounds, Tasks, block_name, blocks, require_runners, run

__all__ = [
    "DEFAULT_RTOL", "FIRST_EXTENDED_BITS", "FLOOR", "MAX_SLOT_MODE", "SPEED_OF_LIGHT", "UNDERFLOW",
    "VACUUM_IMPEDANCE", "Aperture", "Apertures", "AxialSlot", "Block", "BoundedCache", "Canvas", "Concentric",
    "CrossSections", "Dipole", "Effort", "ElectricDipole", "Estimate", "Excitation", "Executor", "FarField",
    "Fields", "Fill", "FreeSpace", "Job", "LevelSet", "MagneticDipole", "Material", "Materials", "Medium",
    "Mie", "ModalSolver", "Numbers", "Places", "PlaneWave", "Progress", "Reflection", "Request",
    "RequestedAccuracy", "Result", "RingSlot", "Sector", "Solver", "Source", "Sources", "Stack", "TaskRounds",
    "Tasks", "Wavenumbers", "arithmetic_for", "as_apertures", "at_frequencies", "block_name", "blocks",
    "broadcast_rows", "checked_dyadic", "checks", "decay_rate", "dipole_pattern_norm", "direct_dyadics",
    "dot", "electrical_sizes", "fem_library", "imported", "is_conductor", "is_function", "is_list",
    "is_transparent", "largest", "layer_table", "layers_of", "length", "material", "meeting_its_image",
    "merged_stack", "null_scale", "on_interface", "per_layer", "polar", "refined", "require_few_layers",
    "require_runners", "rounding_width", "run", "set_fields", "spherical_frames", "term_limit", "uniform",
    "vectors_in", "wavenumber", "wavenumbers",
]  # fmt: skip
