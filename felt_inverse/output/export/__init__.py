"""Results as other programs read them. It may import ``figures`` and ``text``."""
