"""Tomatsu and Katayama (1990), as quoted by Matsuzaki, Hisada and Fukushima (2006), eq. 6-9."""

from felt_inverse.relations.linear import GUARD, Linear
from felt_inverse.relations.papers.matsuzaki import PAPER

_LINES = (
    ("east", "East Japan, average ground", (-0.23, 1.107, -0.037), (0.092, -0.0207, 0.00125)),
    ("west-rock", "West Japan, rock", (0.48, 0.990, -0.039), (0.123, -0.0274, 0.00164)),
    ("west-alluvium", "West Japan, alluvium", (-2.16, 1.799, -0.096), (0.121, -0.0269, 0.00160)),
    ("west-soft", "West Japan, soft ground", (-2.83, 1.613, -0.051), (0.068, -0.0134, 0.00073)),
)

RELATIONS = tuple(
    Linear(
        name=f"tomatsu1990-{name}",
        citation="Tomatsu and Katayama (1990), 8th Japan Earthquake Engineering Symposium, "
        f"103-108, as eq. {equation} of {PAPER}",
        distance_kind="epicentral",
        level=level,
        decay_per_km=decay,
        magnitude_range=(5.0, 8.0),
        distance_range_km=(0.0, 1000.0),
        depth_range_km=(0.0, 100.0),
        note=f"{ground}. Fitted to intensities 1-5; it runs somewhat high. {GUARD}",
    )
    for equation, (name, ground, level, decay) in enumerate(_LINES, start=6)
)
