"""For frozen dataclasses: storing their checked fields, and caching beside them."""

from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value")


def set_fields(instance: Any, **values: object) -> None:
    """Set declared fields of a frozen dataclass, while it is being made."""
    for name, value in values.items():
        assert name in instance.__dataclass_fields__, f"{name} is not a field"
        object.__setattr__(instance, name, value)


class BoundedCache(Generic[_Value]):
    """The `capacity` values that were made last. Threads may share it, and a pickle of it is empty."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._values: dict[Hashable, _Value] = {}

    def __reduce__(self) -> tuple[type, tuple[int]]:
        return type(self), (self._capacity,)

    def get(self, key: Hashable, make: Callable[[], _Value]) -> _Value:
        if (value := self._values.get(key)) is None:
            value = make()
            # The dict is replaced and never changed, so no lock is needed.
            self._values = dict([*self._values.items(), (key, value)][-self._capacity :])
        return value
