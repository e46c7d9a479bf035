"""Every correction to SymPy. Each is made only if its probe shows the fault.

SymPy rewrites an expression as it is typed, so a wrong rule acts before symgf sees anything, and SymPy's own
classes must be corrected. Most corrections only keep a rule from firing where it is false.
"""

from .installation import install_corrections, require_corrected

__all__ = ["install_corrections", "require_corrected"]
