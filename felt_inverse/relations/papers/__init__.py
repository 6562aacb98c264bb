"""The published relations, one file a paper. They may import the forms in ``relations``."""
