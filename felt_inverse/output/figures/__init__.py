"""Maps and charts, in one style. Of the other outputs it may import ``text``."""
