"""Four historical earthquakes, located from the diaries' counts that ship with the package."""

import csv
import re
from dataclasses import replace

import pandas as pd

from felt_inverse.api import Result, locate
from felt_inverse.errors import InputError, Notice
from felt_inverse.files import bundled
from felt_inverse.inversion.result import Reference
from felt_inverse.locale import joined, tr
from felt_inverse.output.text.words import speaker
from felt_inverse.records.count_words import format_count
from felt_inverse.records.observations.counts import read_counts

_MODEL_LABELLED = tr(
    "These counts are model-labelled: a language model read them from transcriptions that are "
    "often unproofread, and placed each town from its own knowledge. Check the sources before you "
    "quote the result."
)


def _rows(name: str) -> list[dict[str, str]]:
    with (bundled("historical") / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _earthquake(name: str) -> dict[str, str]:
    known = {row["name"]: row for row in _rows("demos.csv")}
    if name not in known:
        raise InputError(
            tr(
                "There is no demo called {name!r}. Choose from {known}.",
                name=name,
                known=joined(known),
            )
        )
    return known[name]


def demo_counts(name: str = "iga-ueno", language: str = "en") -> pd.DataFrame:
    """A demo's model-labelled counts table. The rows are chosen by their window alone.

    They are those for the first night, unless another earthquake's shocks are ``mixed in``. A count
    of ``only`` part of the night, or ``only`` the stronger shocks, is a lower bound. A place with
    several such rows gets the range that spans them.

    Parameters
    ----------
    name : {"iga-ueno", "zenkoji", "ansei-edo", "ansei-nankai"}
    language : {"en", "ja"}
        Of the sites' names.

    Returns
    -------
    pandas.DataFrame
        A counts table, with each row's source.

    Examples
    --------
    >>> demo_counts("zenkoji")["count"].tolist()
    ['>=80', '>=200', '30', '5']
    """
    earthquake, say = _earthquake(name), speaker(language)
    places: dict[str, list[dict[str, str]]] = {}
    for row in _rows("diary-counts.csv"):
        first_night = row["first_night"] == "yes" and "mixed in" not in row["window"]
        if row["event"] == earthquake["event"] and first_night:
            places.setdefault(row["site"], []).append(row)
    return pd.DataFrame(
        {
            "site": site,
            "name": say(Notice(site.split(" (")[0], rows[0]["site_ja"].split()[0])),
            "latitude": float(rows[0]["latitude"]),
            "longitude": float(rows[0]["longitude"]),
            "count": format_count(min(float(r["count_min"]) for r in rows), max(map(_most, rows))),
            "window_days": round(float(earthquake["night_hours"]) / 24, 3),
            "source": say("{source} [model-labelled]", source=" / ".join(map(_source, rows))),
        }
        for site, rows in places.items()
    )


def _most(row: dict[str, str]) -> float:
    partial = re.search(r"\bonly([,;]|$)", row["window"])
    return float("inf" if partial else row["count_max"] or "inf")


def _source(row: dict[str, str]) -> str:
    return f"「{row['count_word']}」{row['source_title']} {row['source']} ({row['window']})"


def demo(
    name: str = "iga-ueno",
    mcmc: bool = True,
    seed: int = 0,
    *,
    language: str = "en",
    progress: bool = False,
) -> Result:
    """Locate a historical earthquake from the bundled, model-labelled diary counts.

    Parameters
    ----------
    name : {"iga-ueno", "zenkoji", "ansei-edo", "ansei-nankai"}
    mcmc, seed, progress
        As for :func:`locate`.
    language : {"en", "ja"}
        Of the title and the sites' names.

    Returns
    -------
    Result
        The catalogue's epicentre is only its ``reference``; the catalogue's magnitude is not used.

    Examples
    --------
    >>> demo("zenkoji", mcmc=False).title
    'Zenkoji 1847, from model-labelled diary counts'
    """
    earthquake, say = _earthquake(name), speaker(language)
    counts = read_counts(demo_counts(name, language))
    origin = counts.sites.origin
    origin = replace(origin, name=f"demo {name}", notices=(_MODEL_LABELLED, *origin.notices))
    result = locate(
        replace(counts, sites=replace(counts.sites, origin=origin)),
        mcmc=mcmc,
        seed=seed,
        reference=Reference(
            float(earthquake["latitude"]),
            float(earthquake["longitude"]),
            say("catalogue epicentre"),
        ),
        title=say(
            "{title}, from model-labelled diary counts",
            title=Notice(earthquake["title"], earthquake["title_ja"]),
        ),
        progress=progress,
    )
    return replace(
        result, provenance=result.provenance | {"time": earthquake["time"], "model_labelled": True}
    )
