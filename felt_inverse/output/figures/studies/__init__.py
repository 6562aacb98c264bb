"""The figures of each study. They draw on the maps and the style of the folder above."""
