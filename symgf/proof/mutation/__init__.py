"""Put one slip at a time into a claim that holds, and see whether it would be noticed."""

from .trial import mutate

__all__ = ["mutate"]
