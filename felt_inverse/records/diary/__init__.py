"""Reading transcribed diaries."""
