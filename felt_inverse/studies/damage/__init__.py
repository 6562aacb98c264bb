"""Intensity and collapsed houses, from a fault or a located source. It imports no other study."""

from felt_inverse.studies.damage.study import MOST_DRAWS, estimate_damage

__all__ = ["MOST_DRAWS", "estimate_damage"]
