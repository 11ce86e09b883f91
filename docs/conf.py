"""Settings for Sphinx, which `make docs` runs."""

from swipt_core import __version__

project = "SWIPT Explorer"
release = __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = False
myst_heading_anchors = 3
# A name in single backticks links to its entry, if it has one.
default_role = "py:obj"
autodoc_typehints = "none"  # the docstrings give the types, with their units
napoleon_use_ivar = True
napoleon_use_rtype = False
