"""Points, unit vectors, lengths and components."""

import sympy as sp

from ...algebra.fields import (
    Cartesian,
    Coordinate,
    CoordinateSystem,
    Cylindrical,
    Explicit,
    Named,
    Spherical,
    dot,
    named,
    rank_of,
)
from ...algebra.tree import free
from ..syntax import Item, Items, Kind, Unreadable, is_sign, split
from .context import SYSTEMS, Context
from .names import AXES, Stem, is_letter

# For each coordinate: the systems that have it, the usual one first, and its place in each.
_HOMES = {
    "x": {"x": 0}, "y": {"x": 1}, "z": {"x": 2, "rho": 2}, "rho": {"rho": 0},
    "r": {"theta": 0}, "theta": {"theta": 1}, "phi": {"rho": 1, "theta": 2},
}  # fmt: skip


def _home(context: Context, axis: str, is_primed: bool) -> tuple[CoordinateSystem, int]:
    if axis == "r" and not context.knows("axis", "theta") and context.knows("axis", "z"):
        axis = "rho" if context.fork("r is the distance from the z axis", r"r = \rho", True) else axis
    context.learn("axis", axis)
    own = context.system()
    homes = {SYSTEMS[name]: place for name, place in _HOMES[axis].items()}
    system = next((each for each in homes if type(each) is type(own)), next(iter(homes)))
    return context.system(is_primed, system), homes[system]


def coordinate(context: Context, axis: str, is_primed: bool) -> sp.Expr:
    system, place = _home(context, axis, is_primed)
    if axis == "r" and _is_about_the_origin(context) and not is_primed:
        return named("r", sp.sqrt(sum(each**2 for each in context.system().coords)))
    return system.coords[place]


def _is_about_the_origin(context: Context) -> bool:
    """Spherical coordinates have no δ at their origin, so beside one r is written in x, y and z."""
    return context.knows("source at the origin") and isinstance(context.system(), Cartesian)


def unit_vector(context: Context, axis: str, is_primed: bool = False) -> sp.Expr:
    system, place = _home(context, axis, is_primed)
    if axis == "r" and _is_about_the_origin(context) and not is_primed:
        return context.system().position / coordinate(context, axis, is_primed)
    return system.basis[place]


def is_position(context: Context, stem: Stem) -> bool:
    """Bold r. Where the document has none, bold R or x."""
    return stem.rank == 1 and not stem.marks and stem.letter in ("r", context.scope.position)


def is_basis(context: Context, name: Item) -> bool:
    """𝐞_r, â_x and their kin."""
    stem, script = context.scope.stem(name), name.sub or ()
    is_unit = stem.letter in "eaui" and (stem.rank, stem.marks) in ((1, ()), (1, ("hat",)), (0, ("hat",)))
    return is_unit and len(script) == 1 and is_letter(script[0], *AXES) and script[0].sub is None


def standard(context: Context, name: Item) -> sp.Expr | None:
    """The vector or dyadic that a name stands for in any paper."""
    stem, is_primed = context.scope.stem(name), name.primes == 1
    if name.primes > 1 or name.sup is not None:
        return None
    if name.sub is not None:
        axis = name.sub[0]
        if is_basis(context, name):
            return unit_vector(context, AXES[axis.text], is_primed or bool(axis.primes))
        if stem[:2] == ("e", 1) and len(name.sub) == 1 and axis.text in ("1", "2", "3"):
            context.doubt("e₁, e₂ and e₃ are read as x̂, ŷ and ẑ")
            return unit_vector(context, "xyz"[int(axis.text) - 1])
        return None
    if stem.marks == ("hat",) and stem.rank < 2:
        letter = "r" if stem.letter == context.scope.position == "R" else stem.letter
        return unit_vector(context, AXES[letter], is_primed) if letter in AXES else None
    if is_position(context, stem):
        return context.system(is_primed).position
    if stem == Stem(r"\rho", 1, ()):
        return _in_the_plane(context, is_primed)
    if stem.letter == "I" and stem.rank and not stem.marks and not is_primed:
        context.enter_space()
        return (context.system() if context.sides[False] is False else SYSTEMS["x"]).identity
    return None


def _in_the_plane(context: Context, is_primed: bool) -> sp.Expr:
    system = context.system(is_primed, SYSTEMS["x"])
    return named("rho" + "'" * (system != SYSTEMS["x"]), system.vector(system.coords[0], system.coords[1], 0))


def side_of(context: Context, value: sp.Expr) -> bool | None:
    """False if it is the field point, True if it is the source point, and None if it is neither."""
    with context.binding({}, {False: False, True: True}):
        return next((side for side in (False, True) if value == context.system(side).position), None)


def is_separation(context: Context, value: sp.Expr) -> bool:
    with context.binding({}, {False: False, True: True}):
        gap = context.system().position - context.system(True).position
    return _unnamed(value) in (gap, -gap)


def _unnamed(value: sp.Expr) -> sp.Expr:
    """R, where R = r − r′."""
    return value.field if isinstance(value, Named) and not isinstance(value.field, Explicit) else value


def along_z(context: Context, system: CoordinateSystem, field: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """ẑ, and ∂/∂z of a field."""
    if isinstance(system, Spherical):
        raise Unreadable("a transverse ∇ is read only across the z axis")
    context.guess("the transverse ∇ is ∇ − ẑ ∂/∂z")
    return system.basis[2], dot(system.basis[2], system.grad(field))


def cartesian(vector: sp.Expr) -> list[sp.Expr]:
    return list(SYSTEMS["x"].convert(vector).components)


def length(context: Context, vector: sp.Expr) -> sp.Expr:
    with context.binding({}, {False: False, True: True}):
        if is_separation(context, vector):
            return context.system().distance
        if (side := side_of(context, vector)) is not None:
            return coordinate(context, "r", side)
        if isinstance(context.system(), Cylindrical):
            gap = _in_the_plane(context, False) - _in_the_plane(context, True)
            (rho, phi, _), (rho_s, phi_s, _) = (context.system(side).coords for side in (False, True))
            if _unnamed(vector) in (gap, -gap):
                return sp.sqrt(rho**2 + rho_s**2 - 2 * rho * rho_s * sp.cos(phi - phi_s))
    return sp.sqrt(sp.Add(*(part**2 if part.is_real else sp.Abs(part) ** 2 for part in cartesian(vector))))


def delta(context: Context, vector: sp.Expr) -> sp.Expr:
    if is_separation(context, vector):
        with context.binding({}, {False: False}):
            return context.system().delta
    if side_of(context, vector) is False:
        context.learn("source at the origin")
        return sp.Mul(*map(sp.DiracDelta, SYSTEMS["x"].coords))
    return sp.Mul(*(sp.DiracDelta(part) for part in cartesian(vector) if part != 0))


def axes_of(script: Items) -> list[str] | None:
    letters = [item for item in script if not is_sign(item, ",")]
    is_axes = all(is_letter(item, *AXES) and item.is_bare for item in letters)
    return [AXES[item.text] for item in letters] if is_axes else None


def selected(context: Context, field: sp.Expr, script: Items) -> sp.Expr | None:
    """The component that a subscript names, or the field in the system that it names."""
    axes, rank = axes_of(script), rank_of(field)
    if axes and len(split(script, ",")[0]) == 3:
        system = next((s for s in SYSTEMS.values() if [q.name for q in s.coords] == axes), None)
        return system and system.convert(field)
    if not axes or len(axes) != rank:
        return None
    value = dot(unit_vector(context, axes[0]), field)
    # A Green's function has its second index at the source point.
    has_source = any(isinstance(symbol, Coordinate) and symbol.is_primed for symbol in free(field))
    return dot(value, unit_vector(context, axes[1], has_source)) if rank == 2 else value


def is_point(context: Context, items: Items) -> bool:
    """By its look: it begins with a vector."""
    first = next((item for item in items if item.kind is Kind.LETTER), None)
    return first is not None and context.scope.stem(first).rank == 1
