"""What a name is taken to mean."""

import json

import pandas as pd
import pytest
from hypothesis import given, strategies as st

from felt_inverse.errors import InputError
from felt_inverse.records.places.gazetteer import Gazetteer, find_place
from felt_inverse.records.places.names import sound, written
from felt_inverse.records.places.place import Place
from felt_inverse.records.places.regions import Region, bundled_rows, narrowed, parts
from felt_inverse.records.places.towns import principal_towns

WAYS = {
    "Zenkoji": "善光寺|信濃国水内郡善光寺|信濃國 水内郡 善光寺町|信州善光寺|水内郡善光寺|"
    "長野県上水内郡善光寺|善光寺（信濃）|ぜんこうじ|ｾﾞﾝｺｳｼﾞ|Zenkōji|Zenkouzi|Zenkoji, Shinano",
    "Matsushiro": "松代城下|松代御城下|信州松代町|Matsushiro-jōka|Matusiro|松代表",
    "Tsumago": "妻籠宿|妻篭村|つまごじゅく|Tsumago-juku",
    "Kameoka": "丹州亀山|丹波国桑田郡龜山|京都府亀山|Tamba Kameyama|Kameyama (Tanba Province)",
    "Ichinoseki": "一関|一ノ関|一之關|陸中国一ノ関|奥州一の関",
    "Ajigasawa": "鰺ヶ沢|鯵ケ澤|鰺沢湊",
    "Shimabara": "嶋原|肥前嶌原",
    "Matto": "まっとう|Mattō|Mattoh",
    "Kozuke-Kusatsu": "上州草津",
    "Omi-Kusatsu": "江州草津宿",
    "Ise-Kameyama": "勢州亀山|鈴鹿郡亀山",
    "Gujo-Hachiman": "美濃国郡上郡八幡|郡上郡八幡",
    "Yamato-Koriyama": "和州郡山|大和国添下郡郡山",
    "Suruga-Hara": "駿河国原宿|駿州原",
    "Omura": "大村|大村城下",
    "Tsu": "伊勢津",
}


@pytest.mark.parametrize("has_data_set", [False, True])
def test_every_way_of_writing_a_town_finds_it(request, has_data_set):
    if has_data_set:
        request.getfixturevalue("fetched")
    gazetteer = Gazetteer()
    wanted = {name: site for site, names in WAYS.items() for name in names.split("|")}
    assert {name: getattr(gazetteer.place(name), "site", None) for name in wanted} == wanted


@pytest.mark.parametrize(
    ("name", "choice", "cause"),
    [
        ("亀山", "Kameoka", "may be Ise-Kameyama"),
        ("草津", "Omi-Kusatsu", "may be"),
        ("西大寺", "Bizen-Saidaiji", "may be"),
        ("原宿", "Suruga-Hara", "may be"),
        ("高田村", "Takada", "may be"),
        ("越後国高田村", "Takada", "may be"),
        ("Yanagawa", "Chikugo-Yanagawa", "may be"),
        ("江戸架空町", "Edo", "may be"),
        ("安芸", "Tosa-Aki", "whole province"),
        ("信濃国高田", "Takada", "not known in that region"),
        ("信濃国伊那郡善光寺", "Zenkoji", "not known in that region"),
        ("越後国水内郡善光寺", "Zenkoji", "not in that province"),
        ("信濃国架空郡善光寺", "Zenkoji", "district that is not known"),
    ],
)
def test_a_doubtful_name_lists_its_choices_and_is_not_guessed(name, choice, cause):
    found = find_place(name)
    assert found.place is None
    assert choice in [place.site for place in found.choices]
    assert cause in found.why_not
    assert choice in found.why_not.ja != found.why_not
    assert len(Gazetteer().candidates(name)) != 1


def test_a_released_name_keeps_its_town_and_points_out_the_namesake():
    found = find_place("高田")
    assert found.place.site == "Takada"
    assert "Bungo-Takada" in found.warnings[0]
    assert "伊賀国阿拝郡上野, and not as the province" in find_place("上野").warnings[0]
    assert not find_place("越後高田").warnings
    assert json.loads(json.dumps(found.to_dict()))["place"]["province"] == "越後"


def test_the_bundled_towns_agree_with_the_districts_and_are_found_by_key_and_address():
    towns, gazetteer = bundled_rows("places.csv"), Gazetteer()
    assert len({town["site"].lower() for town in towns}) == len(towns) >= 400
    assert {t["province"] for t in towns} >= {p["province"] for p in bundled_rows("provinces.csv")}
    for town in towns:
        place = gazetteer.search(town["site"]).place
        assert (place.site, place.latitude) == (town["site"], float(town["latitude"]))
        assert gazetteer.search(place.label).place == place
        names = {town["name"], town["reading"], *parts(town["aliases"])}
        assert names >= {*parts(town["usual"]), *parts(town["common"])}
        if town["district"]:
            point = Place("", "", place.latitude, place.longitude, "nrct")
            assert narrowed(Region(), town["district"]).holds(point), place
    for site, name in principal_towns()[["site", "name"]].values:
        assert gazetteer.search(name).place.site == site


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("信濃国水内郡試田村", "200000000100"),
        ("信州伊奈郡試田", "200000000200"),
        ("小縣郡試田村", "200000000300"),
        ("長野県上田市試田", "200000000300"),
        ("越後試田宿", "150000000100"),
        ("Tameshida-machi", "150000000100"),
        ("下仮沢村", "200000000400"),
        ("しもかりがさわ", "200000000400"),
        ("Kyōkari Shinden", "200000000500"),
        ("仮屋村", "200000000500"),
        ("大坂仮修町", "280000000100"),
        ("筑後国松代村", "400000000100"),
        ("NRCT010000000100", "010000000100"),
    ],
)
def test_a_village_is_found_in_the_data_set(fetched, name, key):
    assert find_place(name).place.site == f"NRCT{key}"


@pytest.mark.parametrize(
    ("name", "choices"),
    [("試田", 4), ("信州試田村", 3), ("松代村", 2), ("試田城下", 4), ("信濃", 0), ("武蔵野", 1)],
)
def test_namesakes_in_the_data_set_are_not_guessed(fetched, name, choices):
    found = find_place(name)
    assert (found.place, len(found.choices)) == (None, choices)
    assert all(find_place(place.site).place.site == place.site for place in found.choices)


def test_the_warnings_say_where_each_position_came_from(fetched):
    gazetteer = Gazetteer()
    gazetteer.search("京都")
    assert gazetteer.warnings == []
    assert [gazetteer.place(name).source for name in ("小諸町", "架空浦")] == ["bundled", "nrct"]
    ours, theirs = gazetteer.warnings
    assert "model-labelled: 小諸町 = 信濃国佐久郡小諸 (36.33, 138.43)" in ours
    assert "CC BY 4.0: 架空浦 = 函館市架空浦 (41.75, 140.71)" in theirs
    assert "架空浦" not in gazetteer.names()


def test_own_places_come_first_and_their_codes_are_not_sounded():
    own = pd.DataFrame(
        {
            "site": ["K", "Y1", "Y2"],
            "name": ["京都", "吉田", "吉田"],
            "国": ["", "信濃国", "Echigo"],
            "lat": [35.1, 36.6, 37.7],
            "lon": [135.7, 138.2, 138.9],
        }
    )
    gazetteer = Gazetteer(own)
    names = ("京都", "信州吉田村", "越後 吉田", "三河国吉田", "吉田", "KK")
    found = [getattr(gazetteer.place(name), "site", None) for name in names]
    assert found == ["K", "Y1", "Y2", "Toyohashi", None, None]
    with pytest.raises(InputError, match=r"row 2.*Give every place a name"):
        Gazetteer(pd.DataFrame({"name": [""], "lat": [35.0], "lon": [135.0]}))


@pytest.mark.parametrize(
    "names",
    [
        ("はつとり", "はっとり", "Hattori"),
        ("しんじゆく", "Shinjuku", "Sinzyuku"),
        ("なんば", "Namba"),
        ("ぬまづ", "Numazu", "Numadu", "Numadzu"),
        ("はつちよう", "Hatchō", "Hacchou"),
        ("ふじ", "Huzi"),
    ],
)
def test_romanisations_agree(names):
    assert len({sound(written(name)) for name in names}) == 1


@given(st.text("信濃国州水内郡村町城下市試田ノヶ々ー (),、-aoK\0\ud800", max_size=12))
def test_any_text_gets_an_answer(name):
    found = find_place(name)
    assert bool(found.place) != bool(found.why_not)
