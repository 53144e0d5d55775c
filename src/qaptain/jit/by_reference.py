"""Marking the named tuples of arrays that kernels pass to their helpers."""

from typing import TypeVar

from qaptain.jit.compiler import backend

Record = TypeVar("Record", bound=type)


def by_reference(record: Record) -> Record:
    """Pass a ``NamedTuple`` by reference. Kernels may read its fields, but cannot make one."""
    backend.register_record(record)
    return record
