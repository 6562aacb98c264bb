"""A background raised by activity that was going on before the main shock."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from felt_inverse.arrays import Floats

MOST_SCALE = 3.2
"""The activity goes on at no more than this multiple of its earlier rate."""
DRIFT_SD = 0.3
"""How far its pattern shifts between the windows: a site's standard deviation over its mean."""


@dataclass(frozen=True, eq=False)
class Raised:
    """That activity's part in each count. An earlier count already holds the site's ground and
    diarist, so it is far surer than any prediction."""

    scale: float
    """Its rate over the earlier one."""
    shocks: Floats
    sd: Floats
    excess: Floats
    """How many of each count's shocks it can hardly account for."""

    @classmethod
    def of(cls, counts: Floats, earlier: Floats, stretch: Floats) -> Self:
        """Each count's record is ``stretch`` times as long as that which held ``earlier`` shocks.

        The scale is the median ratio of the rates, in which each earlier shock has one vote.
        """
        ratio = (counts + 0.5) / (earlier + 0.5) / stretch
        middle = np.quantile(ratio, 0.5, weights=earlier + 1e-9, method="inverted_cdf")
        scale = min(float(middle), MOST_SCALE) if earlier.any() else 0.0
        shocks = scale * stretch * earlier
        sd = np.hypot(DRIFT_SD * shocks, scale * stretch * np.sqrt(earlier))
        return cls(scale, shocks, sd, np.maximum(counts - shocks - np.sqrt(sd**2 + shocks), 0))

    def ceased(self) -> Self:
        """The rival in which it has stopped, with the same sites standing out."""
        return replace(self, scale=0.0, shocks=0 * self.shocks, sd=0 * self.sd)
