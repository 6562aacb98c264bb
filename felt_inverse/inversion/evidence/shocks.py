"""What the list of who felt which shock, and how strongly, says of each site's level.

Shock j has an unknown size e_j with a Gutenberg-Richter tail, and site i feels it at intensity

    threshold_i + e_j + level_i / beta + noise

so that exp(level_i) is the site's expected count, as for plain counts. A site has one level for
all shocks: its ground and diarist cannot be averaged away by more reports. Each shock is either
the source's or an unrelated one from anywhere nearby. Levels are found by expectation-
maximisation, and the answer is each site's likelihood with the others held there.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.special import expit

from felt_inverse.arrays import Floats, Ints
from felt_inverse.inversion.evidence.base import log_interval
from felt_inverse.inversion.model.noise import Noise

_STEP = 0.25
_SIZES = np.arange(-8.0, 6.01, _STEP)
_FINE = 0.025
_MARGINS = np.arange(-16.0, 18.0, _FINE)
_ROUNDS = 20
_WILD = 0.07
"""The share of records with twice the usual scatter."""


@dataclass(frozen=True, eq=False)
class Mentions:
    """One entry for each shock that a site felt. Intensities are relative to its threshold."""

    site: Ints
    shock: Ints
    low: Floats
    high: Floats
    missed: float
    """The chance that a site on watch fails to record a shock that it felt, or to time it."""
    log_lateness: Floats
    """For each shock, how much better its time suits steady activity than a decaying sequence."""


class _Outcomes:
    """ln P of silence and of each kind of mention, by a shock's margin over a site's threshold.

    Mentions alike in site and intensity form a pair, which is worked out once.
    """

    def __init__(self, mentions: Mentions, watching: Floats, sd: float) -> None:
        ends, kind = np.unique(
            mentions.low + 1j * np.minimum(mentions.high, 99), return_inverse=True
        )
        low, high = np.append(0.0, ends.real)[:, None], np.append(99.0, ends.imag)[:, None]
        narrow, wide = (
            np.exp(log_interval((low - _MARGINS) / s, (high - _MARGINS) / s)) for s in (sd, 2 * sd)
        )
        chance = (1 - _WILD) * narrow + _WILD * wide + 1e-30
        shares, self.share = np.unique(np.round(watching, 2).clip(0.01), return_inverse=True)
        self.silent = np.log1p(-shares[:, None] * (1 - mentions.missed) * chance[0])
        self.said = np.log(chance[1:])
        pairs, pair = np.unique(mentions.site * len(ends) + kind, return_inverse=True)
        self.site, self.kind = np.divmod(pairs, len(ends))
        self.of_shock = csr_array((np.ones(len(pair)), (mentions.shock, pair)))

    def patterns(self, margin: Floats) -> tuple[Floats, Floats]:
        """By size: ln P of each shock's whole pattern, and of silence everywhere."""
        index = _index(margin[:, None] + _SIZES)
        silent = self.silent[self.share[:, None], index]
        nobody = silent.sum(axis=0)
        said = self.said[self.kind[:, None], index[self.site]]
        return nobody + self.of_shock @ (said - silent[self.site]), nobody

    def expected(self, size: Floats, unfelt: Floats, trial: Ints) -> Floats:
        """Each site's mean ln P at trial levels, given the sizes of felt and unfelt shocks."""
        silent, said = self.silent[:, trial], self.said[:, trial]
        answer = (silent @ (size.sum(axis=0) + unfelt))[self.share]
        by_pair = self.of_shock.T @ size
        case = self.kind * len(silent) + self.share[self.site]
        for each in np.unique(case):
            kind, share = divmod(each, len(silent))
            answer[self.site[case == each]] += (
                by_pair[case == each] @ (said[kind] - silent[share]).T
            )
        return np.asarray(answer)

    def held_out(self, margin: Floats, sizes: Floats, log_far: Floats, trial: Ints) -> Floats:
        """Each site's ln L at trial levels, with sizes integrated out and other sites held."""
        pattern, nobody = self.patterns(margin)
        pattern = pattern + sizes
        top = np.maximum(pattern.max(axis=1), log_far)
        weight, far = np.exp(pattern - top[:, None]), np.exp(log_far - top)[:, None]
        silent, said = np.exp(self.silent[:, trial]), np.exp(self.said[:, trial])
        index = _index(margin[:, None] + _SIZES)
        shock, pair = self.of_shock.nonzero()
        order = np.argsort(self.site[pair], kind="stable")
        by_site = np.split(
            order, np.searchsorted(self.site[pair][order], np.arange(1, len(margin)))
        )
        answer = np.empty((len(margin), len(trial)))
        for site, own in enumerate(by_site):
            quiet = silent[self.share[site]] / np.exp(self.silent[self.share[site], index[site]])
            chance = weight @ quiet.T
            for kind in np.unique(self.kind[pair[own]]):
                felt = shock[own[self.kind[pair[own]] == kind]]
                chance[felt] = weight[felt] @ (said[kind] / np.exp(self.said[kind, index[site]])).T
            felt_anywhere = (1 - quiet * np.exp(nobody)) @ np.exp(sizes)
            answer[site] = np.log(chance + far + 1e-300).sum(axis=0) - felt_anywhere
        return answer


def _index(margin: Floats) -> Ints:
    position = np.clip((margin - _MARGINS[0]) / _FINE + 0.5, 0, len(_MARGINS) - 1)
    return np.asarray(position, dtype=np.intp)


def _log_sum(values: Floats) -> Floats:
    top = values.max(axis=-1)
    return np.asarray(top + np.log(np.exp(values - top[..., None]).sum(axis=-1)))


def _log_sizes(beta: float, sd: float) -> Floats:
    """ln(shocks in each size bin), scaled so that a site at level 0 feels one."""
    spread = (1 - _WILD) * np.exp((beta * sd) ** 2 / 2) + _WILD * np.exp(2 * (beta * sd) ** 2)
    return np.asarray(np.log(beta * _STEP / spread) - beta * _SIZES)


def site_log_likelihood(
    mentions: Mentions,
    watching: Floats,
    elsewhere: Floats,
    beta: float,
    levels: Floats,
    noise: Noise,
) -> Floats:
    """ln L of each site over ``levels``.

    ``watching`` is the share of the shocks that each site was there to record. ``elsewhere``, shape
    (places, sites), holds the levels that unrelated activity at each place would give.
    """
    far = _Outcomes(mentions, watching, noise.unrelated_sd)
    far_sizes = _log_sizes(beta, noise.unrelated_sd)
    by_place = [far.patterns(level / beta) for level in elsewhere]
    log_far = _log_sum(np.stack([_log_sum(pattern + far_sizes) for pattern, _ in by_place], 1))
    log_far += mentions.log_lateness
    far_expected = sum(np.exp(far_sizes) @ -np.expm1(nobody) for _, nobody in by_place)

    near = _Outcomes(mentions, watching, noise.record_sd)
    sizes = _log_sizes(beta, noise.record_sd)
    trial = _index(levels[:, None] / beta + _SIZES)
    early = expit(-mentions.log_lateness)[mentions.shock]
    level = np.log(np.bincount(mentions.site, early, len(watching)) / watching + 0.2)
    log_activity = 0.0
    for _ in range(_ROUNDS):
        pattern, nobody = near.patterns(level / beta)
        total = np.logaddexp(_log_sum(pattern + sizes), log_far + log_activity)
        unrelated = np.exp(log_far + log_activity - total).sum()
        log_activity = np.log((unrelated + 1) / (far_expected + 1))
        size = np.exp(pattern + sizes - total[:, None])
        gain = near.expected(size, np.exp(sizes + nobody), trial)
        gain -= 0.5 * ((levels + 1) / 2.5) ** 2
        weight = np.exp(gain - gain.max(axis=1, keepdims=True))
        level = weight @ levels / weight.sum(axis=1)
    return near.held_out(level / beta, sizes, log_far + log_activity, trial)
