"""Sphinx settings. The manual builds without a network: ``make doc``."""

project = "sage-minpoly"
extensions = ["myst_parser", "sphinx.ext.autodoc"]
exclude_patterns = ["_build"]

myst_heading_anchors = 3
default_role = "literal"
# Sage has no type information, so annotations would all read "Any"; INPUT says more.
autodoc_typehints = "none"
autodoc_member_order = "bysource"

html_title = project
html_show_copyright = False
html_theme_options = {
    "description": "Minimal polynomials of matrices over finite fields",
    "page_width": "1080px",
}
