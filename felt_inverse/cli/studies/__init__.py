"""The commands that make many runs, and the options that they share."""
