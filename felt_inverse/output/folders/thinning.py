"""A thinning study as files, as a page and as text."""

from collections.abc import Iterable

import pandas as pd
from matplotlib.figure import Figure

from felt_inverse.files import PathLike, whole_folder, write_json
from felt_inverse.locale import Notice
from felt_inverse.output.figures.style import save_figures
from felt_inverse.output.figures.thinning import curves_figure, design_name, error_name, maps_figure
from felt_inverse.output.report import page
from felt_inverse.output.text.tables import text_table
from felt_inverse.output.text.words import Say, place, rounded, speaker
from felt_inverse.records.tables.write import write_table
from felt_inverse.studies.thinning import ThinningStudy


def save_thinning(
    study: ThinningStudy,
    folder: PathLike,
    *,
    language: str = "en",
    figure_formats: Iterable[str] = (),
) -> None:
    """Write the tables, the figures and ``report.html``, all or none."""
    say = speaker(language)
    figures = {"curves": curves_figure(study, language), "maps": maps_figure(study, language)}
    with whole_folder(folder) as scratch:
        write_json(scratch / "thinning.json", study.to_dict())
        write_table(study.table, scratch / "thinning.csv")
        write_table(study.summary, scratch / "summary.csv")
        save_figures(figures, scratch, ["png", *figure_formats])
        page.write_page(
            scratch / page.report_name(folder, "thin"),
            say("How few sites are enough?"),
            _sections(study, figures, language),
            language,
            ", ".join(each["name"] for each in study.provenance["inputs"].values()),
        )


def thinning_text(study: ThinningStudy) -> str:
    """The summary, for a terminal."""
    say = speaker("en")
    return f"{_all_sites(study, say)}\n\n{text_table(_summary(study, say))}".replace("²", "2")


def _all_sites(study: ThinningStudy, say: Say) -> str:
    full = study.to_dict()["all_sites"]
    where, area = place(full["latitude"], full["longitude"], say), rounded(full["area90_km2"])
    km = rounded(full["error_km"])
    return say(
        Notice(
            f"All {full['sites']} sites put the centre at {where}"
            + f", {km} km from the truth" * bool(study.truth)
            + f", with a 90 % region of {area} km².",
            f"全 {full['sites']} 地点による中心は {where}"
            + f"（真の位置から {km} km）" * bool(study.truth)
            + f"、90 % 領域は {area} km² です。",
        )
    )


def _scores(study: ThinningStudy, table: pd.DataFrame, say: Say) -> dict[str, pd.Series]:
    return {
        say("Runs"): table["runs"],
        error_name(study, say): table["error_km"],
        say("9 in 10 within"): table["error_p90_km"],
        say("90 % region, km²"): table["area90_km2"],
        say("Covered, %"): (100 * table["coverage90"]).round().astype(int),
        say("Top site, km"): table["top_site_km"],
    }


def _summary(study: ThinningStudy, say: Say) -> pd.DataFrame:
    table = study.summary
    names = [design_name(row.design, row.setting, say) for row in table.itertuples()]
    sizes = table["sites"].round().astype(int)
    first = {say("Design"): names, say("Sites", context="number"): sizes}
    return pd.DataFrame(first | _scores(study, table, say))


def _conditions(study: ThinningStudy, say: Say) -> pd.DataFrame:
    table, words = (
        study.by_condition,
        {True: say("yes", context="answer"), False: say("no", context="answer")},
    )
    first = {
        say("Surrounded"): table["surrounded"].map(words),
        say("One stands out"): table["stands_out"].map(words),
    }
    return pd.DataFrame(first | _scores(study, table, say))


def _sections(
    study: ThinningStudy, figures: dict[str, Figure], language: str
) -> list[page.Section]:
    say = speaker(language)
    reading = say(
        "Distances and areas are medians of the runs. Covered is how often the 90 % region holds "
        "the place compared with. Top site is the distance if one simply names the site with most "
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
    answer = [
        page.paragraph(_all_sites(study, say)),
        page.table(_summary(study, say)),
        page.paragraph(reading, small=True),
        page.cautions(study.warnings, language),
    ]
    return [
        page.Section(say("Summary"), answer),
        page.Section(say("Curves"), [page.figure(figures["curves"], curves)]),
        page.Section(say("Maps"), [page.figure(figures["maps"], maps, suffix="png")]),
        page.Section(
            say("What matters"),
            [page.paragraph(claim), page.table(_conditions(study, say))],
        ),
        page.settings_section(study.provenance, say),
    ]
