"""The locatability map and the ranking of towns as files."""

from collections.abc import Iterable

from felt_inverse.files import PathLike, whole_folder, write_json
from felt_inverse.output.figures.studies.planning import (
    locatability_figure,
    plot_locatability,
    plot_town_ranking,
)
from felt_inverse.output.figures.style import figure_of, save_figures
from felt_inverse.records.tables.write import write_table
from felt_inverse.studies.planning import Locatability, TownRanking

# The two plots were released in this module.
__all__ = ["plot_locatability", "plot_town_ranking", "save_locatability", "save_town_ranking"]


def save_locatability(
    found: Locatability,
    folder: PathLike,
    *,
    language: str = "en",
    figure_formats: Iterable[str] = (),
) -> None:
    """Write ``locatability`` as .json, .csv and .png, all or none.

    Returns
    -------
    None

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from felt_inverse import map_locatability, simulate
    >>> found = map_locatability(simulate(random_sites=5).counts, cells=2, draws=1)
    >>> with TemporaryDirectory() as folder:
    ...     save_locatability(found, folder)
    """
    figure = locatability_figure(found, language)
    with whole_folder(folder) as scratch:
        write_json(scratch / "locatability.json", found.to_dict())
        write_table(found.cells, scratch / "locatability.csv")
        save_figures({"locatability": figure}, scratch, ["png", *figure_formats])


def save_town_ranking(
    ranking: TownRanking,
    folder: PathLike,
    *,
    language: str = "en",
    figure_formats: Iterable[str] = (),
) -> None:
    """Write ``town-ranking`` as .json, .csv and .png, all or none.

    Returns
    -------
    None

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from felt_inverse import locate, rank_towns, simulate
    >>> ranking = rank_towns(locate(simulate(random_sites=6).counts, mcmc=False))
    >>> with TemporaryDirectory() as folder:
    ...     save_town_ranking(ranking, folder)
    """
    figure = figure_of(plot_town_ranking(ranking, language=language))
    with whole_folder(folder) as scratch:
        write_json(scratch / "town-ranking.json", ranking.to_dict())
        write_table(ranking.towns, scratch / "town-ranking.csv")
        save_figures({"town-ranking": figure}, scratch, ["png", *figure_formats])
