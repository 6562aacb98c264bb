"""A thinning study as files, as a page and as text."""

from collections.abc import Iterable

from matplotlib.figure import Figure

from felt_inverse.files import PathLike, report_name, whole_folder, write_json
from felt_inverse.output.figures.studies.ishibe import comparison_figure
from felt_inverse.output.figures.studies.thinning import curves_figure, maps_figure
from felt_inverse.output.figures.style import save_figures
from felt_inverse.output.report import page
from felt_inverse.output.text.studies import thinning as words
from felt_inverse.output.text.words import speaker
from felt_inverse.records.tables.write import write_table
from felt_inverse.studies.thinning import ThinningStudy
from felt_inverse.studies.thinning.ishibe import MethodComparison

_MOST_SITES = 15


def save_thinning(
    study: ThinningStudy,
    folder: PathLike,
    *,
    language: str = "en",
    figure_formats: Iterable[str] = (),
) -> None:
    """Write a thinning study's tables, figures and ``report.html``, all or none.

    Returns
    -------
    None

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from felt_inverse import simulate, thin
    >>> with TemporaryDirectory() as folder:
    ...     save_thinning(thin(simulate().counts, sizes=8, draws=2), folder, language="ja")
    """
    say = speaker(language)
    figures = {"curves": curves_figure(study, language), "maps": maps_figure(study, language)}
    with whole_folder(folder) as scratch:
        write_json(scratch / "thinning.json", study.to_dict())
        write_table(study.table, scratch / "thinning.csv")
        write_table(study.summary, scratch / "summary.csv")
        write_table(study.site_effects, scratch / "site-effects.csv")
        save_figures(figures, scratch, ["png", *figure_formats])
        page.Page(
            say("How few sites are enough?"),
            _sections(study, figures, language),
            language,
            ", ".join(each["name"] for each in study.provenance["inputs"].values()),
        ).save(scratch / report_name(folder, "thin"))


def save_comparison(
    comparison: MethodComparison,
    folder: PathLike,
    *,
    language: str = "en",
    figure_formats: Iterable[str] = (),
) -> None:
    """Write what :func:`compare_methods` found as ``ishibe.json``, .csv and .png, all or none.

    Returns
    -------
    None
    """
    figure = comparison_figure(comparison, language)
    with whole_folder(folder) as scratch:
        write_json(scratch / "ishibe.json", comparison.to_dict())
        write_table(comparison.table, scratch / "ishibe.csv")
        save_figures({"ishibe": figure}, scratch, ["png", *figure_formats])


def _sections(
    study: ThinningStudy, figures: dict[str, Figure], language: str
) -> list[page.Section]:
    say = speaker(language)
    reading = say(
        "Distances and areas are medians of the runs. Covered is how often the 90 % region holds "
        "the reference. Top site is the distance if one simply names the site with most "
        "shocks. All the runs share one earthquake and its sites' quirks, so coverage here can be "
        "far from 90 % even where it is right over many earthquakes."
    )
    curves = say(
        "Medians, with the 10th to 90th percentiles of the runs. The lower row takes all the "
        "sizes together; the gap is the widest sector without a site, seen from the source."
    )
    maps = say(
        "At each size, the run with the median error. Each map has its own scale of shading and "
        "of circles."
    )
    claim = say(
        "Ishibe and others found that a sparse network still images the source if it surrounds it "
        "and one site's count stands out. Here surrounded is a gap under 180°, and standing out "
        "is twice the shocks of the next site."
    )
    effects = say(
        "Each site's factor compares the networks that hold it with those of the same size that "
        "do not. Among many sites, each is drawn too seldom for its own factor to be sure."
    )
    answer = [
        page.lead(say(words.answer(study))),
        page.bullets(map(say, words.details(study, language))),
        page.table(words.summary_table(study, say)),
        page.paragraph(reading, small=True),
        page.warnings(study.warnings, say),
    ]
    matters = [
        page.table(words.sites_table(study, say, _MOST_SITES)),
        page.paragraph(effects, small=True),
        page.paragraph(claim),
        page.table(words.conditions_table(study, say)),
    ]
    return [
        page.Section(say("Answer"), answer),
        page.Section(say("Curves"), [page.figure(figures["curves"], curves)]),
        page.Section(say("Maps"), [page.figure(figures["maps"], maps, suffix="png")]),
        page.Section(say("What matters"), matters),
        page.settings_section(study.provenance, say),
    ]
