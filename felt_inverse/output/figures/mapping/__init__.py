"""What is added to a map once its data are drawn: towns, an inset, a user's overlay and the key.

Of the other figures it may import ``basemap``, ``coast``, ``labels`` and ``style``.
"""
