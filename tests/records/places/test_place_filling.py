"""Tables that name their places and give no coordinates."""

import pandas as pd
import pytest

from felt_inverse.errors import InputError
from felt_inverse.records.places.columns import PLACE_COLUMNS
from felt_inverse.records.places.filling import fill_coordinates
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tables.coordinates import read_coordinates
from felt_inverse.records.tables.table import read_table


def table(**columns):
    return read_table(pd.DataFrame(columns), PLACE_COLUMNS)


def test_only_blank_coordinates_are_filled():
    cells = table(site=["京都", "奈良", "大坂"], lat=["35,2", "", ""], lon=["135,9", "", ""])
    assert [bool(place) for place in fill_coordinates(cells, [0, 1])] == [False, True, False]
    latitude, longitude = read_coordinates(cells, needed=False)
    assert (latitude[:2].tolist(), longitude[:2].tolist()) == ([35.2, 34.69], [135.9, 135.83])
    assert "奈良 = 大和国添上郡奈良" in cells.finish().notices[0]


@pytest.mark.parametrize(
    ("row", "site"),
    [
        ({"地名": "試田村", "国": "信濃", "郡": "伊那"}, "NRCT200000000200"),
        ({"地名": "信州試田村", "国": "信濃国", "郡": "伊那郡"}, "NRCT200000000200"),
        ({"地名": "試田", "都道府県": "新潟"}, "NRCT150000000100"),
        ({"地名": "越前大野", "国": "越前"}, "Echizen-Ono"),
        ({"地名": "Kameyama", "国": "Ise"}, "Ise-Kameyama"),
        ({"地点": "Nara", "地名": "京都"}, "Kyoto"),
        ({"地点": "Kameoka", "地名": "亀山"}, "Kameoka"),
        ({"地点": "NRCT200000000300", "地名": "試田村", "国": "信濃"}, "NRCT200000000300"),
        ({"地点": "A1", "地名": "某家"}, "A1"),
        ({"地点": "高田", "国": "信濃"}, None),
        ({"地点": "Takada", "国": "信濃"}, None),
    ],
)
def test_the_other_columns_tell_namesakes_apart(fetched, row, site):
    own = Gazetteer(pd.DataFrame({"site": ["A1"], "lat": [35.0], "lon": [135.0]}))
    cells = table(**{column: [cell] for column, cell in row.items()})
    assert getattr(fill_coordinates(cells, gazetteer=own)[0], "site", None) == site


def test_every_unsettled_row_is_reported_with_its_choices():
    cells = table(地名=["亀山", "京都", "某村"])
    fill_coordinates(cells)
    with pytest.raises(InputError, match=r"(?s)row 2, column 地名.*Kameoka.*row 4.*not a known"):
        cells.finish()
    cells = table(地名=["亀山"])
    assert fill_coordinates(cells, needed=False) == [None]
    assert not cells.problems


def test_a_table_is_told_only_of_its_own_names(fetched):
    gazetteer, cells = Gazetteer(), table(地名=["松代", "京都"])
    fill_coordinates(table(地名=["高田"]), gazetteer=gazetteer)
    fill_coordinates(cells, gazetteer=gazetteer)
    source, namesakes = cells.notices
    assert "高田" not in source
    assert "villages of the same name: 松代." in namesakes
