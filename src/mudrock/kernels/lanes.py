"""A vector of doubles that kernels compute with as if it were one number.

Numba's loop vectoriser gives up on adaptive steps and on scratch arrays that might overlap. Arithmetic on `Lanes`
is emitted as LLVM vector instructions instead, so it is vectorised by construction, at whatever width the processor
has. Numbers mix freely with vectors; comparisons give masks for `where` and `some`. Everything here exists only
inside kernels, and loads and stores check no bounds.
"""

import operator
from collections.abc import Callable
from types import MappingProxyType
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, codegen, config
from numba.core.typing import templates
from numba.extending import intrinsic, lower_builtin, models, register_model

Lanes = Any
"""For annotations."""

_FEATURES = codegen.get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
WIDEST = 16
"""Tables of samples are padded to a multiple of this."""
WIDTH = WIDEST if "+avx512f" in _FEATURES else WIDEST // 2
"""Samples stepped together: two AVX-512 or AVX2 registers, so that one computes while the other waits on a division."""
ROW = 8
"""The width of a narrow vector: a padded row of a 6×6 matrix."""


class _Vector(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"{type(self).__name__}{width}")


class Doubles(_Vector):
    """Numba's type for `Lanes`."""

    element = ir.DoubleType()


class _Mask(_Vector):
    element = ir.IntType(1)


@register_model(Doubles)
@register_model(_Mask)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Any) -> None:
        super().__init__(manager, vector, ir.VectorType(vector.element, vector.width))


def spread_over(context: Any, builder: Any, value: Any, kind: Any, width: int) -> Any:
    """A number, or a narrower vector, repeated to this width."""
    if isinstance(kind, _Vector):
        lanes = ir.VectorType(ir.IntType(32), width)([lane % kind.width for lane in range(width)])
        return value if kind.width == width else builder.shuffle_vector(value, value, lanes)
    empty = ir.VectorType(ir.DoubleType(), width)(ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, kind, types.float64), ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), width)(None))


def _operator(function: Callable[..., Any], emit: Callable[..., Any], operands: type, result: type) -> None:
    @templates.infer_global(function)
    class Typing(templates.AbstractTemplate):
        # Numba tries a processor's own rules first. Failing all the generic ones would add a fifth to compiling.
        metadata = MappingProxyType({"target": "cpu"})

        def generic(self, kinds: tuple[Any, ...], _: Any) -> Any:
            vectors = [kind for kind in kinds if not isinstance(kind, types.Number)]
            if vectors and all(isinstance(kind, operands) and kind == vectors[0] for kind in vectors):
                return result(vectors[0].width)(*kinds)
            return None

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        width = signature.return_type.width
        pairs = zip(arguments, signature.args, strict=True)
        return emit(builder, *(spread_over(context, builder, value, kind, width) for value, kind in pairs))

    for kinds in ((operands, operands), (operands, types.Number), (types.Number, operands)):
        lower_builtin(function, *kinds)(lower)


def _instruction(name: str, *first: str, **options: Any) -> Callable[..., Any]:
    return lambda builder, left, right: getattr(builder, name)(*first, left, right, **options)


for _name, _emit in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    for _prefix in ("", "i"):
        _operator(getattr(operator, _prefix + _name), _instruction(_emit, flags=("contract",)), Doubles, Doubles)
for _name, _emit in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">=")):
    _operator(getattr(operator, _name), _instruction("fcmp_ordered", _emit), Doubles, _Mask)
_operator(operator.ne, _instruction("fcmp_unordered", "!="), Doubles, _Mask)
for _name in ("and_", "or_"):
    _operator(getattr(operator, _name), _instruction(_name), _Mask, _Mask)


def llvm_call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    """Call one of LLVM's own functions of vectors."""
    vector = arguments[-1].type
    suffix = f"v{vector.count}{'f64' if vector.element == ir.DoubleType() else 'i1'}"
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.{suffix}")
    return builder.call(function, arguments, fastmath=("reassoc",) if name.endswith("fadd") else ())


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any, width: int) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    offset = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [offset]), ir.VectorType(ir.DoubleType(), width).as_pointer())


def _rows(context: Any, builder: Any, signature: Any, arguments: Any, width: int, count: int) -> list[Any]:
    first = builder.bitcast(_pointer(context, builder, signature, arguments, width), ir.DoubleType().as_pointer())
    step = context.cast(builder, arguments[2], signature.args[2], types.intp)
    kind = ir.VectorType(ir.DoubleType(), width).as_pointer()
    return [builder.bitcast(builder.gep(first, [builder.mul(step, step.type(row))]), kind) for row in range(count)]


def _is_buffer(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float64 and array.layout == "C"


def vectors(width: int) -> tuple[Any, Any]:
    """`load` and `fill` for vectors of this width.

    `load(array, offset)` reads from a C-contiguous array of any shape. `fill(value)` repeats a number, or a narrower
    vector.
    """

    def load(_: Any, array: Any, offset: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(_pointer(context, builder, signature, arguments, width), align=8)

        return (Doubles(width)(array, offset), emit) if _is_buffer(array) else None

    def fill(_: Any, value: Any) -> Any:
        return Doubles(width)(value), lambda context, build, _, args: spread_over(context, build, args[0], value, width)

    return intrinsic(load), intrinsic(fill)


def rows_loader(width: int, count: int) -> Any:
    """`load_rows(array, offset, step)`: a tuple of vectors that lie a step apart. It compiles quicker than they do."""

    def load_rows(_: Any, array: Any, offset: Any, step: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            rows = [builder.load(row, align=8) for row in _rows(context, builder, signature, arguments, width, count)]
            return context.make_tuple(builder, signature.return_type, rows)

        return (types.UniTuple(Doubles(width), count)(array, offset, step), emit) if _is_buffer(array) else None

    return intrinsic(load_rows)


load, fill = vectors(WIDTH)
load_row, fill_row = vectors(ROW)


@intrinsic
def store(_: Any, array: Any, offset: Any, value: Any) -> Any:
    """Write a vector into a C-contiguous array."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _pointer(context, builder, signature, arguments, value.width), align=8)
        return context.get_dummy_value()

    return (types.none(array, offset, value), emit) if _is_buffer(array) and isinstance(value, Doubles) else None


@intrinsic
def store_rows(_: Any, array: Any, offset: Any, step: Any, values: Any) -> Any:
    """Write a tuple of vectors a step apart."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        for index, row in enumerate(_rows(context, builder, signature, arguments, values.dtype.width, len(values))):
            builder.store(builder.extract_value(arguments[3], index), row, align=8)
        return context.get_dummy_value()

    return (types.none(array, offset, step, values), emit) if _is_buffer(array) else None


@intrinsic
def where(_: Any, mask: Any, yes: Any, no: Any) -> Any:
    """Choose lane by lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        options = (spread_over(context, builder, arguments[i], signature.args[i], mask.width) for i in (1, 2))
        return builder.select(arguments[0], *options)

    return Doubles(mask.width)(mask, yes, no), emit


@intrinsic
def sqrt(_: Any, value: Any) -> Any:
    """The square root of each lane, real or complex."""
    if not isinstance(value, Doubles):
        return value(value), lambda _c, builder, _s, args: value.root(builder, args[0])
    return value(value), lambda _c, builder, _s, args: llvm_call(builder, "sqrt", args[0].type, args[0])


@intrinsic
def magnitude(_: Any, value: Any) -> Any:
    """The absolute value of each lane."""
    return value(value), lambda _c, builder, _s, args: llvm_call(builder, "fabs", args[0].type, args[0])


@intrinsic
def some(_: Any, mask: Any) -> Any:
    """Whether any lane is set."""
    return types.boolean(mask), lambda _c, builder, _s, args: llvm_call(
        builder, "vector.reduce.or", ir.IntType(1), args[0]
    )


@intrinsic
def total(_: Any, value: Any) -> Any:
    """The sum of the lanes."""
    double = ir.DoubleType()
    return types.float64(value), lambda _c, build, _s, args: llvm_call(
        build, "vector.reduce.fadd", double, double(0), args[0]
    )
