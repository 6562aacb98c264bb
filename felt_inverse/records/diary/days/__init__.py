"""Who wrote each stretch of a transcript, and of which day. May import ``text``."""
