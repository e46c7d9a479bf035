"""Build the site with `sphinx-build -W docs build/site`."""

import sys
from pathlib import Path

import symgf

sys.path.insert(0, str(Path(__file__).parent / "_tools"))

project, release = "symgf", symgf.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "manual"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes = False

default_role = "literal"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme, html_title = "furo", f"symgf {release}"
html_math_renderer = "mathml"
html_static_path = [
    str(Path(symgf.__file__).parent / "output" / "documents" / "templates" / "report.css"),
    "_tools/site.css",
]
html_css_files = ["report.css", "site.css"]
html_show_copyright = False
