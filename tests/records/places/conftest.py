"""A synthetic file in the data set's published form. Its villages and ids are made up."""

import pytest

from felt_inverse.records.places.fetch import fetch_gazetteer

SYNTHETIC = """\ufeff\
id,都道府県コード,名称,読み,上位地名,出典住所,緯度,経度,推定手法,歴史地名ID,歴史地名,geolod_id
010000000100,01,架空浦,かくううら,函館市,函館市架空町・仮町,41.750000,140.710000,centroid,,,
200000000100,20,試田村,ためしだむら,長野市,長野市試田,36.670000,138.210000,centroid,,,
200000000200,20,試田村,ためしだむら,飯田市,飯田市試田,35.500000,137.850000,centroid,,,
200000000300,20,試田村,ためしだむら,上田市,上田市試田,36.390000,138.210000,centroid,,,
150000000100,15,試田町,ためしだまち,長岡市,長岡市試田,37.450000,138.900000,centroid,,,
200000000400,20,上仮ヶ沢村・下仮ヶ沢村,かみかりがさわむら・しもかりがさわむら,松本市,,36.2,137.9,centroid,,,
200000000500,20,仮宿新田,きようかりしんでん,松本市,,36.21,137.91,oketani,1,仮屋村,AAAAAA
200000000600,20,小諸町,こもろまち,小諸市,,36.325,138.425,centroid,,,
400000000100,40,松代村,まつしろむら,久留米市,,33.3,130.6,centroid,,,
280000000100,28,仮修町一丁目,かしゆうまちいつちようめ,大阪市中央区,,34.689,135.506,centroid,,,
280000000200,28,仮修町二丁目,かしゆうまちにちようめ,大阪市中央区,,34.689,135.504,centroid,,,
130000000100,13,信濃町,しなのまち,新宿区,,35.68,139.72,centroid,,,
130000000200,13,野村,のむら,八王子市,,35.66,139.30,centroid,,,
200000000700,20,無座標村,むざひようむら,長野市,,,,,,,
"""


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    folder = tmp_path / "キャッシュ !#%20&"
    monkeypatch.setenv("FELT_INVERSE_GAZETTEER", str(folder))
    return folder


@pytest.fixture
def published(tmp_path):
    path = tmp_path / "nrct.csv"
    path.write_text(SYNTHETIC, encoding="utf-8")
    return path


@pytest.fixture
def fetched(published):
    return fetch_gazetteer(published)
