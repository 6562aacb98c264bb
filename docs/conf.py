"""The manual as a site: ``make docs``."""

import re

from felt_inverse.version import __version__

project = "felt-inverse"
copyright = "the felt-inverse developers"
release = __version__

extensions = [
    "matplotlib.sphinxext.plot_directive",
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_click",
]
exclude_patterns = ["_build"]
default_role = "code"
myst_heading_anchors = 3
myst_enable_extensions = ["html_image"]

autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"

plot_include_source = True
plot_formats = [("png", 110)]
plot_html_show_formats = plot_html_show_source_link = False

html_theme = "furo"
html_title = f"felt-inverse {release}"


def _offer_outside_pages(_app, _name, source):
    """A page that lies beside the data it describes is no part of the site: it is a download."""
    source[0] = re.sub(r"\]\((\.\./(?:\w+/README|[A-Z]+)\.md)[^)]*\)", r"](path:\1)", source[0])


def setup(app):
    app.connect("source-read", _offer_outside_pages)
