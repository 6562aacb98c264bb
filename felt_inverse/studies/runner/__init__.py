"""Many independent runs: on all cores, with progress, and resumed after a stop."""

from felt_inverse.studies.runner.running import Runner, stream

__all__ = ["Runner", "stream"]
