"""Identities and derivations as tests in your own project.

Where pytest does not load plugins by itself, `-p symgf.testing` loads ours.
"""

from .._public import publish
from .assertions import assert_identity
from .plugin import pytest_addoption as pytest_addoption
from .plugin import pytest_configure as pytest_configure

__all__ = ["assert_identity"]

publish([assert_identity], __name__)
