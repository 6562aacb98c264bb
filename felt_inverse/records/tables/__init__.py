"""From bytes to cells to named columns, and back: the one reader and writer of every table.

It knows no kind of observation, and imports no other folder of ``records``.
"""
