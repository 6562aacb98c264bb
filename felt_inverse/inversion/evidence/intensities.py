"""The main shock's intensities. The median is the intensity on average ground."""

import numpy as np
from scipy.special import ndtr, ndtri

from felt_inverse.arrays import Floats, Ints, Texts
from felt_inverse.intensity import format_intensity
from felt_inverse.inversion.evidence.base import (
    LISTED,
    Assumptions,
    Evidence,
    Predictor,
    log_interval,
    unexplained_sd,
    with_wild,
)
from felt_inverse.inversion.model.noise import Axis, blurred
from felt_inverse.inversion.model.prior import DECAY, EAST, NORTH, SILENT, Sources
from felt_inverse.records.observations.arrays import DEFAULT_THRESHOLD, Intensities

_THIRDS = ndtri([1 / 3, 2 / 3])
PIVOT_KM = 60.0
"""Where an earthquake's own rate of decay leaves the relation's intensity unchanged."""


def plainly_felt(scale: str) -> float:
    """The intensity from which many people notice shaking: JMA class 2, or degree III."""
    return DEFAULT_THRESHOLD if scale == "JMA" else 2.5


def central_intensity(low: Floats, high: Floats) -> Floats:
    """One number for each interval: its middle, or half a class beyond a bound."""
    least = np.where(np.isfinite(low), low, np.where(np.isfinite(high), high, 2.5) - 1)
    return (least + np.where(np.isfinite(high), high, least + 1)) / 2


def observed_intensities(data: Intensities, scale: str) -> tuple[Floats, Floats, Texts]:
    """Each intensity's two ends, and its usual notation."""
    ends = list(zip(data.low.tolist(), data.high.tolist(), strict=True))
    texts = {pair: format_intensity(*pair, scale) for pair in set(ends)}
    return data.low, data.high, np.array([texts[pair] for pair in ends], dtype=object)


class IntensityEvidence(Evidence):
    """The true intensity at each site lies within the stated interval.

    Tables leave out most places that felt nothing. Far away only the places that shook unusually
    hard are listed, which would pass for a greater, more distant earthquake. So each likelihood is
    conditional on the site's being listed, and the data tell how fully silent places were.
    """

    kind = "intensities"
    axis = Axis(-4.0, 0.125, 145)

    def __init__(self, data: Intensities, assumed: Assumptions) -> None:
        relation = assumed.relations["crustal"]
        self.ground = assumed.amplification(data.sites)
        self.data, self.scale = data, relation.scale
        self.terms = relation.site_terms(data.sites) + self.ground.term
        plain = plainly_felt(relation.scale)
        self._weakest = data.low[data.low >= plain - 1].min(initial=plain)
        # Even a measured value is given a width, so that it spans the axis's step.
        blur, terms = np.hypot(data.extra_sd, 0.1), np.round(20 * self.terms) / 20
        columns = data.low, data.high, blur, terms, self.ground.known_sd
        case = np.zeros(len(data), dtype=np.intp)
        for column in columns:
            values, code = np.unique(column, return_inverse=True)
            _, first, case = np.unique(
                case * len(values) + code, return_index=True, return_inverse=True
            )
        self._cases = np.stack(columns)[:, first]
        super().__init__(data.sites, assumed, case)

    @property
    def amplitude_sd(self) -> float:
        return self.prior.parameters.event_sd * self.prior.misfit

    @property
    def _whole_sd(self) -> float:
        p = self.prior.parameters
        return p.intensity_sd if self.scale == "JMA" else p.twelve_sd

    @property
    def site_sd(self) -> Floats:
        return unexplained_sd(self._whole_sd, self.ground.known_sd)

    @property
    def correlation(self) -> float:
        """What a 12-degree scale adds to the scatter is each site's own."""
        p = self.prior.parameters
        return p.correlation * min(p.intensity_sd / self._whole_sd, 1) ** 2

    def amplitude_mean(self, shapes: Floats) -> Floats:
        """Small earthquakes are commoner, so strong shaking is partly put down to chance, which
        lowers the magnitude. A relation's regional error is no chance: this undoes its share."""
        p, relation = self.prior.parameters, self.relations["crustal"]
        if self.prior.magnitude or self.prior.misfit == 1:
            return np.zeros(len(shapes))
        gain = float(
            np.ptp(relation.intensity(np.array([5.0, 6.0]), PIVOT_KM, self.prior.depth_km))
        )
        regional = self.amplitude_sd**2 - p.event_sd**2
        return np.full(len(shapes), -p.magnitude_slope * regional / max(gain, 0.5))

    def listing(self, shapes: Floats) -> Ints:
        return np.asarray(np.searchsorted(_THIRDS, shapes[:, SILENT]))

    def chances(self, cases: Ints, log_scales: tuple[float, ...], *, outliers: bool) -> Floats:
        low, high, sd, terms, known_sd = self._cases[:, cases, None]
        medians = self.axis.values + terms

        def within(least: Floats, most: Floats) -> Floats:
            ends = (least - medians) / sd, (np.maximum(least + 1e-3, most) - medians) / sd
            return np.asarray(np.exp(np.maximum(log_interval(*ends), -200)) * (most > least + 1e-6))

        parts = (
            within(np.maximum(low, self._weakest), high),
            within(low, np.minimum(high, self._weakest)),
            ndtr((medians - self._weakest) / sd),
        )
        site_sd = unexplained_sd(self._whole_sd, known_sd[:, 0])
        above, below, felt = (blurred(a, self.axis, log_scales, site_sd) for a in parts)
        each = [(above + listed * below) / (listed + (1 - listed) * felt) for listed in LISTED]
        wild = self.prior.parameters.wild * outliers
        return with_wild(np.concatenate(each, axis=1), parts[0] + parts[1], wild)

    def predictor(self, setting: str, shapes: Floats, sites: Ints) -> Predictor:
        relation = self.relations[setting]

        def predict(east_km: Floats, north_km: Floats, sources: Sources) -> Floats:
            planes, magnitude = sources.planes, sources.magnitude
            # Asperities and directivity set the centre of shaking off from that of the source.
            east_km = east_km - planes.length_km * sources.coordinate(EAST)
            north_km = north_km - planes.length_km * sources.coordinate(NORTH)
            km = planes.distance_km(relation.distance_kind, east_km, north_km)
            pivot = relation.intensity(magnitude, PIVOT_KM, planes.depth_km)
            median = relation.intensity(magnitude, km, planes.depth_km) - pivot
            return np.asarray(median * np.exp(sources.coordinate(DECAY)) + pivot, np.float32)

        return predict

    def observed(self) -> tuple[Floats, Floats, Texts]:
        return observed_intensities(self.data, self.scale)

    def expected(self, median: Floats) -> Floats:
        return median + self.terms

    def replicate(self, median: Floats, rng: np.random.Generator) -> Floats:
        error = self.data.extra_sd[:, None] * rng.standard_normal(median.shape[1])
        return median + self.terms[:, None] + error
