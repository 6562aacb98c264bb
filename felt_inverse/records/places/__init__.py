"""Place names, old and new, and where they are. It may import ``tables`` and ``calendar``."""
