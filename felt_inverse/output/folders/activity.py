"""Seismicity through time as files, as a page and as text."""

from collections.abc import Iterable

from markupsafe import Markup
from matplotlib.figure import Figure

from felt_inverse.files import PathLike, report_name, whole_folder, write_json
from felt_inverse.locale import Notice, tr
from felt_inverse.output.figures.studies.activity import (
    plot_decay,
    plot_track,
    rates_figure,
    windows_figure,
)
from felt_inverse.output.figures.style import figure_of, save_figures
from felt_inverse.output.report import page
from felt_inverse.output.text.studies import activity as words
from felt_inverse.output.text.words import speaker
from felt_inverse.records.tables.write import write_table
from felt_inverse.studies.activity import Activity
from felt_inverse.studies.activity.result import TABLES


def save_activity(
    activity: Activity,
    folder: PathLike,
    *,
    language: str = "en",
    figure_formats: Iterable[str] = (),
) -> None:
    """Write the tables, the figures and ``report.html`` of seismicity through time, all or none.

    Returns
    -------
    None

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from felt_inverse import analyse_activity, simulate
    >>> activity = analyse_activity(simulate(random_sites=3).reports, top=1, maps=False)
    >>> with TemporaryDirectory() as folder:
    ...     save_activity(activity, folder)
    """
    say = speaker(language)
    figures = {"rates": rates_figure(activity, language)}
    if len(activity.omori):
        figures["omori"] = figure_of(
            plot_decay(activity, activity.omori["site"][0], None, language)
        )
    if len(activity.windows):
        figures["windows"] = windows_figure(activity, language)
    if len(activity.windows) > 1:
        figures["track"] = figure_of(plot_track(activity, None, language))
    with whole_folder(folder) as scratch:
        write_json(scratch / "activity.json", activity.to_dict())
        for name in ("rates", *TABLES):
            write_table(getattr(activity, name), scratch / f"{name.replace('_', '-')}.csv")
        save_figures(figures, scratch, ["png", *figure_formats])
        page.Page(
            say("Seismicity through time"),
            _sections(activity, figures, language),
            language,
            activity.provenance["inputs"]["reports"]["name"],
        ).save(scratch / report_name(folder, "activity"))


def _sections(activity: Activity, figures: dict[str, Figure], language: str) -> list[page.Section]:
    say = speaker(language)
    tables = words.tables(activity, say)

    def listed(name: str, note: Notice) -> list[Markup]:
        found = page.table(tables[name]) if len(tables[name]) else page.paragraph(say("None."))
        return [found, page.paragraph(say(note), small=True)]

    def drawn(name: str, caption: Notice) -> list[Markup]:
        return [page.figure(figures[name], say(caption), suffix="png")] if name in figures else []

    answer = [
        page.lead(say(words.answer(activity))),
        page.paragraph(say(words.extent(activity))),
        page.warnings(activity.warnings, say),
    ]
    rates = drawn(
        "rates", tr("Dates are Gregorian. The scale is logarithmic above one shock a bin.")
    )
    decay = drawn("omori", tr("Bars are counting errors.")) + listed(
        "omori",
        tr(
            "Shocks a day = background + K / (t + c)^p. Medians, with 90 % intervals. Later "
            "episodes are left out of the fit."
        ),
    )
    changes = listed(
        "episodes",
        tr(
            "Stretches at three times the usual rate or more, or a third of it or less. Usual is "
            "the fitted decay, or else the site's median rate. Aftershocks crowd at the start; a "
            "swarm does not."
        ),
    ) + listed(
        "changes", tr("Changes of rate by a factor of 1.5 or more, beyond what the decay explains.")
    )
    night = listed(
        "day_night",
        tr(
            "Night runs from dusk to dawn. A complete record has a ratio near 1. The check needs "
            "20 shocks with a time of day, on 5 days."
        ),
    )
    source = [
        *drawn("windows", tr("Each window, located from its counts.")),
        *drawn("track", tr("Centres in order of time.")),
        *listed(
            "windows",
            tr("The sites' own errors are the same in every window, so the regions share them."),
        ),
    ]
    return [
        page.Section(say("Answer"), answer),
        page.Section(say("Rates"), rates),
        *[page.Section(say("Decay"), decay)] * ("omori" in figures),
        page.Section(say("Swarms and changes"), changes),
        page.Section(say("Day and night"), night),
        *[page.Section(say("The source"), source)] * ("windows" in figures),
        page.settings_section(activity.provenance, say),
    ]
