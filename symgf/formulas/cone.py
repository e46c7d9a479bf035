"""Modes and Green's functions of a conducting cone and bicone, for exp(−iωt).

They follow Pan Shenggen, "Dyadic Green's functions for perfectly conducting circular cones", eq. (21), with
the repairs that the `cone` derivation proves. The tips are at the origin, and the axis is z.
"""

from functools import lru_cache
from typing import Self

import sympy as sp
from sympy.core.symbol import Str

from .._errors import InputError
from ..algebra.fields import Modes, Spherical, as_expression, mode_sum, named, outer
from ..algebra.functions import ferrers_p, ferrers_q
from ..algebra.tree import POSITION, ROOT, SturmLiouville, Wall, substitute
from . import waves
from .arguments import ExprLike, chosen_option

__all__ = [
    "BiconeModes",
    "ConeModes",
    "ConicalModes",
    "electric",
    "magnetic",
    "mode_term",
    "tem_electric",
    "tem_magnetic",
]

_S = Spherical()
_angle = sp.Dummy("t", positive=True)


class ConicalModes(Modes):
    """All orders m ≥ 0 and, for each, all degrees ν > 0 at which T(θ) or T′(θ) vanishes on the walls."""

    def __new__(cls, order: sp.Symbol, degree: sp.Symbol, *walls: ExprLike | str) -> Self:
        *given, boundary = walls
        if not (isinstance(order, sp.Symbol) and order.is_integer and order.is_nonnegative):
            raise InputError(f"order = {order!r} must be a symbol with integer=True, nonnegative=True")
        if order.is_positive:
            raise InputError(f"order = {order!r} must be able to be 0: declare it nonnegative, not positive")
        if not (isinstance(degree, sp.Symbol) and degree.is_positive and degree.is_integer is None):
            raise InputError(f"degree = {degree!r} must be a symbol with positive=True and nothing more")
        if str(boundary) not in ("dirichlet", "neumann"):
            raise InputError(f"boundary = {boundary!r} is not one of 'dirichlet', 'neumann'")
        angles = [as_expression(angle, "a wall's angle") for angle in given]
        for angle in angles:
            if angle.is_number and not (angle.is_real and 0 < angle < sp.pi):
                raise InputError(f"a wall's angle must lie between 0 and π radians, not at {angle}")
        return super().__new__(cls, order, degree, *angles, Str(str(boundary)))

    @property
    def order(self) -> sp.Symbol:
        return self.args[0]

    @property
    def degree(self) -> sp.Symbol:
        return self.args[1]

    @property
    def walls(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[2:-1])

    @property
    def boundary(self) -> str:
        return str(self.args[-1].name)

    @property
    def region(self) -> tuple[sp.Expr, sp.Expr]:
        """The field lies between these two values of θ."""
        return (*self.walls, sp.pi)[:2]

    def angular(self, theta: ExprLike) -> sp.Expr:
        """T(θ), which meets the condition at the far end of the region for every degree."""
        raise NotImplementedError

    @property
    def wall_condition(self) -> sp.Eq:
        """The equation at the first wall, which selects the degrees."""
        return sp.Eq(self._on_wall(self.angular(_angle), self.walls[0]), 0, evaluate=False)

    @property
    def norm(self) -> sp.Expr:
        """I = ∫ T² sin θ dθ over the region."""
        return sp.Integral(self.angular(_angle) ** 2 * sp.sin(_angle), (_angle, *self.region))

    @property
    def weight(self) -> sp.Expr:
        """(2 − δ_m0) / 2πI, the reciprocal of the squared norm of T(θ) cos mφ."""
        return (2 - sp.KroneckerDelta(self.order, 0)) / (2 * sp.pi * self.norm)

    def waves(self, system: Spherical, k: ExprLike, kind: str, parity: str | None = "even") -> waves.Waves:
        """L, M and N of one mode."""
        theta = system.coords[1]
        angular = named("T", self.angular(theta), indices=self.indices, arguments=theta)
        return waves.conical(system, self.degree, self.order, k, kind, parity, angular=angular)

    def _on_wall(self, function: sp.Expr, wall: sp.Expr) -> sp.Expr:
        return (function if self.boundary == "dirichlet" else function.diff(_angle)).subs(_angle, wall)

    @property
    def indices(self) -> tuple[sp.Symbol, ...]:
        return self.order, self.degree

    @property
    def inequalities(self) -> list[tuple[sp.Expr, bool]]:
        # ν(ν+1) is an eigenvalue of an operator that is at least m², so ν > m − 1.
        return [(self.order, False), (self.degree, True), (self.degree - self.order + 1, True)]

    @property
    def equations(self) -> list[sp.Expr]:
        return [self.wall_condition.lhs]

    @property
    def problem(self) -> SturmLiouville:
        return _polar_problem(self)

    def _symbol(self) -> tuple[str, tuple[sp.Expr, ...]]:
        return self.boundary[0].upper(), self.walls


@lru_cache(maxsize=2**5)
def _polar_problem(modes: ConicalModes) -> SturmLiouville:
    """Legendre's equation in θ, at one order."""
    function = substitute(modes.angular(_angle), {_angle: POSITION, modes.degree: ROOT})
    wall = Wall(*map(sp.Integer, (1, 0) if modes.boundary == "dirichlet" else (0, 1)))
    walls, sine = (wall, wall if len(modes.walls) == 2 else None), sp.sin(POSITION)
    return SturmLiouville(function, sine, sine, ROOT * (ROOT + 1), modes.region, walls, 0, modes.order - 1)


class ConeModes(ConicalModes):
    """The modes outside a cone whose metal fills θ < θ0. `order` and `degree` are their index symbols."""

    def __new__(
        cls, order: sp.Symbol, degree: sp.Symbol, theta0: ExprLike, boundary: str = "dirichlet"
    ) -> Self:
        return super().__new__(cls, order, degree, theta0, boundary)

    def angular(self, theta: ExprLike) -> sp.Expr:
        """P_ν^m(−cos θ), which is bounded at θ = π."""
        return ferrers_p(self.degree, self.order, -sp.cos(theta))


class BiconeModes(ConicalModes):
    """The modes between the walls θ1 < θ2. The TEM wave is not among them."""

    def __new__(
        cls,
        order: sp.Symbol,
        degree: sp.Symbol,
        theta1: ExprLike,
        theta2: ExprLike,
        boundary: str = "dirichlet",
    ) -> Self:
        self = super().__new__(cls, order, degree, theta1, theta2, boundary)
        if (self.walls[1] - self.walls[0]).is_nonpositive:
            raise InputError(f"theta1 = {theta1} must be less than theta2 = {theta2}")
        return self

    def angular(self, theta: ExprLike) -> sp.Expr:
        """The combination of P_ν^m(cos θ) and Q_ν^m(cos θ) that meets the condition at θ2."""
        P, Q = (function(self.degree, self.order, sp.cos(_angle)) for function in (ferrers_p, ferrers_q))
        far = self.walls[1]
        return P.subs(_angle, theta) * self._on_wall(Q, far) - Q.subs(_angle, theta) * self._on_wall(P, far)

    def tem_pattern(self, system: Spherical, source: Spherical) -> sp.Expr:
        """The TEM wave's share of the completeness relation, without its unit vectors θ̂θ̂′."""
        first, second = (sp.log(sp.tan(wall / 2)) for wall in self.walls)
        return 1 / (2 * sp.pi * (second - first) * sp.sin(system.coords[1]) * sp.sin(source.coords[1]))


def mode_term(
    modes: ConicalModes,
    k: ExprLike,
    field: str = "electric",
    system: Spherical = _S,
    source: Spherical = _S.primed,
    *,
    norm: ExprLike | None = None,
) -> sp.Expr:
    """One mode's term of G_e or G_m, even and odd together. A Dirichlet mode is TM, a Neumann mode TE.

    `norm` stands in for the integral `modes.norm`. To export the term, make it a symbol, and give it the
    values of `Cone.norms`.
    """
    is_magnetic = chosen_option("field", field, {"electric": False, "magnetic": True})

    def wave(at: Spherical, kind: str, parity: str, is_curl: bool) -> sp.Expr:
        """The mode's E, which is N for a TM mode and M for a TE mode, or else its curl over k."""
        _, M, N = modes.waves(at, k, kind, parity)
        return N if (modes.boundary == "dirichlet") != is_curl else M

    gap = system.coords[0] - source.coords[0]
    weight = modes.weight if norm is None else modes.weight * modes.norm / as_expression(norm, "norm")
    pairs = sum(
        sp.Heaviside(side * gap)
        * outer(wave(system, here, parity, is_magnetic), wave(source, there, parity, False))
        for side, here, there in ((1, "h1", "j"), (-1, "j", "h1"))
        for parity in ("even", "odd")
    )
    w = named("w", weight, indices=modes.indices)
    return sp.I * k ** (2 if is_magnetic else 1) * w / (modes.degree * (modes.degree + 1)) * pairs


def _tem_line(k: ExprLike, apex: str, r: sp.Symbol, r_source: sp.Symbol) -> sp.Expr:
    """The Green's function of a transmission line that is open or shorted at r = 0."""
    is_open = chosen_option("apex", apex, {"open": True, "short": False})
    return sum(
        sp.Heaviside(outside - inside)
        * (sp.I * sp.cos(k * inside) if is_open else sp.sin(k * inside))
        * sp.exp(sp.I * k * outside)
        / k
        for inside, outside in ((r_source, r), (r, r_source))
    )


def tem_electric(
    modes: BiconeModes, k: ExprLike, apex: str = "open", system: Spherical = _S, source: Spherical = _S.primed
) -> sp.Expr:
    """The TEM wave's term of G_e. At the apex the tips are insulated ("open") or touch ("short")."""
    r, r_source = system.coords[0], source.coords[0]
    amplitude = _tem_line(k, apex, r, r_source) * modes.tem_pattern(system, source) / (r * r_source)
    return amplitude * outer(system.basis[1], source.basis[1])


def tem_magnetic(
    modes: BiconeModes, k: ExprLike, apex: str = "open", system: Spherical = _S, source: Spherical = _S.primed
) -> sp.Expr:
    """The TEM wave's term of G_m."""
    r, r_source = system.coords[0], source.coords[0]
    slope = sp.Derivative(_tem_line(k, apex, r, r_source), r)
    return (
        slope * modes.tem_pattern(system, source) / (r * r_source) * outer(system.basis[2], source.basis[1])
    )


def _series(
    dirichlet: ConicalModes,
    neumann: ConicalModes,
    k: ExprLike,
    field: str,
    system: Spherical,
    source: Spherical,
) -> sp.Expr:
    if (dirichlet.boundary, neumann.boundary) != ("dirichlet", "neumann") or dirichlet.walls != neumann.walls:
        raise InputError("give the Dirichlet modes, then the Neumann modes, of one and the same cone")
    return sum(mode_sum(mode_term(modes, k, field, system, source), modes) for modes in (dirichlet, neumann))


def electric(
    dirichlet: ConicalModes,
    neumann: ConicalModes,
    k: ExprLike,
    apex: str = "open",
    system: Spherical = _S,
    source: Spherical = _S.primed,
) -> sp.Expr:
    """G_e. Its δ term goes with excluding a thin shell about r = r′. Only a bicone has an `apex`."""
    series = _series(dirichlet, neumann, k, "electric", system, source)
    if isinstance(dirichlet, BiconeModes):
        series += tem_electric(dirichlet, k, apex, system, source)
    return series - outer(system.basis[0], source.basis[0]) * system.delta / k**2


def magnetic(
    dirichlet: ConicalModes,
    neumann: ConicalModes,
    k: ExprLike,
    apex: str = "open",
    system: Spherical = _S,
    source: Spherical = _S.primed,
) -> sp.Expr:
    """G_m = ∇×G_e."""
    series = _series(dirichlet, neumann, k, "magnetic", system, source)
    return series + (
        tem_magnetic(dirichlet, k, apex, system, source) if isinstance(dirichlet, BiconeModes) else 0
    )
