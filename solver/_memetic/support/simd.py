"""Sixteen 32-bit floats that a kernel works on at once, with `+`, `-`, `*`, `/` and the functions here.

numba vectorises only long loops over arrays. These are LLVM's own vectors, which it maps to whatever the processor has.
Wherever an operation takes two, one may be a plain number, which then stands in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from solver._compile import inlined

LANES = 16
# A tag is a small number kept in a value's lowest bits, so that the least of many values still says whose it is.
TAGS = 256

Lanes: TypeAlias = Any
Code: TypeAlias = Any

_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_BITS = ir.VectorType(ir.IntType(32), LANES)


class LanesType(types.Type):  # type: ignore[misc]
    pass


_TYPE = LanesType("Lanes")
register_model(LanesType)(lambda manager, of: models.PrimitiveModel(manager, of, _FLOATS))


def _repeated(builder: Code, value: Code) -> Code:
    first = builder.insert_element(ir.VectorType(value.type, LANES)(ir.Undefined), value, _BITS.element(0))
    return builder.shuffle_vector(first, first, _BITS(0))


def _call(builder: Code, name: str, argument: Code, returns: Code) -> Code:
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(returns, [argument.type]), name)
    return builder.call(function, [argument])


def _binary(emit: Callable[[Code, Code, Code], Code]) -> Callable[[Lanes, Lanes], Lanes]:
    def generate(context: Code, builder: Code, signature: Code, values: Code) -> Code:
        left, right = (
            value if of == _TYPE else _repeated(builder, context.cast(builder, value, of, types.float32))
            for value, of in zip(values, signature.args, strict=True)
        )
        return emit(builder, left, right)

    def operation(_: Code, left: Code, right: Code) -> Code:
        return _TYPE(left, right), generate

    return intrinsic(operation)  # type: ignore[no-any-return]


def _unary(name: str) -> Callable[[Lanes], Lanes]:
    def generate(_: Code, builder: Code, __: Code, values: Code) -> Code:
        return _call(builder, f"{name}.v{LANES}f32", values[0], _FLOATS)

    def operation(_: Code, values: Code) -> Code:
        return _TYPE(values), generate

    return intrinsic(operation)  # type: ignore[no-any-return]


def _define_operator(symbol: Code, emit: Callable[[Code, Code, Code], Code]) -> None:
    operation = _binary(emit)
    overload(symbol, strict=False, jit_options={"forceinline": True})(
        lambda left, right: (lambda left, right: operation(left, right)) if _TYPE in (left, right) else None
    )


_define_operator(operator.add, ir.IRBuilder.fadd)
_define_operator(operator.sub, ir.IRBuilder.fsub)
_define_operator(operator.mul, ir.IRBuilder.fmul)
_define_operator(operator.truediv, ir.IRBuilder.fdiv)
root = _unary("llvm.sqrt")
floor = _unary("llvm.floor")
# Where either is not a number, these two give the second.
lesser = _binary(lambda builder, left, right: builder.select(builder.fcmp_ordered("<", left, right), left, right))
greater = _binary(lambda builder, left, right: builder.select(builder.fcmp_ordered(">", left, right), left, right))


@inlined
def filled(value: float) -> Lanes:
    return lesser(value, value)


def _address(context: Code, builder: Code, of: Code, row: Code) -> Code:
    return builder.bitcast(context.make_array(of)(context, builder, row).data, _FLOATS.as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def load(_: Code, row: Code) -> Code:
    def generate(context: Code, builder: Code, __: Code, values: Code) -> Code:
        return builder.load(_address(context, builder, row, values[0]), align=4)

    return _TYPE(row), generate


@intrinsic  # type: ignore[untyped-decorator]
def store(_: Code, row: Code, lanes: Code) -> Code:
    def generate(context: Code, builder: Code, __: Code, values: Code) -> None:
        builder.store(values[1], _address(context, builder, row, values[0]), align=4)

    return types.none(row, lanes), generate


@intrinsic  # type: ignore[untyped-decorator]
def picked(_: Code, row: Code, indices: Code) -> Code:
    """`row[indices[:LANES]]`."""

    def generate(context: Code, builder: Code, __: Code, values: Code) -> Code:
        source = context.make_array(row)(context, builder, values[0])
        index_data = context.make_array(indices)(context, builder, values[1]).data
        lanes = _FLOATS(ir.Undefined)
        for number in map(_BITS.element, range(LANES)):
            index = builder.zext(builder.load(builder.gep(index_data, [number])), cgutils.intp_t)
            value = builder.load(cgutils.get_item_pointer(context, builder, row, source, [index]))
            lanes = builder.insert_element(lanes, value, number)
        return lanes

    return _TYPE(row, indices), generate


@intrinsic  # type: ignore[untyped-decorator]
def lane(_: Code, lanes: Code, index: Code) -> Code:
    return types.float32(lanes, index), lambda _, builder, __, values: builder.extract_element(*values)


@intrinsic  # type: ignore[untyped-decorator]
def any_below(_: Code, lanes: Code, limit: Code) -> Code:
    def generate(_: Code, builder: Code, __: Code, values: Code) -> Code:
        below = builder.bitcast(builder.fcmp_ordered("<", values[0], _repeated(builder, values[1])), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", below, below.type(0))

    return types.boolean(lanes, types.float32), generate


@intrinsic  # type: ignore[untyped-decorator]
def highest_among(_: Code, lanes: Code, chosen: Code) -> Code:
    """The index of the highest value, among the lanes whose bits are set in `chosen`. No value may be negative."""

    def generate(_: Code, builder: Code, __: Code, values: Code) -> Code:
        numbered = builder.and_(builder.bitcast(values[0], _BITS), _BITS(2**31 - LANES))
        numbered = builder.or_(numbered, _BITS(list(range(LANES))))
        mask = builder.bitcast(values[1], ir.VectorType(ir.IntType(1), LANES))
        highest = _call(
            builder, f"llvm.vector.reduce.smax.v{LANES}i32", builder.select(mask, numbered, _BITS(-1)), _BITS.element
        )
        return builder.and_(highest, _BITS.element(LANES - 1))

    return types.uint32(lanes, types.uint16), generate


@intrinsic  # type: ignore[untyped-decorator]
def tagged(_: Code, lanes: Code, tag: Code) -> Code:
    """The values, good to four digits, with a tag in each. An infinite one ceases to be a number."""

    def generate(_: Code, builder: Code, __: Code, values: Code) -> Code:
        cleared = builder.and_(builder.bitcast(values[0], _BITS), _BITS(-TAGS))
        return builder.bitcast(builder.or_(cleared, _repeated(builder, values[1])), _FLOATS)

    return _TYPE(lanes, types.uint32), generate


@inlined
def tag_of(value: float) -> int:
    return np.uint32(np.float32(value).view(np.uint32) % TAGS)  # type: ignore[return-value]
