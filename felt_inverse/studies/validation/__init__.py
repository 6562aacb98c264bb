"""Testing attenuation relations on the JMA bulletin. It may import ``calibration``."""

from felt_inverse.studies.validation.study import (
    ISHIBE_RANGE_KM,
    WELL_FILLED,
    Validation,
    rank_relations,
    validate,
    with_ratio,
)

__all__ = [
    "ISHIBE_RANGE_KM",
    "WELL_FILLED",
    "Validation",
    "rank_relations",
    "validate",
    "with_ratio",
]
