"""The model's numbers, which ``benchmarks/fit_model.py`` writes to ``parameters.json``."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from felt_inverse.files import read_versioned

FORMAT = "felt-inverse model parameters"
FORMAT_VERSION = 1
BUNDLED_FILE = Path(__file__).with_name("parameters.json")


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """docs/method.md gives each one its equation. A name ending in ``_sd`` is a standard
    deviation."""

    # Where sources are.
    network_km: float
    """How far from its sites a source on land may be."""
    interface_rate: float
    intraslab_rate: float

    # What sources are like.
    magnitude_slope: float
    """ln of how much rarer a source is for each unit of magnitude."""
    crustal_corner: float
    plate_corner: float
    """The magnitudes above which sources die out."""
    length_factor: float
    """A crustal source's length over Utsu's."""
    depth_sd: float
    """Of a crustal source's ln depth."""
    largest_gap: float
    largest_gap_sd: float
    """From the main shock's magnitude down to the end of the aftershocks' law."""
    productivity: float
    productivity_sd: float
    """ln of the shocks that the Gutenberg-Richter line would put above that end."""

    # Felt counts.
    count_sd: float
    """Of a site's ln count on unknown ground: that ground, its path and its diarist."""
    ground_gain: float
    """What ln count gains from one unit of intensity on the map of the ground."""
    broken: float
    """The chance that a count falls far short, through a gap that nobody noted."""
    unknown_background: float
    stray_background: float
    """Unrelated shocks in 30 days: the mean where no background is stated, and beyond one that
    is."""
    burst_sd: float
    """Of the number of unrelated shocks, over its mean."""
    own_shocks: float
    """How many of the busiest site's shocks are taken to be the source's."""

    # Intensities.
    intensity_sd: float
    event_sd: float
    """Of one site's JMA intensity on unknown ground, and of what all sites share."""
    decay_sd: float
    """Of ln of how fast intensity falls with distance, over the relation's rate."""
    offset_sd: float
    """Of the centre of shaking from the centre of the source, over its length."""
    twelve_sd: float
    twelve_misfit: float
    """On 12-degree scales: a site's scatter, and a factor on ``event_sd``, ``decay_sd`` and
    ``offset_sd``."""

    # All kinds of evidence.
    wild: float
    """The chance that a record is anything at all: a slip of the brush, a misplaced town."""
    correlation: float
    reach_km: float
    reach_power: float
    """Between neighbours' errors: its height, its reach 45 km from the peak, and how that grows."""
    overlap: float
    """The weight of a record at a place that also has another kind."""
    noise_scale_sd: float
    """Of ln of the factor by which a whole table is noisier than usual."""


@cache
def bundled_parameters() -> Parameters:
    """Those that come with the package."""
    return Parameters(**read_versioned(BUNDLED_FILE, FORMAT, FORMAT_VERSION)["parameters"])
