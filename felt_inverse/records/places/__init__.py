"""Place names, old and new, and where they are. It may import ``tables`` and ``calendar``.

``gazetteer`` searches the user's table and the bundled ``towns``, then the data set that ``nrct``
reads, ``fetch`` downloads and ``index`` keeps. ``names`` evens out spellings, ``regions`` knows
provinces and districts, and ``filling`` gives a table its coordinates.
"""
