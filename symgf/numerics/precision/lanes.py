"""Several doubles that compiled code treats as one number, in the processor's vector registers.

A recurrence waits on its own last step, so no compiler can vectorise it. But it can run for several
frequencies at once, one in each lane. A loop that is written for one number does so when it is given the
result of `spread`. Each lane is rounded as a double by itself would be. Python, with balls or with doubles,
has one lane.
"""

import cmath
import operator
from collections.abc import Callable
from itertools import accumulate
from typing import Any, TypeAlias

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, bound_function, infer_getattr, signature
from numba.extending import lower_builtin, lower_getattr, models, register_model, type_callable

from .fingerprint import LOWERINGS
from .number_types import Number
from .scalars import zeros_like

# Its length is the number of lanes, which the compiler must know.
Width: TypeAlias = tuple[int, ...]
# Derived: eight doubles fill the widest registers. Narrower ones take them in parts.
ONE_LANE, ALL_LANES = (0,), (0,) * 8
_CACHE_LINE = 64  # bytes; a vector that straddles two is loaded twice
# A number in LLVM: a vector of the real parts and, if it is complex, one of the imaginary parts.
_Parts: TypeAlias = list[Any]


def spread(number: Number, width: Width) -> Number:
    """The number in every lane."""
    return number


def lane_count(value: Number) -> int:
    return 1


def lane_of(value: Number, lane: int) -> Number:
    return value


def with_lane(value: Number, lane: int, number: Number) -> Number:
    """The value, with this number in one lane."""
    return number


class _Lanes(types.Type):
    def __init__(self, count: int, is_complex: bool) -> None:
        self.count, self.is_complex = count, is_complex
        self.scalar = types.complex128 if is_complex else types.float64
        super().__init__(f"lanes_{count}_{self.scalar}")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        # Packed, so that no code relies on an alignment that Numba may not give it.
        vectors = [ir.VectorType(ir.DoubleType(), kind.count)] * (1 + kind.is_complex)
        super().__init__(manager, kind, ir.LiteralStructType(vectors, packed=True))


@infer_getattr
class _Attributes(AttributeTemplate):
    key = _Lanes

    def generic_resolve(self, kind: _Lanes, name: str) -> _Lanes | None:
        return _Lanes(kind.count, False) if name in ("real", "imag") else None

    @bound_function("lanes.conjugate")
    def resolve_conjugate(self, kind: _Lanes, arguments: Any, keywords: Any) -> Any:
        return signature(kind)


def _is_complex(kind: Any) -> bool:
    return isinstance(getattr(kind, "scalar", kind), types.Complex)


def _common(*kinds: Any) -> _Lanes | None:
    """The type of a sum, if one of these has lanes."""
    counts = {kind.count for kind in kinds if isinstance(kind, _Lanes)}
    if len(counts) == 1 and all(isinstance(kind, _Lanes | types.Number) for kind in kinds):
        return _Lanes(counts.pop(), any(map(_is_complex, kinds)))
    return None


def _parts(context: Any, builder: Any, kind: Any, value: Any, count: int) -> _Parts:
    """A plain number goes into every lane."""
    if isinstance(kind, _Lanes):
        return [builder.extract_value(value, part) for part in range(1 + kind.is_complex)]
    value = context.cast(builder, value, kind, types.complex128 if _is_complex(kind) else types.float64)
    doubles = [builder.extract_value(value, part) for part in range(2)] if _is_complex(kind) else [value]
    empty, zeros = (ir.VectorType(each, count)(None) for each in (ir.DoubleType(), ir.IntType(32)))
    firsts = (builder.insert_element(empty, double, ir.IntType(32)(0)) for double in doubles)
    return [builder.shuffle_vector(first, empty, zeros) for first in firsts]


def _joined(context: Any, builder: Any, kind: Any, parts: _Parts) -> Any:
    value = context.get_value_type(kind)(None)
    for index, part in enumerate(parts):
        value = builder.insert_value(value, part, index)
    return value


def _sum(builder: Any, left: _Parts, right: _Parts) -> _Parts:
    return [*map(builder.fadd, left, right), *left[len(right) :], *right[len(left) :]]


def _negative(builder: Any, value: _Parts) -> _Parts:
    return [*map(builder.fneg, value)]


def _difference(builder: Any, left: _Parts, right: _Parts) -> _Parts:
    return _sum(builder, left, _negative(builder, right))


def _product(builder: Any, left: _Parts, right: _Parts) -> _Parts:
    terms = [builder.fmul(a, b) for a in left for b in right]
    return terms if len(terms) < 4 else [builder.fsub(terms[0], terms[3]), builder.fadd(terms[1], terms[2])]


def _ratio(builder: Any, top: _Parts, bottom: _Parts) -> _Parts:
    (divisor,) = bottom  # a complex one takes `quotient`
    return [builder.fdiv(part, divisor) for part in top]


def _modulus(builder: Any, value: _Parts) -> _Parts:
    (part,) = value  # a complex one takes `l1_modulus`
    kind = ir.FunctionType(part.type, [part.type])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fabs.v{part.type.count}f64")
    return [builder.call(function, [part])]


def _define(function: Any, typer: Callable[..., Any], *patterns: tuple[Any, ...]) -> Callable[..., Any]:
    """Decorate what emits the code of a function, for arguments of these classes."""

    def register(lowering: Callable[..., Any]) -> Callable[..., Any]:
        type_callable(function)(lambda context: typer)
        for pattern in patterns:
            lower_builtin(function, *pattern)(lowering)
        return _fingerprinted(lowering)

    return register


def _fingerprinted(lowering: Callable[..., Any]) -> Callable[..., Any]:
    """Code with lanes calls `lane_count`, and its cache must follow all that is defined here."""
    LOWERINGS.setdefault(lane_count, []).append(lowering)
    return lowering


def _define_arithmetic(
    function: Any, emit: Callable[..., _Parts], typer: Callable[..., Any], *patterns: tuple[Any, ...]
) -> None:
    @_define(function, typer, *patterns)
    def lowering(context: Any, builder: Any, call: Any, values: Any) -> Any:
        kind, given = call.return_type, zip(call.args, values, strict=True)
        operands = (_parts(context, builder, *each, kind.count) for each in given)
        return _joined(context, builder, kind, emit(builder, *operands))


_MIXED = (_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)
for _emit, *_functions in (
    (_sum, operator.add, operator.iadd),
    (_difference, operator.sub, operator.isub),
    (_product, operator.mul, operator.imul),
    (_ratio, operator.truediv, operator.itruediv),
):
    for _function in _functions:
        _define_arithmetic(_function, _emit, lambda left, right: _common(left, right), *_MIXED)
_define_arithmetic(operator.neg, _negative, lambda value: _common(value), (_Lanes,))
_define_arithmetic(abs, _modulus, lambda value: _common(value), (_Lanes,))
_define_arithmetic(
    complex,
    lambda _, real, imag: real + imag,
    lambda real, imag: _common(real, imag, types.complex128),
    *_MIXED,
)


def _define_part(name: str, index: int) -> None:
    @lower_getattr(_Lanes, name)
    @_fingerprinted
    def lowering(context: Any, builder: Any, kind: _Lanes, value: Any) -> Any:
        parts = _parts(context, builder, kind, value, kind.count)
        return _joined(context, builder, _Lanes(kind.count, False), parts[index : index + 1])


_define_part("real", 0)
_define_part("imag", 1)


@lower_builtin("lanes.conjugate", _Lanes)
@_fingerprinted
def _lower_conjugate(context: Any, builder: Any, call: Any, values: Any) -> Any:
    real, *imag = _parts(context, builder, call.return_type, values[0], 0)
    return _joined(context, builder, call.return_type, [real, *_negative(builder, imag)])


def _spread_type(number: Any, width: Any) -> Any:
    return number if len(width) == 1 else _Lanes(len(width), _is_complex(number))


@_define(spread, _spread_type, (types.Number, types.BaseTuple))
def _lower_spread(context: Any, builder: Any, call: Any, values: Any) -> Any:
    if not isinstance(kind := call.return_type, _Lanes):
        return values[0]
    return _joined(context, builder, kind, _parts(context, builder, call.args[0], values[0], kind.count))


@_define(lane_count, lambda value: types.intp, (types.Any,))
def _lower_lane_count(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return context.get_constant(types.intp, getattr(call.args[0], "count", 1))


def _extracted(context: Any, builder: Any, kind: Any, value: Any, lane: Any) -> Any:
    if not isinstance(kind, _Lanes):
        return value
    doubles = [builder.extract_element(part, lane) for part in _parts(context, builder, kind, value, 0)]
    return _joined(context, builder, kind.scalar, doubles) if kind.is_complex else doubles[0]


def _inserted(context: Any, builder: Any, kind: Any, value: Any, lane: Any, number: Any) -> Any:
    if not isinstance(kind, _Lanes):
        return number
    doubles = [builder.extract_value(number, part) for part in range(2)] if kind.is_complex else [number]
    pairs = zip(_parts(context, builder, kind, value, 0), doubles, strict=True)
    return _joined(context, builder, kind, [builder.insert_element(*pair, lane) for pair in pairs])


@_define(lane_of, lambda value, lane: getattr(value, "scalar", value), (types.Any, types.Integer))
def _lower_lane_of(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return _extracted(context, builder, call.args[0], *values)


@_define(with_lane, lambda value, lane, number: value, (types.Any, types.Integer, types.Number))
def _lower_with_lane(context: Any, builder: Any, call: Any, values: Any) -> Any:
    kind = call.return_type
    number = context.cast(builder, values[2], call.args[2], getattr(kind, "scalar", kind))
    return _inserted(context, builder, kind, values[0], values[1], number)


@_define(cmath.exp, lambda value: _common(value), (_Lanes,))
def _lower_exp(context: Any, builder: Any, call: Any, values: Any) -> Any:
    kind, (value,) = call.return_type, values
    exp = context.get_function(cmath.exp, signature(kind.scalar, kind.scalar))
    for lane in map(ir.IntType(32), range(kind.count)):
        number = exp(builder, [_extracted(context, builder, kind, value, lane)])
        value = _inserted(context, builder, kind, value, lane, number)
    return value


def _zeros_type(number: Any, shape: Any) -> Any:
    return types.Array(number, len(shape), "C") if isinstance(number, _Lanes) else None


@_define(zeros_like, _zeros_type, (_Lanes, types.BaseTuple))
def _lower_zeros(context: Any, builder: Any, call: Any, values: Any) -> Any:
    lengths = zip(cgutils.unpack_tuple(builder, values[1]), call.args[1], strict=True)
    shape = [context.cast(builder, *length, types.intp) for length in lengths]
    kind = call.return_type
    entry = context.get_data_type(kind.dtype)
    size = context.get_constant(types.intp, context.get_abi_sizeof(entry))
    *strides, total = accumulate(reversed(shape), builder.mul, initial=size)
    memory = context.nrt.meminfo_alloc_aligned(builder, total, _CACHE_LINE)
    data, array = context.nrt.meminfo_data(builder, memory), context.make_array(kind)(context, builder)
    cgutils.memset(builder, data, total, 0)
    layout = {"shape": shape, "strides": strides[::-1], "itemsize": size}
    context.populate_array(array, data=builder.bitcast(data, entry.as_pointer()), meminfo=memory, **layout)
    return array._getvalue()
