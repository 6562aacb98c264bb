"""What went into a result, so that it can be cited and made again."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from felt_inverse.forward.omori import window_days
from felt_inverse.inversion.problem import Problem
from felt_inverse.records.observations import Origin
from felt_inverse.version import __version__


def provenance(
    problem: Problem, origins: Mapping[str, Origin], settings: Mapping[str, Any], seed: int
) -> dict[str, Any]:
    """Inputs are named without their folders, and nothing depends on the time of the run."""
    counts = problem.known_counts
    return {
        "version": __version__,
        "seed": seed,
        "inputs": {
            key: {"name": each.name, "sha256": each.sha256} for key, each in origins.items()
        },
        "settings": {**settings, "window_days": None if counts is None else window_days(counts)},
        "relation": asdict(problem.relation),
        "prior": asdict(problem.prior),
        "noise": asdict(problem.noise),
    }
