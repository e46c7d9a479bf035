"""The `symgf` command, and the loading of a file of derivations."""

from .commands import main
from .isolation import families_kept_apart
from .loading import derivations_in, run_file

__all__ = ["derivations_in", "families_kept_apart", "main", "run_file"]
