"""The dynamic programme's innermost loop, as one vector instruction.

Its rows are often shorter than the loops that LLVM will vectorise by itself.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ..kernel.jit import Array, inline

LANES = 8


def _lower_lanes(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    table, target, source, cost, first, stop = arguments
    data = context.make_array(signature.args[0])(context, builder, table).data
    index = ir.IntType(32)
    indexes = ir.VectorType(index, LANES)

    def everywhere(scalar: Any) -> Any:
        empty = ir.Constant(ir.VectorType(scalar.type, LANES), None)
        one = builder.insert_element(empty, scalar, index(0))
        return builder.shuffle_vector(one, one, ir.Constant(indexes, None))

    def address(offset: Any) -> Any:
        lanes = ir.VectorType(cost.type, LANES)
        return builder.bitcast(builder.gep(data, [offset]), lanes.as_pointer())

    lane = ir.Constant(indexes, list(range(LANES)))
    old = builder.load(address(target), align=4)
    new = builder.fadd(builder.load(address(source), align=4), everywhere(cost))
    inside = builder.and_(
        builder.icmp_signed(">=", lane, everywhere(first)),
        builder.icmp_signed("<", lane, everywhere(stop)),
    )
    lower = builder.and_(inside, builder.fcmp_ordered("<", new, old))
    builder.store(builder.select(lower, new, old), address(target), align=4)


def _typed(_: Any, table: Any, target: Any, source: Any, cost: Any, first: Any, stop: Any) -> Any:
    arguments = (table, types.intp, types.intp, table.dtype, types.int32, types.int32)
    return types.void(*arguments), _lower_lanes


_lower = intrinsic(_typed)


@inline
def relax(table: Array, target: int, source: int, cost: float, first: int, stop: int) -> None:
    """table[target + i] = min(itself, table[source + i] + cost) for i from first to stop.

    It touches up to LANES entries beyond each end, which must lie in the table.
    """
    start = first & -LANES
    while start < stop:
        _lower(table, target + start, source + start, cost, first - start, stop - start)
        start += LANES
