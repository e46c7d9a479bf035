"""Permittivities and permeabilities: checked, converted to exp(−iωt), and made into wavenumbers."""

import numpy as np

from ..._errors import InputError
from ...numerics.precision import Arithmetic, Array, sqrt
from . import checks
from .argument_types import Material, Materials, Numbers, Wavenumbers

MAX_LAYERS = 1000  # arbitrary
_TIME_FACTORS = {"physics": "exp(-iωt)", "engineering": "exp(+jωt)"}


def is_conductor(value: object) -> bool:
    return isinstance(value, str) and value.lower() == "pec"


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def is_function(value: object) -> bool:
    """A SymPy number can be called, and is still a number."""
    return callable(value) and not hasattr(value, "__complex__")


def is_transparent(eps: Numbers, mu: Numbers) -> Numbers:
    """Whether each medium carries waves, with neither loss nor gain."""
    return (eps.imag == 0) & (mu.imag == 0) & (eps.real * mu.real > 0)


def material(name: str, value: Material, k0: Wavenumbers, convention: str, allow_gain: bool) -> np.ndarray:
    """A relative ε or μ at each k0, under exp(−iωt). `value` is a number or a function of one k0."""
    if is_function(value):
        each = [(f"{name}({k!r})", value(k)) for k in np.atleast_1d(k0).tolist()]
        return np.array([_constant(label, number, convention, allow_gain) for label, number in each])
    return np.full(np.size(k0), _constant(name, value, convention, allow_gain))


def uniform(eps: Material, mu: Material, k0: Wavenumbers, convention: str, allow_gain: bool) -> np.ndarray:
    """ε and μ of a medium that has one of each, as [2, frequency]."""
    return np.array([material(*pair, k0, convention, allow_gain) for pair in (("eps", eps), ("mu", mu))])


def require_few_layers(boundaries: str, count: int) -> None:
    if count > MAX_LAYERS:
        raise InputError(
            f"{boundaries} has {count} entries, past the limit of {MAX_LAYERS}; use thicker layers"
        )


def per_layer(
    eps: Materials, mu: Materials, k0: Wavenumbers, boundaries: str, count: int, order: str
) -> tuple[Materials, Materials]:
    """ε and μ of the layers that `count` boundaries part. One μ may stand for all."""
    checks.require_room((np.size(k0), count + 1, 8), "the table of materials would have")
    eps = _listed("eps", eps, boundaries, count, order)
    return eps, _listed("mu", mu, boundaries, count, order) if is_list(mu) else mu


def _listed(name: str, values: Materials, boundaries: str, count: int, order: str) -> tuple[Material, ...]:
    if not is_list(values) or len(values) != count + 1:
        found = f"has {len(values)} entries" if is_list(values) else f"= {checks.shown(values)} is no list"
        raise InputError(f"{name} {found}, and {boundaries} has {count}; give {count + 1}: {order}")
    return tuple(values)


def layer_table(
    name: str, values: Materials, layers: range, k0: Wavenumbers, convention: str, allow_gain: bool
) -> np.ndarray:
    """[frequency, layer] for these layers, from a value for each layer or one for all."""
    if not is_list(values):
        return np.repeat(material(name, values, k0, convention, allow_gain)[:, None], len(layers), axis=1)
    table = np.empty((np.size(k0), len(layers)), complex)
    for column, index in enumerate(layers):
        label, value = f"{name}[{index}]", values[index]
        table[:, column] = (
            material(label, value, k0, convention, allow_gain)
            if is_function(value)
            else _constant(label, value, convention, allow_gain)
        )
    return table


def _constant(name: str, value: Material, convention: str, allow_gain: bool) -> complex:
    if isinstance(value, str) or is_list(value):
        raise InputError(f"{name} = {checks.shown(value)} must be a number, or a function of k0")
    number = complex(checks.single(name, checks.finite(name, value, complex)))
    if abs(number) < checks.SMALLEST:
        raise InputError(f"{name} = {value} carries no wave; give a small nonzero value, such as 1e-12")
    physical = number if convention == "physics" else number.conjugate()
    if physical.imag < 0 and not allow_gain:
        (other,) = set(_TIME_FACTORS) - {convention}
        raise InputError(
            f"{name} = {number} means gain under {_TIME_FACTORS[convention]}, the {convention} convention. "
            f'For a lossy medium write {number.conjugate()}, or pass convention="{other}" for '
            f"{_TIME_FACTORS[other]}. If gain is meant, pass allow_gain=True."
        )
    # Adding zero clears a negative zero, which would pick the other root.
    return complex(physical.real, physical.imag + 0.0)


def wavenumbers(arithmetic: Arithmetic, k0: Wavenumbers, eps: np.ndarray, mu: np.ndarray) -> Array:
    """k0 √ε √μ, with each cut along the negative imaginary axis: a metal's wave decays, even with gain."""

    def root(values: np.ndarray) -> Array:
        return sqrt(arithmetic.complex(values)) * np.where((values.real < 0) & (values.imag < 0), -1, 1)

    return arithmetic.real(k0) * root(eps) * root(mu)
