"""Values to and from R's own objects. It runs in the worker, where rpy2 is."""

from typing import Any

import numpy as np

from ..values.value import CHARACTER, DOUBLE, INTEGER, LOGICAL
from ..values.value import Array, List, Opaque, Value, Vector, any_or_none

_NA_INTEGER = -(2**31)
_NA_REAL = 0x7FF8_0000_0000_07A2  # a NaN whose low word is 1954


class Converter:
    """`functions` is the environment of r_scripts/call.R, which wraps the values."""

    def __init__(self, rinterface: Any, functions: Any):
        self._r, self._functions = rinterface, functions

    def to_r(self, value: Value) -> Any:
        r = self._r
        if value is None:
            return r.NULL
        if isinstance(value, Opaque):
            return self._functions["parity_language"](value.kind, value.text)
        if isinstance(value, List):
            data = r.ListSexpVector([self.to_r(item) for item in value.items])
        else:
            data = self._vector_to_r(value)
        if not value.attributes:
            return data
        names = r.StrSexpVector(list(value.attributes))
        values = r.ListSexpVector([self.to_r(v) for v in value.attributes.values()])
        return self._functions["parity_unwrap"](data, names, values)

    def _vector_to_r(self, vector: Vector) -> Any:
        r = self._r
        if vector.type == CHARACTER:
            texts = vector.texts().tolist()
            return r.StrSexpVector([r.NA_Character if t is None else t for t in texts])
        if vector.type in (INTEGER, LOGICAL):
            whole = np.where(vector.is_missing, _NA_INTEGER, vector.data.astype(int))
            made = _filled(r.IntSexpVector, whole.astype(np.int32))
            return r.baseenv["as.logical"](made) if vector.type == LOGICAL else made
        floats = vector.data.astype(float)
        if vector.missing is not None:
            floats.view(np.uint64)[vector.missing] = _NA_REAL
        return _filled(r.FloatSexpVector, floats)

    def from_r(self, wrapped: Any) -> Value:
        """From what `parity_wrap` gives."""
        if wrapped.typeof == self._r.RTYPES.NILSXP:
            return None
        if wrapped.typeof != self._r.RTYPES.VECSXP:
            return self._vector_from_r(wrapped, {})
        if len(wrapped) == 2:
            return Opaque(wrapped[0][0], wrapped[1][0])
        data, names, values = wrapped
        attributes = dict(zip(names, map(self.from_r, values)))
        if data.typeof == self._r.RTYPES.VECSXP:
            return List(tuple(map(self.from_r, data)), attributes)
        return self._vector_from_r(data, attributes)

    def _vector_from_r(self, data: Any, attributes: dict[str, Value]) -> Vector:
        types = self._r.RTYPES
        if data.typeof == types.REALSXP:
            type, array = DOUBLE, _copied(data, np.float64)
            missing = np.isnan(array) & (
                array.view(np.uint64).astype(np.uint32) == 1954
            )
        elif data.typeof == types.STRSXP:
            items = list(data)
            missing = np.array([not isinstance(item, str) for item in items], bool)
            texts = ["" if gone else item for item, gone in zip(items, missing)]
            type, array = CHARACTER, np.array(texts, object)
        else:
            whole = _copied(data, np.int32)
            missing = whole == _NA_INTEGER
            type, array = INTEGER, np.where(missing, 0, whole).astype(np.int64)
            if data.typeof == types.LGLSXP:
                type, array = LOGICAL, array.astype(bool)
        is_scalar = len(array) == 1 and not attributes.keys() & {"dim", "names", "tsp"}
        return Vector(type, array, any_or_none(missing), attributes, is_scalar)


def _filled(kind: Any, array: Array) -> Any:
    return kind.from_memoryview(array.data) if len(array) else kind([])


def _copied(data: Any, dtype: Any) -> Array:
    return np.array(data.memoryview(), dtype) if len(data) else np.empty(0, dtype)
