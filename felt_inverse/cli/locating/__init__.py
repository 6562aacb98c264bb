"""The commands that find a source, and what follows from it."""
