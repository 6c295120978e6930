"""Named tuples that kernels take by reference.

numba would pass a tuple as all its fields, and an array as seven. The tuples here hold up to a
hundred arrays, and taking them apart at every call makes the compiled code slow to build: the first
command then takes a third longer (`make bench BENCH=tricks`).
"""

import hashlib
from typing import Any, TypeVar

from numba import types
from numba.core import cgutils, imputils
from numba.core.typing import templates
from numba.extending import (
    NativeValue,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Tuple = TypeVar("Tuple", bound=type)


def struct(cls: Tuple) -> Tuple:
    """Mark a NamedTuple that Python makes and kernels read. They cannot make or return one."""

    def type_of(value: Any, context: Any) -> Any:
        fields = [typeof_impl(field, context) for field in value]
        inline = [each.fields if isinstance(each, _Reference) else each for each in fields]
        return _Reference(types.BaseTuple.from_types(inline, cls))

    typeof_impl.register(cls, type_of)
    return cls


class _Reference(types.Type):  # type: ignore[misc]
    """A pointer to a tuple. Tuples within it lie in the same block of memory."""

    def __init__(self, fields: Any) -> None:
        self.fields = fields
        super().__init__(f"&{fields}")

    @property
    def key(self) -> Any:
        return self.fields

    @property
    def mangling_args(self) -> Any:
        """Short, and the same in every process, since cached kernels are linked by name."""
        digest = hashlib.sha256(self.name.encode()).hexdigest()[:12]
        return f"{self.fields.instance_class.__name__}{digest}", ()

    def field(self, name: str) -> tuple[int, Any]:
        index = self.fields.fields.index(name)
        kind = self.fields[index]
        return index, _Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.fields).get_value_type().as_pointer())

    def from_argument(self, builder: Any, value: Any) -> Any:
        # Nothing writes to the block, and knowing that lets LLVM keep its fields in registers.
        if "alwaysinline" not in builder.function.attributes:
            value.add_attribute("noalias")
        return value


class _Attributes(templates.AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.field(name)[1] if name in kind.fields.fields else None


def _get(context: Any, builder: Any, kind: _Reference, value: Any, name: str) -> Any:
    index, field = kind.field(name)
    place = cgutils.gep_inbounds(builder, value, 0, index)
    found = place if isinstance(field, _Reference) else builder.load(place)
    return imputils.impl_ret_borrowed(context, builder, field, found)


def _unbox(kind: _Reference, given: Any, c: Any) -> Any:
    native = c.unbox(kind.fields, given)
    block = cgutils.alloca_once_value(c.builder, native.value)
    return NativeValue(block, native.is_error, native.cleanup)


register_model(_Reference)(_Model)
templates.infer_getattr(_Attributes)
lower_getattr_generic(_Reference)(_get)
unbox(_Reference)(_unbox)
