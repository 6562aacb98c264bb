"""The mentions of shaking in dated text, and how far each is believed. May import ``days``."""
