"""Reading what users have: tables, other tools' files, the JMA bulletin, dates and diaries.

It imports only the package's shared modules, and knows nothing of sources or relations.
"""
