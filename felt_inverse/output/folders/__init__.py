"""The folder that each command writes, one file a command. It may import every other output."""
