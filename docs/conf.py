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
smartquotes = False  # it would make a dash of each flag's two hyphens
myst_heading_anchors = 3
myst_enable_extensions = ["html_image"]

autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True
napoleon_use_param = False
napoleon_use_rtype = False

plot_include_source = True
plot_formats = [("png", 110)]
plot_html_show_formats = plot_html_show_source_link = False

html_theme = "furo"
html_title = f"felt-inverse {release}"


def _offer_outside_pages(_app, _name, source):
    """A page that lies beside the data it describes is no part of the site: it is a download."""
    source[0] = re.sub(r"\]\((\.\./(?:\w+/README|[A-Z]+)\.md)[^)]*\)", r"](path:\1)", source[0])


def _swap(old, new):
    def in_first_line(_app, what, _name, _thing, _options, lines):
        if what in ("attribute", "property") and lines:
            lines[0] = lines[0].replace(old, new)

    return in_first_line


def setup(app):
    # Napoleon, at priority 500, would take the words before an attribute's colon for its type.
    app.connect("autodoc-process-docstring", _swap(":", "\N{RATIO}"), priority=400)
    app.connect("autodoc-process-docstring", _swap("\N{RATIO}", ":"), priority=600)
    app.connect("source-read", _offer_outside_pages)
