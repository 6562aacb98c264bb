"""Fitting an attenuation relation to the JMA bulletin. It imports no other study."""

from felt_inverse.studies.calibration.fit import (
    CEILING,
    FORMS,
    MOST_IN_A_CELL,
    OBSERVERS_UNTIL,
    SATURATION_KM,
    Calibration,
    calibrate,
)

__all__ = [
    "CEILING",
    "FORMS",
    "MOST_IN_A_CELL",
    "OBSERVERS_UNTIL",
    "SATURATION_KM",
    "Calibration",
    "calibrate",
]
