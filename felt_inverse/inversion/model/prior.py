"""What is assumed of a source before the data are seen, apart from where it is.

A *shape* is everything but the place, the setting and the amplitudes: a row of ``SHAPE_SIZE``
numbers, which are independent under the prior.
"""

from dataclasses import dataclass, field

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.forward.planes import Planes
from felt_inverse.forward.rates import REFERENCE_MAGNITUDE
from felt_inverse.forward.scaling import CRUSTAL_ASPECT, subduction_size_km, utsu_length_km
from felt_inverse.inversion.model.parameters import Parameters, bundled_parameters
from felt_inverse.plates.model import DEEPEST_INTERFACE_KM

LN10 = float(np.log(10.0))
SHAPE_SIZE = 13
MAGNITUDE, GAP, DEPTH, B_VALUE, LENGTH, SCALE, ZEROS = range(7)
DECAY, SILENT, WIDTH, EAST, NORTH, STRIKE = range(7, SHAPE_SIZE)
"""``GAP`` runs down to the largest aftershock. ``DEPTH``, ``LENGTH``, ``WIDTH``, ``DECAY`` and the
noise ``SCALE`` are logarithms. ``ZEROS`` and ``SILENT`` choose how fully the counts and the
intensities list places that felt nothing. ``EAST`` and ``NORTH`` offset the centre of shaking.
``STRIKE`` is in half turns from 0 to 2, and uniform."""

# What the survey cannot tell is assumed. Each pair is a mean and a standard deviation.
B_VALUES = (0.85, 0.15)
"""The prior of Omi's AftFore."""
SIZE_SD = 0.4
"""Of ln length and ln width: about that of Strasser and others (2010)."""
CRUSTAL_DEPTH_KM = 10.0
MAGNITUDES = (2.0, 9.6)
_MAGNITUDE_AXIS = np.linspace(*MAGNITUDES, 153)
_TAPER = 4.0
"""Above its corner, ln of the prior on magnitude falls by this much more a unit."""
_PLATE_DEPTHS = {"interface": (0.0, 0.25), "intraslab": (float(np.log(15.0)), 0.5)}
"""ln of the depth over that of the plate's face, and of the km below it."""
_CRUST_KM, _USUAL_FACE_KM = 15.0, {"interface": 30.0, "intraslab": 45.0}
_PROPOSED_MAGNITUDE = {"crustal": 6.3, "interface": 7.0, "intraslab": 6.8}


@dataclass(frozen=True, eq=False)
class Sources:
    """Sources of one setting. Each has the shape numbered in ``which``, at its own place."""

    setting: str
    shapes: Floats
    which: Ints
    planes: Planes

    def coordinate(self, index: int) -> Floats:
        """Each source's value of one number of its shape."""
        return np.asarray(self.shapes[:, index].astype(np.float32)[self.which])

    @property
    def magnitude(self) -> Floats:
        """The main shock's."""
        return self.coordinate(MAGNITUDE).clip(*MAGNITUDES)


@dataclass(frozen=True)
class SourcePrior:
    """The fitted prior, with what the user knows. Each pair is a mean and a standard deviation."""

    parameters: Parameters = field(default_factory=bundled_parameters)
    magnitude: tuple[float, float] | None = None
    log_depth: tuple[float, float] | None = None
    misfit: float = 1.0
    """How much worse than usual the relation may suit the main shock."""

    @property
    def depth_km(self) -> float:
        """The median depth of a crustal source."""
        return float(np.exp(self.log_depth[0])) if self.log_depth else CRUSTAL_DEPTH_KM

    def moments(self, setting: str) -> Floats:
        """Means and standard deviations of all but the strike, shape (2, ``STRIKE``).

        A magnitude that is not given has another law; its pair only says where to look first.
        """
        p = self.parameters
        depth = _PLATE_DEPTHS.get(setting, (np.log(CRUSTAL_DEPTH_KM), p.depth_sd))
        rows = {
            MAGNITUDE: self.magnitude or (_PROPOSED_MAGNITUDE[setting], 1.1),
            GAP: (p.largest_gap, p.largest_gap_sd),
            DEPTH: self.log_depth or depth,
            B_VALUE: B_VALUES,
            LENGTH: (np.log(p.length_factor) if setting == "crustal" else 0.0, SIZE_SD),
            SCALE: (0.0, p.noise_scale_sd),
            ZEROS: (0.0, 1.0),
            DECAY: (0.0, p.decay_sd * self.misfit),
            SILENT: (0.0, 1.0),
            WIDTH: (0.0, SIZE_SD),
            EAST: (0.0, p.offset_sd * self.misfit),
            NORTH: (0.0, p.offset_sd * self.misfit),
        }
        return np.array([rows[index] for index in range(STRIKE)]).T

    def _log_magnitude(self, setting: str, magnitude: Floats) -> Floats:
        p = self.parameters
        corner = p.crustal_corner if setting == "crustal" else p.plate_corner
        above = np.logaddexp(0, _TAPER * (magnitude - corner))
        outside = np.abs(magnitude - magnitude.clip(*MAGNITUDES))
        return np.asarray(-p.magnitude_slope * magnitude - above - 50 * outside)

    def log_density(self, setting: str, shapes: Floats) -> Floats:
        """Of shapes, (n, ``SHAPE_SIZE``), against a uniform strike."""
        mean, sd = self.moments(setting)
        each = -0.5 * ((shapes[:, :STRIKE] - mean) / sd) ** 2 - np.log(sd * np.sqrt(2 * np.pi))
        if self.magnitude is None:
            axis = _MAGNITUDE_AXIS
            total = np.exp(self._log_magnitude(setting, axis)).sum() * (axis[1] - axis[0])
            each[:, MAGNITUDE] = self._log_magnitude(setting, shapes[:, MAGNITUDE]) - np.log(total)
        return np.asarray(each.sum(axis=1))

    def draw(self, setting: str, size: int, rng: np.random.Generator) -> Floats:
        """Random shapes."""
        mean, sd = self.moments(setting)
        shapes = np.column_stack([rng.normal(mean, sd, (size, STRIKE)), rng.uniform(0, 2, size)])
        if self.magnitude is None:
            below = np.cumsum(np.exp(self._log_magnitude(setting, _MAGNITUDE_AXIS)))
            chosen = rng.uniform(below[0], below[-1], size)
            shapes[:, MAGNITUDE] = np.interp(chosen, below, _MAGNITUDE_AXIS)
        return shapes

    def log_productivity(self, shapes: Floats) -> Floats:
        """The mean of ln N. A sequence with a larger largest shock has more of all sizes."""
        span = largest_aftershock(shapes) - REFERENCE_MAGNITUDE
        return np.asarray(self.parameters.productivity + b_value(shapes) * LN10 * span)

    def usual_depth_km(self, setting: str, shapes: Floats) -> Floats:
        """Each shape's depth, were the plate at its usual depth under it."""
        return self._depth_km(setting, shapes[:, DEPTH], _USUAL_FACE_KM.get(setting, 0.0))

    def _depth_km(self, setting: str, coordinate: Floats, face_km: Floats | float) -> Floats:
        own = np.exp(coordinate).clip(0.5, 200)
        if setting == "crustal" or self.log_depth:
            return np.asarray(own)
        return np.asarray(face_depth_km(setting, face_km, own))

    def sources(self, setting: str, shapes: Floats, which: Ints, plate: Floats) -> Sources:
        """``plate`` is the depth, strike and dip of the plate's face under each, shape (3, n)."""
        magnitude = shapes[:, MAGNITUDE].clip(*MAGNITUDES)
        if setting == "crustal":
            length = utsu_length_km(magnitude)
            width = CRUSTAL_ASPECT * length * np.exp(shapes[:, LENGTH])
        else:
            length, width = subduction_size_km(setting, magnitude)
        length = np.minimum(length * np.exp(shapes[:, LENGTH]), 1500.0)
        width = np.minimum(width * np.exp(shapes[:, WIDTH]), length)
        own = np.array([length, width, 180 * shapes[:, STRIKE], shapes[:, DEPTH]], np.float32)
        length, width, strike, coordinate = own[:, which]
        face_km, face_strike, face_dip = plate
        depth = self._depth_km(setting, coordinate, face_km)
        # No plane breaks the surface, and a crustal one stays within the brittle crust.
        rise = 1.8 * depth
        if setting == "crustal":
            slope = np.minimum(np.minimum(rise, _CRUST_KM) / width, 1)
        else:
            slope = np.minimum(rise / width, np.tan(np.radians(face_dip)))
        if setting == "interface":
            strike = face_strike
        dip = np.degrees(np.arctan(slope))
        return Sources(setting, shapes, which, Planes(length, width, strike, dip, depth))


def face_depth_km(setting: str, face_km: Floats | float, own: Floats | None = None) -> Floats:
    """The depth of a source on or under a face so deep; by default, the median."""
    own = np.exp(_PLATE_DEPTHS[setting][0]) if own is None else own
    if setting == "interface":
        return np.asarray(
            own * np.minimum(np.maximum(face_km, 8.0), DEEPEST_INTERFACE_KM), np.float32
        )
    return np.asarray(own + np.minimum(face_km, 90.0), np.float32)


def b_value(shapes: Floats) -> Floats:
    """The Gutenberg-Richter slope of each shape."""
    return shapes[:, B_VALUE].clip(0.3, 1.8)


def largest_aftershock(shapes: Floats) -> Floats:
    """The magnitude at which each shape's Gutenberg-Richter law ends."""
    return np.asarray(shapes[:, MAGNITUDE].clip(*MAGNITUDES) - shapes[:, GAP])
