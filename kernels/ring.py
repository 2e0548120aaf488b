"""Acquire and release on a ring's indices, which Python alone cannot express."""

from typing import Any

from numba import types
from numba.extending import intrinsic

from .arrays import Int64s
from .compiler import kernel

_ALIGNMENT_BYTES = 8


@kernel
def load_acquire(index: Int64s) -> int:
    """Read `index[0]`. All that was written before its release is then visible."""
    return int(_load(index))


@kernel
def store_release(index: Int64s, value: int) -> None:
    """Write `index[0]`, after all earlier reads and writes."""
    _store(index, value)


def _type_load(_: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.load_atomic(pointer, "acquire", _ALIGNMENT_BYTES)

    return types.int64(index), generate


def _type_store(_: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        builder.store_atomic(arguments[1], pointer, "release", _ALIGNMENT_BYTES)
        return context.get_dummy_value()

    return types.void(index, types.int64), generate


_load = intrinsic(_type_load)
_store = intrinsic(_type_store)
