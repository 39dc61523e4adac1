"""A vector of complex numbers, held as two `Lanes`, so that the kernels' formulas also compile for lossy materials.

It mixes with real vectors and with numbers in sums, products and quotients, and `lanes.sqrt` takes it. It has no order.
"""

import operator
from collections.abc import Callable
from types import MappingProxyType
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.typing import templates
from numba.extending import intrinsic, lower_builtin, models, register_model

from mudrock.kernels.lanes import Doubles, llvm_call, spread_over

Pair = tuple[Any, Any]
"""The real and the imaginary vector, as LLVM values. The second is None in a real operand."""
_FUSED = ("contract",)


class _Complex(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"ComplexLanes{width}")

    @staticmethod
    def root(builder: Any, value: Any) -> Any:
        """The principal square root. It loses digits only beside the negative real axis, where no modulus lies."""
        real, imaginary = parts = _unpacked(builder, value)
        half = real.type(0.5)
        size = llvm_call(builder, "sqrt", real.type, _squared(builder, parts))
        first = llvm_call(builder, "sqrt", real.type, builder.fmul(half, builder.fadd(size, real)))
        return _packed(builder, (first, builder.fdiv(builder.fmul(half, imaginary), first)))


@register_model(_Complex)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Any) -> None:
        super().__init__(manager, vector, ir.ArrayType(ir.VectorType(ir.DoubleType(), vector.width), 2))


def _packed(builder: Any, parts: Pair) -> Any:
    empty = ir.ArrayType(parts[0].type, 2)(ir.Undefined)
    return builder.insert_value(builder.insert_value(empty, parts[0], 0), parts[1], 1)


def _unpacked(builder: Any, value: Any) -> Pair:
    return builder.extract_value(value, 0), builder.extract_value(value, 1)


def _squared(builder: Any, parts: Pair) -> Any:
    return builder.fadd(*(builder.fmul(part, part, flags=_FUSED) for part in parts), flags=_FUSED)


def _add(builder: Any, left: Pair, right: Pair) -> Pair:
    if left[1] is None or right[1] is None:
        return builder.fadd(left[0], right[0], flags=_FUSED), left[1] or right[1]
    return builder.fadd(left[0], right[0], flags=_FUSED), builder.fadd(left[1], right[1], flags=_FUSED)


def _sub(builder: Any, left: Pair, right: Pair) -> Pair:
    return _add(builder, left, (builder.fneg(right[0]), right[1] and builder.fneg(right[1])))


def _mul(builder: Any, left: Pair, right: Pair) -> Pair:
    (a, b), (c, d) = (right, left) if left[1] is None else (left, right)
    ac, bc = (builder.fmul(part, c, flags=_FUSED) for part in (a, b))
    if d is None:
        return ac, bc
    ad, bd = (builder.fmul(part, d, flags=_FUSED) for part in (a, b))
    return builder.fsub(ac, bd, flags=_FUSED), builder.fadd(bc, ad, flags=_FUSED)


def _truediv(builder: Any, left: Pair, right: Pair) -> Pair:
    real, imaginary = right
    if imaginary is None:
        return _mul(builder, left, (builder.fdiv(real.type(1.0), real), None))
    scale = builder.fdiv(real.type(1.0), _squared(builder, right))
    return _mul(builder, left, _mul(builder, (real, builder.fneg(imaginary)), (scale, None)))


def _operator(function: Callable[..., Any], emit: Callable[[Any, Pair, Pair], Pair]) -> None:
    @templates.infer_global(function)
    class Typing(templates.AbstractTemplate):
        metadata = MappingProxyType({"target": "cpu"})  # See `lanes`.

        def generic(self, kinds: tuple[Any, ...], _: Any) -> Any:
            found = [kind for kind in kinds if isinstance(kind, _Complex)]
            return found[0](*kinds) if found else None

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        width = signature.return_type.width
        left, right = (
            _unpacked(builder, value)
            if isinstance(kind, _Complex)
            else (spread_over(context, builder, value, kind, width), None)
            for value, kind in zip(arguments, signature.args, strict=True)
        )
        return _packed(builder, emit(builder, left, right))

    lower_builtin(function, _Complex, _Complex)(lower)
    for other in (Doubles, types.Number):
        lower_builtin(function, _Complex, other)(lower)
        lower_builtin(function, other, _Complex)(lower)


for _name, _emit in (("add", _add), ("sub", _sub), ("mul", _mul), ("truediv", _truediv)):
    for _prefix in ("", "i"):
        _operator(getattr(operator, _prefix + _name), _emit)


@intrinsic
def paired(_: Any, real: Any, imaginary: Any) -> Any:
    """The complex vector with these parts."""
    return _Complex(real.width)(real, imaginary), lambda _c, builder, _s, args: _packed(builder, args)


@intrinsic
def parts(_: Any, value: Any) -> Any:
    """The real and the imaginary part."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_tuple(builder, signature.return_type, _unpacked(builder, arguments[0]))

    return types.UniTuple(Doubles(value.width), 2)(value), emit


@intrinsic
def squared_size(_: Any, value: Any) -> Any:
    """The squared absolute value of each lane."""
    return Doubles(value.width)(value), lambda _c, builder, _s, args: _squared(builder, _unpacked(builder, args[0]))
