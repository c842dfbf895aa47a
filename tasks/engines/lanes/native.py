"""The machine code of `lanes`: importing this module teaches numba each of its functions.

A figure is an LLVM vector of `WIDTH` doubles, which LLVM fits to any processor's registers. A
table's rows are a pointer to such vectors. No operation is reordered, but a product and the sum
that takes it are one instruction where the processor has it.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numba.core.cgutils
import numba.core.typing.templates
import numba.extending

from tasks.engines import lanes

# These parts of numba have few annotations. `ir` builds LLVM's code.
_numba: Any = numba
ir, types, templates = _numba.core.cgutils.ir, _numba.types, _numba.core.typing.templates
extending = _numba.extending

_VECTOR = ir.VectorType(ir.DoubleType(), lanes.WIDTH)
_INDEX = ir.IntType(32)
_TILES = types.Array(types.float64, 3, "C")
# The exponential is Taylor's series on an eighth of the exponent, squared three times.
_TERMS, _SQUARINGS = 11, 3
_FUSED = ("contract",)
Emit = Callable[..., Any]


def _new_type(name: str, machine_type: Any) -> Any:
    """A numba type whose values are of this LLVM type."""
    kind = type(name, (types.Type,), {"__module__": __name__})
    # numba's cache pickles types, and finds their classes by name.
    globals()[name] = kind
    extending.register_model(kind)(
        lambda manager, own: extending.models.PrimitiveModel(manager, own, machine_type)
    )
    return kind(name)


_LANES, _ROWS = _new_type("LanesType", _VECTOR), _new_type("RowsType", _VECTOR.as_pointer())


def _teach(function: object, result: Any, *arguments: Any) -> Callable[[Emit], Emit]:
    """Declare the decorated function to emit the code of `function`, for these types.

    It is given an IR builder and the arguments' values.
    """

    def declare(emit: Emit) -> Emit:
        template = {"key": function, "cases": [result(*arguments)]}
        kind = type("Template", (templates.ConcreteTemplate,), template)
        templates.infer_global(function)(kind)

        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(signature.args, values, strict=True)
            unpacked = [
                context.make_array(of)(context, builder, value) if of == _TILES else value
                for of, value in pairs
            ]
            value = emit(builder, *unpacked)
            return context.get_dummy_value() if result == types.none else value

        extending.lower_builtin(function, *arguments)(lower)
        return emit

    return declare


def _constant(value: float) -> Any:
    return ir.Constant(_VECTOR, [value] * lanes.WIDTH)


def _pick(builder: Any, vector: Any, places: Any) -> Any:
    """A vector of the numbers at these places of another."""
    mask = ir.Constant(ir.VectorType(_INDEX, len(places)), list(places))
    return builder.shuffle_vector(vector, vector, mask)


@_teach(lanes.same, _LANES, types.float64)
def _same(builder: Any, value: Any) -> Any:
    return _pick(builder, builder.insert_element(_constant(0), value, _INDEX(0)), [0] * lanes.WIDTH)


def _teach_operator(function: object, instruction: str) -> None:
    """Teach an operator for two figures, and for a figure followed by a number."""

    def emit(builder: Any, left: Any, right: Any) -> Any:
        vector = right if right.type == _VECTOR else _same(builder, right)
        return getattr(builder, instruction)(left, vector, flags=_FUSED)

    for other in (_LANES, types.float64):
        _teach(function, _LANES, _LANES, other)(emit)


_teach_operator(operator.add, "fadd")
_teach_operator(operator.iadd, "fadd")
_teach_operator(operator.sub, "fsub")
_teach_operator(operator.mul, "fmul")


@_teach(lanes.rows, _ROWS, _TILES, types.intp, types.intp)
def _rows(builder: Any, tiles: Any, tile: Any, first: Any) -> Any:
    # Figures that do not fit in the registers go to the stack, and are slow there unless aligned.
    builder.function.attributes.alignstack = 64
    row = builder.add(builder.mul(tile, builder.extract_value(tiles.shape, 1)), first)
    return builder.gep(builder.bitcast(tiles.data, _VECTOR.as_pointer()), [row])


@_teach(operator.getitem, _LANES, _ROWS, types.intp)
def _read(builder: Any, rows: Any, row: Any) -> Any:
    return builder.load(builder.gep(rows, [row]), align=8)


@_teach(operator.setitem, types.none, _ROWS, types.intp, _LANES)
def _write(builder: Any, rows: Any, row: Any, figure: Any) -> None:
    builder.store(figure, builder.gep(rows, [row]), align=8)


@_teach(lanes.larger, _LANES, _LANES, _LANES)
def _larger(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", first, second), first, second)


@_teach(lanes.smaller, _LANES, _LANES, _LANES)
def _smaller(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", first, second), first, second)


@_teach(lanes.exceeds, types.boolean, _LANES, _LANES)
def _exceeds(builder: Any, first: Any, second: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(">", first, second), ir.IntType(lanes.WIDTH))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


@_teach(lanes.exp, _LANES, _LANES)
def _exp(builder: Any, exponent: Any) -> Any:
    small, power = builder.fmul(exponent, _constant(0.5**_SQUARINGS)), _constant(0)
    for term in reversed(range(_TERMS)):
        product = builder.fmul(power, small, flags=_FUSED)
        power = builder.fadd(product, _constant(1 / math.factorial(term)), flags=_FUSED)
    for _ in range(_SQUARINGS):
        power = builder.fmul(power, power)
    return power


@_teach(lanes.total, types.float64, _LANES)
def _total(builder: Any, figure: Any) -> Any:
    while (half := figure.type.count // 2) > 0:
        halves = (_pick(builder, figure, range(start, start + half)) for start in (0, half))
        figure = builder.fadd(*halves)
    return builder.extract_element(figure, _INDEX(0))
