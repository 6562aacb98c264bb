"""Which column each header names, what its remarks say, and what became of each.

It may import ``cells`` and ``origin``.
"""

from felt_inverse.records.tables.headers.vocabulary import HEADER_SEARCH_ROWS, Columns, Vocabulary

__all__ = ["HEADER_SEARCH_ROWS", "Columns", "Vocabulary"]
