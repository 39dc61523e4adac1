"""Eight reals that the voxel kernels compute with as if they were one number.

This is `kernels.lanes` for arrays of either precision: a pack has the precision of the array that it was loaded from.
Offsets count reals from the start of a C-contiguous array of any shape, and nothing checks bounds.
"""

import operator
from collections.abc import Callable
from types import MappingProxyType
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing import templates
from numba.extending import intrinsic, lower_builtin, models, register_model
from numpy.typing import NDArray

Reals = NDArray[np.floating[Any]]
PACK = 8


class _Pack(types.Type):
    def __init__(self, real: Any) -> None:
        self.real = real
        super().__init__(f"Pack({real})")


@register_model(_Pack)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, pack: Any) -> None:
        super().__init__(manager, pack, ir.VectorType(manager.lookup(pack.real).get_value_type(), PACK))


def _shuffled(builder: Any, one: Any, other: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(one, other, ir.VectorType(ir.IntType(32), PACK)(lanes))


def _operator(function: Callable[..., Any], instruction: str) -> None:
    """A pack on the left, and a pack or a number on the right."""

    @templates.infer_global(function)
    class Typing(templates.AbstractTemplate):
        metadata = MappingProxyType({"target": "cpu"})  # See `lanes`.

        def generic(self, kinds: tuple[Any, ...], _: Any) -> Any:
            pack = kinds[0]
            return pack(pack, pack if kinds[1] == pack else pack.real) if isinstance(pack, _Pack) else None

    def lower(_: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        left, right = arguments
        if right.type != left.type:
            first = builder.insert_element(left.type(ir.Undefined), right, ir.IntType(32)(0))
            right = _shuffled(builder, first, first, [0] * PACK)
        return getattr(builder, instruction)(left, right, flags=("contract",))

    for kind in (_Pack, types.Float):
        lower_builtin(function, _Pack, kind)(lower)


for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    _operator(getattr(operator, _name), _instruction)


def _pointer(context: Any, builder: Any, kind: Any, array: Any, offset: Any) -> Any:
    if kind.layout != "C":
        raise TypeError("Packs need a C-contiguous array.")
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), context.get_value_type(_Pack(kind.dtype)).as_pointer())


@intrinsic
def load(_: Any, array: Any, offset: Any) -> Any:
    """Read a pack."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.load(_pointer(context, builder, array, *arguments), align=4)

    return _Pack(array.dtype)(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, offset: Any, pack: Any) -> Any:
    """Write a pack."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _pointer(context, builder, array, *arguments[:2]), align=4)
        return context.get_dummy_value()

    return types.none(array, types.intp, _Pack(array.dtype)), emit


@intrinsic
def summed(_: Any, pack: Any) -> Any:
    """The sum of the eight reals."""

    def emit(_context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        (total,) = arguments
        for bit in (4, 2, 1):
            total = builder.fadd(total, _shuffled(builder, total, total, [lane ^ bit for lane in range(PACK)]))
        return builder.extract_element(total, cgutils.int32_t(0))

    return pack.real(pack), emit


@intrinsic
def prefetch(_: Any, array: Any, offset: Any) -> Any:
    """Start to bring this place into the second-level cache. A place outside the array does no harm."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        place = builder.bitcast(_pointer(context, builder, array, *arguments), cgutils.voidptr_t)
        read, locality, data = map(cgutils.int32_t, (0, 2, 1))
        kind = ir.FunctionType(ir.VoidType(), [place.type, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [place, read, locality, data])
        return context.get_dummy_value()

    return types.none(array, types.intp), emit


@intrinsic
def transpose_tile(_: Any, source: Any, start: Any, step: Any, target: Any, to: Any, to_step: Any) -> Any:
    """Copy eight packs that lie a step apart, so that their rows become columns."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        def pointers(kind: Any, array: Any, first: Any, apart: Any) -> list[Any]:
            offsets = (builder.add(first, builder.mul(apart, apart.type(row))) for row in range(PACK))
            return [_pointer(context, builder, kind, array, offset) for offset in offsets]

        rows = [builder.load(pointer, align=4) for pointer in pointers(source, *arguments[:3])]
        for bit in (4, 2, 1):  # Each round exchanges one bit of the row's index with that bit of the lane's.
            lanes = [lane - bit + PACK if lane & bit else lane for lane in range(PACK)]
            rows = [
                _shuffled(builder, rows[row & ~bit], rows[row | bit], [lane + (row & bit) for lane in lanes])
                for row in range(PACK)
            ]
        for row, pointer in zip(rows, pointers(target, *arguments[3:]), strict=True):
            builder.store(row, pointer, align=4)
        return context.get_dummy_value()

    return types.none(source, types.intp, types.intp, target, types.intp, types.intp), emit
