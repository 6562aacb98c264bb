"""The commands that turn dates, diaries and the bulletin into tables."""
