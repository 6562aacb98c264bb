"""Tables of the main shock's effects: intensities, their quality, and collapsed houses."""

from felt_inverse.records.observations.intensities.quality import QUALITY_SD, WEIGHT_SD
from felt_inverse.records.observations.intensities.reading import (
    COLUMNS,
    read_damage,
    read_intensities,
)
from felt_inverse.records.observations.intensities.values import INTENSITY_COLUMNS, intensity_column

__all__ = [
    "COLUMNS",
    "INTENSITY_COLUMNS",
    "QUALITY_SD",
    "WEIGHT_SD",
    "intensity_column",
    "read_damage",
    "read_intensities",
]
