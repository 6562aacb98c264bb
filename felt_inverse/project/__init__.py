"""A project: a folder with ``project.toml``, its sources, its corrections and its results.

``settings`` reads the file and ``starting`` writes the first one. ``diaries`` and ``tables`` read
the sources; ``corrections``, ``anchors`` and ``passages`` lay the corrections over them;
``reading`` counts; ``running`` and ``report`` write the results. ``folder`` is the way in.
It may import ``api``, ``demos`` and all below them.
"""
