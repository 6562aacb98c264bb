"""Answers in words, numbers for people, and terminal tables. It imports no other output."""
