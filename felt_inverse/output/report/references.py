"""The works that a report rests on."""

from collections.abc import Iterable, Sequence

from felt_inverse.inversion.result import Solution
from felt_inverse.output.report import page
from felt_inverse.output.text.words import Say
from felt_inverse.relations.papers.ozawa import PAPER as OZAWA
from felt_inverse.version import __version__

_ISHIBE = (
    "Ishibe, Iwasa, Furumura and Matsu'ura, Seismicity analysis using felt reports and attenuation "
    "relation of seismic intensity (有感地震記述ならびに震度の距離減衰式に基づく地震活動解析)"
)
_BAKUN_WENTWORTH = (
    "Bakun and Wentworth (1997), Estimating earthquake location and magnitude from seismic "
    "intensity data, Bull. Seismol. Soc. Am. 87, 1502-1521"
)
_STRASSER = (
    "Strasser, Arango and Bommer (2010), Scaling of the source dimensions of interface and "
    "intraslab subduction-zone earthquakes with moment magnitude, Seismol. Res. Lett. 81, 941-950"
)
_EMCEE = "Foreman-Mackey, Hogg, Lang and Goodman (2013), emcee: The MCMC Hammer, PASP 125, 306-312"
_COASTS = (
    "Wessel and Smith (1996), A global, self-consistent, hierarchical, high-resolution shoreline "
    "database, J. Geophys. Res. 101, 8741-8743"
)


def references(say: Say, *works: tuple[str, str]) -> list[tuple[str, str]]:
    """The software, some works with what each is cited for, and the coastlines."""
    software = (say("Software"), f"felt-inverse {__version__}")
    return [software, *works, (say("Today's coastlines"), _COASTS)]


def references_section(cited: Iterable[tuple[str, str]], say: Say) -> page.Section:
    """What to cite. Each pair is what a work was used for, and its citation."""
    return page.Section(say("What to cite"), [page.facts(references(say, *dict.fromkeys(cited)))])


def collapse_reference(say: Say) -> tuple[str, str]:
    """The source of the collapse ratio."""
    return say("Collapse ratio"), OZAWA


def result_references(
    result: Solution, say: Say, others: Sequence[tuple[str, str]]
) -> list[tuple[str, str]]:
    """What this result used, and the ``others`` of its report."""
    kinds, works = set(result.sites["kind"]), []
    if "counts" in kinds:
        works.append((say("Felt counts"), _ISHIBE))
    if result.method == "bakun-wentworth":
        works.append((say("Method"), _BAKUN_WENTWORTH))
    if relation := result.provenance.get("relation"):
        works.append((say("Relation"), relation["citation"]))
    if result.setting_probabilities.get("crustal", 1.0) < 0.9:
        works.append((say("Size of a subduction source"), _STRASSER))
    if result.convergence:
        works.append(("MCMC", _EMCEE))
    if "damage" in kinds:
        works.append(collapse_reference(say))
    return references(say, *dict.fromkeys([*works, *others]))
