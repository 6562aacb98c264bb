"""Other tools' files, brought to our own columns and shapes. It may import ``tables``."""
