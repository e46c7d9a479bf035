"""From a formula's tree to SymPy, under the definitions and declarations that are in scope."""

from .binders import approached, target_of
from .conditions import conditions_in
from .context import GENERAL, SYSTEMS, Context, Fork, Key, stable
from .definitions import sides_of_definition
from .habits import bar_in, note_label, survey
from .heads import is_new_name
from .literals import held
from .names import AXES, Head, head_of, is_index_letter, label_of, letters_in
from .notation import notation_of, tokens_in
from .operators import acting, is_operator, with_units_first
from .scope import ROLES, Declared, Definition, Position, Scope, View
from .stacks import branch, has_branches
from .tables import cases_of
from .terms import signed_terms, value_of

__all__ = [
    "AXES",
    "GENERAL",
    "ROLES",
    "SYSTEMS",
    "Context",
    "Declared",
    "Definition",
    "Fork",
    "Head",
    "Key",
    "Position",
    "Scope",
    "View",
    "acting",
    "approached",
    "bar_in",
    "branch",
    "cases_of",
    "conditions_in",
    "has_branches",
    "head_of",
    "held",
    "is_index_letter",
    "is_new_name",
    "is_operator",
    "label_of",
    "letters_in",
    "notation_of",
    "note_label",
    "sides_of_definition",
    "signed_terms",
    "stable",
    "survey",
    "target_of",
    "tokens_in",
    "value_of", "with_units_first",
]  # fmt: skip
