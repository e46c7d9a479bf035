"""The `symgf` command, and the loading of a file of derivations."""

from .commands import main
from .loading import derivations_in, run_file

__all__ = ["derivations_in", "main", "run_file"]
