"""Bakun (2005): the two relations made for locating Japan's historical earthquakes."""

from felt_inverse.relations.papers.tanaka import TanakaForm

_PAPER = "Bakun (2005), J. Geophys. Res. 110, B02304"

RELATIONS = (
    TanakaForm(
        name="bakun2005",
        citation=_PAPER,
        ac=-1.89,
        aw=1.42,
        b=0.00887,
        beta=1.66,
        note="Shallow crustal earthquakes.",
    ),
    TanakaForm(
        name="bakun2005-subducting",
        citation=_PAPER,
        ac=-8.33,
        aw=2.19,
        b=0.00550,
        beta=1.14,
        note="Earthquakes of the subducting plate.",
    ),
)
