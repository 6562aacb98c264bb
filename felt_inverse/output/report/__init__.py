"""Reports: single HTML files that work offline. ``page`` builds them all.

It may import ``figures`` and ``text``.
"""
