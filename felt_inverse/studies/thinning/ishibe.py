"""The experiment of Ishibe and others: their residual beside the posterior, on real sequences."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from felt_inverse.errors import Notice
from felt_inverse.files import PathLike, plain
from felt_inverse.inversion.result import Solution
from felt_inverse.locale import joined, tr
from felt_inverse.moved import public
from felt_inverse.records.jma.bulletin import Bulletin
from felt_inverse.records.jma.network import Network
from felt_inverse.studies.runner import Runner
from felt_inverse.studies.sequences import cut_sequence
from felt_inverse.studies.thinning.study import thin

FORMAT, FORMAT_VERSION = "felt-inverse method comparison", 1
METHODS = ("residual", "posterior")
EARTHQUAKES = {"2004-10-23T17:56": tr("Chuetsu 2004"), "2008-06-14T08:43": tr("Iwate-Miyagi 2008")}
"""The two that they imaged clearly, by their times in JST."""
_SEEN = tr(
    "The bundled relation and parameters were fitted to years of this bulletin, so this is no "
    "blind test. The prior is flat: today's seismicity would give the answer away."
)


@dataclass(frozen=True, eq=False)
class ComparedSequence:
    """One earthquake, located four ways."""

    name: str
    main_shock: pd.Series
    aftershocks: pd.DataFrame
    """Those that were located and reached class 2. Errors are from their median position."""
    solutions: dict[tuple[str, str], Solution]
    """By network, ``full`` or ``thinned``, and by method."""


@dataclass(frozen=True, eq=False)
class MethodComparison:
    """What :func:`felt_inverse.compare_methods` found."""

    sequences: tuple[ComparedSequence, ...]
    table: pd.DataFrame
    """A row for each earthquake, network and method: the median ``error_km`` of its answered
    ``runs`` and ``error_p90_km``; the drawn run's error, and its distance from the epicentre."""
    warnings: tuple[Notice, ...]
    settings: dict[str, Any]

    def to_dict(self) -> dict[str, Any]:
        """The content of ``ishibe.json``."""
        head = {"format": FORMAT, "format_version": FORMAT_VERSION, "settings": self.settings}
        return dict(
            plain(head | {"table": self.table.to_dict("records"), "warnings": self.warnings})
        )

    def save(self, folder: PathLike, **options: Any) -> None:
        """Write the command's files, with the options of :func:`felt_inverse.save_comparison`."""
        public("save_comparison")(self, folder, **options)


def compare_methods(
    bulletin: Bulletin,
    stations: pd.DataFrame,
    starts: Sequence[str] = (),
    *,
    size: int = 20,
    draws: int = 50,
    seed: int = 0,
    runner: Runner | None = None,
) -> MethodComparison:
    """Locate real sequences by the normalised residual and the posterior, from all sites and few.

    The counts are of class 2 or more in 30 days, within 200 km of the busiest station. Both methods
    get the same thinned networks. The one that is kept to draw ranks in the middle for the two
    together, so that it flatters neither.

    Parameters
    ----------
    bulletin, stations
        From :func:`read_bulletin` and :func:`read_stations`.
    starts
        The main shocks' times in JST; by default those of Chuetsu 2004 and Iwate-Miyagi 2008.
    size, draws
        How many stations a thinned network keeps, at random, and how many networks are drawn.

    Returns
    -------
    MethodComparison

    References
    ----------
    Ishibe, Iwasa, Furumura and Matsu'ura, Seismicity analysis using felt reports and attenuation
    relation of seismic intensity.
    """
    network, compared, rows, warnings = Network(bulletin, stations), [], [], [_SEEN]
    cut = {start: cut_sequence(network, start) for start in starts or EARTHQUAKES}
    for start, sequence in cut.items():
        shock, name = sequence.main_shock, EARTHQUAKES.get(start, start)
        options: dict[str, Any] = {"prior": "flat", "seed": seed, "runner": runner}
        studies = {
            method: thin(
                sequence.tables.counts, size, draws, sequence.centre, method=method, **options
            )
            for method in METHODS
        }
        errors = pd.DataFrame({method: each.table["error_km"] for method, each in studies.items()})
        ranks = errors.rank(na_option="bottom", pct=True)
        typical = ((ranks - 0.5) ** 2).sum(axis=1).where(errors.notna().all(axis=1), 1).idxmin()
        solutions = {("full", method): each.full for method, each in studies.items()}
        solutions |= {("thinned", m): each.solution(typical) for m, each in studies.items()}
        for (kind, method), found in solutions.items():
            own_km = found.distance_to_km(*sequence.centre)
            km = errors[method] if kind == "thinned" else pd.Series([own_km])
            rows.append(
                {
                    "earthquake": name,
                    "network": kind,
                    "method": method,
                    "sites": found.sites["site"].nunique(),
                    "runs": km.count(),
                    "error_km": km.median(),
                    "error_p90_km": km.quantile(0.9),
                    "drawn_error_km": own_km,
                    "drawn_epicentre_km": found.distance_to_km(shock.latitude, shock.longitude),
                }
            )
        compared.append(ComparedSequence(name, shock, sequence.aftershocks, solutions))
        warnings += (joined([name, n], ": ") for n in sequence.tables.notices)
    settings = {"starts": list(cut), "size": size, "draws": draws, "seed": seed}
    return MethodComparison(tuple(compared), pd.DataFrame(rows), tuple(warnings), settings)
