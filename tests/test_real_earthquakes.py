"""From other people's raw files to a source that instruments have located."""

import numpy as np
import pandas as pd
import pytest

import felt_inverse
from felt_inverse.geo import distance_km
from felt_inverse.inversion.inputs import read_inputs


def locate(*tables, **options):
    return felt_inverse.locate(*tables, mcmc=False, **options)


@pytest.fixture(scope="module")
def truths(data):
    return pd.read_csv(data / "sequences/truth.csv", index_col="sequence")


@pytest.mark.parametrize("name", ["chuetsu-2004", "iwate-miyagi-2008"])
def test_from_the_raw_bulletin_to_the_source(data, truths, run, run_json, tmp_path, name):
    truth, counts = truths.loc[name], tmp_path / "counts.csv"
    (year,) = (data / "jma").glob(f"i{name[-4:]}.*")
    options = {"--stations": data / "jma/code_p.dat", "--start": truth.time, "--days": 30}
    run("jma", "counts", year, *np.ravel(list(options.items())), "--out", counts)
    place = f"{truth.latitude},{truth.longitude}"
    answer = run_json("locate", counts, "--no-mcmc", "--truth", place, "--out", tmp_path)
    assert answer["reference"]["distance_km"] < 15
    assert answer["reference"]["region_level"] < 0.95

    residual = locate(counts, method="residual")
    assert residual.distance_to_km(truth.latitude, truth.longitude) < 15
    near, away = residual.misfit.at(truth.latitude + np.array([0, 0.5]), truth.longitude)
    assert near < 0.8 * away


def test_observers_counts_beat_the_site_with_most_shocks(data, truths):
    rows = []
    for name, truth in truths[truths.time < "1997"].iterrows():
        result, place = (
            locate(data / "sequences" / name / "counts.csv"),
            (truth.latitude, truth.longitude),
        )
        top = result.sites.loc[result.sites.observed_low.idxmax()]
        rival = distance_km(*place, top.latitude, top.longitude)
        rows.append([result.distance_to_km(*place), rival, result.surface.level_at(*place) <= 0.9])
    ours, rival, held = np.array(rows, dtype=float).T
    assert np.median(ours) < np.median(rival)
    assert held.sum() >= 12


def test_magnitudes_from_intensities_alone(data, truths):
    errors = [
        locate(intensities=data / "sequences" / name / "intensities.csv").magnitude - magnitude
        for name, magnitude in truths.magnitude.items()
    ]
    assert np.sqrt(np.mean(np.square(errors))) <= 0.3


def test_hamadori_shows_through_the_tohoku_aftershocks(data):
    folder = data / "hamadori-2011"
    result = locate(folder / "counts.csv", before=folder / "before.csv", before_days=14)
    assert result.comparisons[0].called_for
    assert result.distance_to_km(36.946, 140.673) < 15
    assert any("moves the source by" in each for each in result.warnings)
    assert result.surface.level_at(36.946, 140.673) < 0.8
    assert locate(folder / "counts.csv").surface.level_at(36.946, 140.673) > 0.95


def test_french_epicentres(data):
    folder = data / "france"
    errors = [
        locate(
            intensities=folder / "Obs.txt", event=int(each.EVID), relation=folder / "BS2006.txt"
        ).distance_to_km(each.Lat, each.Lon)
        for each in pd.read_csv(folder / "Evt.txt", sep=";").itertuples()
    ]
    assert np.median(errors) < 8


@pytest.mark.parametrize(
    "trial", ["19370127-1604-0", "19670203-1717-0", "19670505-0825-0", "19830521-1946-0"]
)
def test_one_busy_observatory_is_not_discarded(data, trial):
    counts = pd.read_csv(data / "survey/counts.csv", dtype=str).query("trial == @trial")
    truth = pd.read_csv(data / "survey/trials.csv", index_col="trial").loc[trial]
    result = locate(counts.drop(columns="trial"))
    assert result.distance_to_km(truth.latitude, truth.longitude) < 60


def test_nobi_1891_from_four_observatories(data):
    result = locate(data / "nobi-1891/counts.csv", window_days=795)
    # The reference is the epicentre, and not the centre of this long rupture.
    assert result.distance_to_km(35.6, 136.6) < 40
    assert result.surface.level_at(35.6, 136.6) < 0.95


def test_norcia(data):
    """With hundreds of points the quick grid has too few shapes, so this is MCMC's grid."""
    file, epicentre = data / "italy/norcia-2016.xml", (42.830, 13.109)
    surface = read_inputs(intensities=file).problem.solve(effort=4).surface
    assert distance_km(*surface.centre(), *epicentre) < 15
    assert surface.level_at(*epicentre) < 0.9
    assert locate(intensities=file, method="bakun-wentworth").distance_to_km(*epicentre) < 100
