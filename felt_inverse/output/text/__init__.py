"""Answers in words, text for a paper, the works cited, and terminal tables.

It imports no other output.
"""
