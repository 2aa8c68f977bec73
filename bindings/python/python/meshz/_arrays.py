"""Turns what a caller passes into arrays that a mesh can hold."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InvalidError

Array: TypeAlias = NDArray[Any]

NO_ROW = 2**32 - 1


def as_array(given: ArrayLike, what: str) -> Array:
    """Return `given` as an array, without a copy if it is one."""
    try:
        return np.asarray(given)
    except ValueError as error:
        raise InvalidError(f"{what} must have rows of one length") from error


def as_values(given: ArrayLike, what: str) -> Array:
    """Return numbers of one of the ten types that a mesh has, or strings."""
    array = as_array(given, what)
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind in "UT" or (kind == "O" and all(isinstance(item, str) for item in array.flat)):
        return array.astype(object, copy=False)
    if kind == "b":
        return array.astype(np.uint8)
    if kind not in "iuf":
        raise InvalidError(f"{what} cannot be of the type {array.dtype}")
    return array.astype(f"={kind}{min(max(size, 4), 8) if kind == 'f' else size}", copy=False)


def as_points(given: ArrayLike) -> Array:
    """Return rows of three floats. Integers become floats that are wide enough for them."""
    array = as_values(given, "vertices")
    if array.size == 0:
        return np.empty((0, 3), array.dtype if array.dtype.kind == "f" else np.float32)
    if array.dtype.kind == "O" or array.ndim != 2 or array.shape[1] != 3:
        raise InvalidError(f"vertices must be numbers of the shape (n, 3), not {array.dtype} of {array.shape}")
    return array.astype(np.result_type(array.dtype, np.float32), copy=False)


def as_indices(given: ArrayLike, what: str, *, lowest: int = 0) -> Array:
    """Return whole numbers as `uint32`, in which -1 becomes `NO_ROW`."""
    array = as_array(given, what)
    if array.size > 0 and array.dtype != np.uint32:
        if array.dtype.kind not in "iuf" or (array.dtype.kind == "f" and not (np.floor(array) == array).all()):
            raise InvalidError(f"{what} must be whole numbers")
        for extreme in (array.min().item(), array.max().item()):
            if not lowest <= extreme <= NO_ROW:
                raise InvalidError(f"{what} cannot hold the index {extreme}")
        if array.dtype.kind == "f":
            array = array.astype(np.int64)
    return array.astype(np.uint32, copy=False)


def flat(array: Array) -> Array:
    """Return the values one after the other in memory, as the native half reads them."""
    return np.require(array.reshape(-1), requirements=["C", "A"])
