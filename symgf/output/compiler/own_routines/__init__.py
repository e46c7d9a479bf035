"""Translate the routine of a user's family from everyday Python into the runtime's subset."""

from .statements import own_sources

__all__ = ["own_sources"]
