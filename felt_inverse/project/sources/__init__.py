"""Reading each source of a project by itself: diaries, their pages, tables, and their sites.

It may import the project's ``settings``, ``paths`` and ``passages``, and ``records``.
"""
