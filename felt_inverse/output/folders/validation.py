"""A relation's test on the bulletin, as files."""

from collections.abc import Iterable, Sequence

import pandas as pd

from felt_inverse.files import PathLike, whole_folder, write_json
from felt_inverse.output.figures import style
from felt_inverse.output.figures.studies.validation import (
    plot_residuals,
    plot_station_counts,
    residuals_figure,
    stations_figure,
)
from felt_inverse.records.tables.write import write_table
from felt_inverse.studies.validation.study import Validation

__all__ = ["plot_residuals", "plot_station_counts", "save_validation"]


def save_validation(
    validation: Validation,
    folder: PathLike,
    *,
    ranking: Sequence[Validation] = (),
    language: str = "en",
    figure_formats: Iterable[str] = (),
) -> list[str]:
    """Write the files, all or none. A ``ranking`` adds its table.

    Returns
    -------
    list of str
        The files' names.
    """
    formats = ["png", *figure_formats]
    tables = {"cells": validation.cells, "stations": validation.stations}
    if ranking:
        tables["ranking"] = pd.DataFrame(other.scores() for other in ranking)
    with whole_folder(folder) as scratch:
        write_json(scratch / "validation.json", validation.summary())
        for name, table in tables.items():
            write_table(table.round(4), scratch / f"validation-{name}.csv")
        for name, draw in (("residuals", residuals_figure), ("stations", stations_figure)):
            figure = draw(validation, language=language)
            style.save_figure(figure, scratch / f"validation-{name}", formats)
        return sorted(path.name for path in scratch.iterdir())
