"""The works that a report rests on, in full and as BibTeX."""

from collections.abc import Iterable

from felt_inverse.inversion.result import Solution
from felt_inverse.output.report import page
from felt_inverse.output.text.paper import cited_works
from felt_inverse.output.text.words import Say
from felt_inverse.output.text.works import Work, bibtex_entry, own_fit, work, works_in
from felt_inverse.version import __version__

_AUTHORS = "The felt-inverse developers"


def references_section(
    cited: Iterable[tuple[str, str]], say: Say, version: str = __version__
) -> page.Section:
    """What to cite. Each pair is what a work was used for, and its citation.

    A citation that names works of ``works.toml`` is given in full. Any other stays as it is.
    """
    rows = [(say("Software"), f"{_AUTHORS}, felt-inverse {version}.")]
    works: dict[str, Work] = {}
    for purpose, citation in [*cited, (say("Coast and rivers"), work("wessel1996").cited_as)]:
        named = works_in(citation)
        works |= {each.key: each for each in named}
        rows += [(purpose, each.reference(say)) for each in named]
        if own_fit(citation) and say.language != "en":
            citation = say("felt-inverse's own fit to the JMA's intensity data")
        if citation and not named:
            rows.append((purpose, citation))
    rows.append((say("Town names"), "GeoNames, www.geonames.org, CC BY 4.0."))
    blocks = [page.facts(dict.fromkeys(rows))]
    if any(each.year is None for each in works.values()):
        note = say(
            "For a work with no date, we could not verify where and when it was published. Look "
            "it up before you cite it."
        )
        blocks.append(page.paragraph(note, small=True))
    software = {
        "author": f"{{{_AUTHORS}}}",
        "title": "{felt-inverse}",
        "note": f"Version {version}",
    }
    entries = [bibtex_entry("misc", "felt-inverse", software)]
    entries += [each.bibtex(say) for each in works.values()]
    blocks.append(page.folded("BibTeX", [page.verbatim("\n\n".join(entries))]))
    return page.Section(say("What to cite"), blocks)


def collapse_reference(say: Say) -> tuple[str, str]:
    """The source of the collapse ratio."""
    return say("Collapse ratio"), work("ozawa").cited_as


def result_references(
    result: Solution, say: Say, others: Iterable[tuple[str, str]] = ()
) -> page.Section:
    """What this result used, and the ``others`` of its report."""
    version = result.provenance.get("version", __version__)
    return references_section([*cited_works(result, say), *others], say, version)
