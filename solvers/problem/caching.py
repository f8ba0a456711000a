"""A cached property for what threads share."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Self, TypeVar, overload

Value = TypeVar("Value")


class computed_once(cached_property[Value]):
    """Threads that compute it at the same time all get the first result.

    From Python 3.12 `cached_property` keeps the last, which frees an array that a kernel may already point into.
    """

    @overload
    def __get__(self, instance: None, owner: type[Any] | None = None) -> Self: ...

    @overload
    def __get__(self, instance: object, owner: type[Any] | None = None) -> Value: ...

    def __get__(self, instance: object, owner: type[Any] | None = None) -> Value | Self:
        if instance is None:
            return self
        value: Value = vars(instance).setdefault(str(self.attrname), self.func(instance))
        return value
