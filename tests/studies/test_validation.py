import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from felt_inverse.errors import InputError
from felt_inverse.geo import distance_km
from felt_inverse.output.folders.validation import plot_residuals, plot_station_counts
from felt_inverse.records.jma.bulletin import parse_bulletin, read_bulletin
from felt_inverse.records.jma.stations import parse_stations, read_stations
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.validation.study import rank_relations, validate

TRUE = {"constant": 1.0, "magnitude": 1.6, "log_distance": -3.0, "distance": -0.4}


@pytest.fixture(scope="module")
def year(world):
    folder = world["folder"]
    return read_bulletin(folder / "i2005.dat"), read_stations(folder / "code_p.dat")


def true_relation(**changes):
    coefficients = tuple((TRUE | changes).items())
    return replace(get_relation(), name=str(changes), coefficients=coefficients, sigma=0.5**0.5)


def test_one_shock_by_hand(jma):
    records = [jma.station(1, "4", "36"), jma.station(2, "1"), jma.station(4, "9")]
    places = {1: 3620, 2: 3800, 3: 3900, 4: 3700}
    stations = parse_stations(jma.join(*(jma.listed(*place) for place in places.items())), "b")
    # Station 3 is silent now, but shows that it works a week later.
    later = jma.join(jma.source("2004103000000000", flag="N"), jma.station(3))
    bulletin = parse_bulletin(jma.join(jma.source(latitude=" 360000"), *records) + later, "a")
    found = validate(bulletin, stations, "matsuzaki2006")
    km = distance_km(36, 138 + 52.03 / 60, np.array([36 + 1 / 3, 38, 39]), 138 + 50 / 60)
    median = get_relation("matsuzaki2006").intensity(6.8, np.hypot(km, 13.08), 13.08)
    chance = stats.norm.sf(1.5, median, get_relation("matsuzaki2006").sigma)
    assert list(found.stations.observed) == [1, 0, 0]
    assert list(found.stations.predicted) == pytest.approx(chance, abs=1e-3)
    assert list(found.residuals.residual) == pytest.approx([3.65, 1] - median[:2], abs=1e-3)
    seen = [0.91 * chance[0], *1 - 0.91 * chance[1:]]
    assert found.log_loss == pytest.approx(-np.log(seen).sum(), rel=1e-3)
    assert list(found.cells.distance) == ["25-50 km", "200-400 km"]


def test_the_true_relation_ranks_first_and_shows_no_bias(year):
    rivals = [true_relation(constant=1.4), true_relation(), true_relation(magnitude=1.1)]
    best = rank_relations(*year, rivals, least_intensity=1)[0]
    assert best.relation == true_relation()
    scores = best.scores()
    assert scores["residual_mean"] > scores["residual_bias"] + 0.05
    assert scores["residual_bias"] == pytest.approx(0, abs=0.06)
    assert scores["total_ratio"] == pytest.approx(1 / 0.9, abs=0.06)
    assert best.stations.predicted.sum() == pytest.approx(best.bands.predicted.sum())


def test_caveats(year):
    assert "fitted to shocks of 2005" in validate(*year).notices[0]
    assert "states no scatter" in validate(*year, "bakun2005").notices[0]
    moment = validate(*year, replace(true_relation(), magnitude_type="Mw", years=()))
    assert "Takemura" in moment.notices[0]
    assert moment.bands.predicted.sum() < validate(*year, true_relation()).bands.predicted.sum()
    with pytest.raises(InputError, match="MMI"):
        validate(*year, "allen2012")


def test_the_figures_show_the_numbers(year):
    found = validate(*year)
    dots = plot_station_counts(found, "observed").collections[0]
    assert list(dots.get_array()) == sorted(found.stations.observed)
    ax = plot_residuals(found, "magnitude", language="ja")
    assert ax.collections[0].get_array().sum() == pytest.approx(len(found.residuals), rel=0.011)
    assert ax.get_xlabel() == "マグニチュード (Mj)"


def test_the_command(run, world, tmp_path):
    text = run("validate", world["folder"] / "i2004.dat", "--rank", "--out", tmp_path).stdout
    saved = json.loads((tmp_path / "validation.json").read_text("utf-8"))
    assert f"felt-crustal on {saved['shocks']} shallow shocks of 2004" in text
    ranking = pd.read_csv(tmp_path / "validation-ranking.csv")
    assert ranking.log_loss.is_monotonic_increasing
    assert {"felt-crustal", "utsu1984"} < set(ranking.relation)
    stations = pd.read_csv(tmp_path / "validation-stations.csv")
    assert stations.observed.sum() == sum(band["observed"] for band in saved["bands"])
    for name in ("residuals", "stations"):
        assert (tmp_path / f"validation-{name}.png").read_bytes().startswith(b"\x89PNG")


def test_ishibe_s_test(real_years, real_stations):
    found = validate(real_years(*range(2000, 2011)), real_stations)
    scores = found.scores()
    assert found.selection["shocks"] == pytest.approx(2432, abs=1)
    assert abs(scores["residual_bias"]) < 0.15
    assert scores["within_one"] > 0.75
    assert scores["station_correlation"] > 0.8
