"""A project: a folder with ``project.toml``, its sources, its corrections and its results.

``folder`` is the way in. ``settings`` reads the file, ``starting`` writes the first one and
``editing`` changes it. ``sources`` reads the diaries and tables; ``applying`` lays the
``corrections`` over their ``passages``; ``counting`` and ``reading`` make the evidence; ``running``
and ``tracing`` write the results. It may import ``api``, ``demos`` and all below them.
"""
