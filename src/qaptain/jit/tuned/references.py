"""Passing a named tuple of arrays between compiled functions as one pointer.

Numba passes every field of every array as an argument of its own, which makes a call
hundreds of instructions long, and takes most of the time of compiling.
"""

import hashlib
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, models, register_model, typeof_impl, unbox


class _Reference(types.Type):
    def __init__(self, record: Any) -> None:
        self.record = record
        digest = hashlib.sha256(f"{record.instance_class}{record}".encode()).hexdigest()[:12]
        super().__init__(name=f"{record.instance_class.__name__}_{digest}")


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_type: _Reference) -> None:
        record = manager.lookup(front_type.record).get_value_type()
        # The packed wrapper changes no layout. It is what ``mark_references`` knows one by.
        super().__init__(
            manager, front_type, ir.LiteralStructType([record], packed=True).as_pointer()
        )


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        fields = reference.record.fields
        return reference.record[fields.index(name)] if name in fields else None


@lower_getattr_generic(_Reference)
def _load_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    return builder.load(
        cgutils.gep_inbounds(builder, pointer, 0, 0, reference.record.fields.index(name))
    )


@unbox(_Reference)
def _unbox(reference: _Reference, value: Any, call: Any) -> Any:
    native = call.unbox(reference.record, value)
    pointer = cgutils.alloca_once(call.builder, call.context.get_value_type(reference).pointee)
    pointer.align = 8
    call.builder.store(native.value, cgutils.gep_inbounds(call.builder, pointer, 0, 0))
    return NativeValue(pointer, native.is_error, native.cleanup)


def register_record(record: type) -> None:
    """Give every instance of a ``NamedTuple`` the type of a reference."""

    @typeof_impl.register(record)
    def _(value: Any, context: Any) -> Any:
        return _Reference(
            types.BaseTuple.from_types([typeof_impl(x, context) for x in value], record)
        )


def mark_references(module: Any, context: Any) -> None:
    """Tell LLVM that nothing writes to a reference, so that loops need not read it again."""
    for function in module.functions:
        for argument in function.args:
            record = getattr(argument.type, "pointee", None)
            if isinstance(record, ir.LiteralStructType) and record.packed:
                argument.attributes.add("noalias")
                argument.attributes.dereferenceable = context.get_abi_sizeof(record)
                argument.attributes.align = 8
