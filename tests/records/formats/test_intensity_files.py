"""Other tools' formats. The files written here are synthetic."""

from math import inf

import numpy as np
import pandas as pd
import pytest

from felt_inverse.errors import FileError
from felt_inverse.geo import distance_km
from felt_inverse.records.formats import xml_files
from felt_inverse.records.observations.intensities import read_intensities

OBS = "EVID;Lon;Lat;Iobs;QIobs\n7;-0.5;43.0;6.5;A\n7;0.5;43.2;-1.0;B\n7;1;43;0.0;C\n8;2;44;3.0;A\n"
DYFI = (
    "# Columns: Geocoded box,CDI,No. of responses,Hypocentral distance,Latitude,Longitude,"
    "Suspect?,City,State\n"
    '"UTM:(10S 001 001 10000)",6.5,12,10,37.1,-122.1,0,"Here, there",""\n'
    '"UTM:(10S 001 002 10000)",9.0,1,20,37.2,-122.1,1,"",""\n'
    '"UTM:(10S 001 003 10000)",2.0,2,30,37.3,-122.1,0,"",""\n'
    '"UTM:(10S 001 004 10000)",1.0,5,40,37.4,-122.1,0,"",""\n'
)


def quakeml(classes, extra="", prologue=""):
    points = "".join(
        f'<ms:mdp publicID="m/{at}"><ms:eventReference>e/one</ms:eventReference>'
        f"<ms:placeReference>p/{at}</ms:placeReference><ms:intensity>"
        "<ms:macroseismicScale>MCS</ms:macroseismicScale><ms:expectedIntensity>"
        f"<ms:class>{text}</ms:class></ms:expectedIntensity></ms:intensity></ms:mdp>"
        f'<ms:place publicID="p/{at}"><ms:preferredName><ms:name>Città {at}</ms:name>'
        f"</ms:preferredName><ms:referenceLatitude><value>42.{at}</value></ms:referenceLatitude>"
        "<ms:referenceLongitude><value>13</value></ms:referenceLongitude></ms:place>"
        for at, text in enumerate(classes)
    )
    return f'<?xml version="1.0"?>{prologue}<quakeml xmlns:ms="ms">{extra}{points}</quakeml>'


@pytest.fixture
def save(tmp_path):
    def write(name, text, encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return tmp_path / name

    return write


def intervals(intensities):
    return list(zip(intensities.low, intensities.high, strict=True))


def test_quake_md(save):
    events = save("Evt.txt", "EVID;Lon;Lat;I0\n7.0;0;43;7\n8.0;2;44;4\n")
    with pytest.raises(FileError, match="Give the Obs file"):
        read_intensities(events, event=7)
    path = save("Obs.txt", OBS)
    for file, event in ((path, 7), (path, "7.0"), (events, "7")):
        felt = read_intensities(file, event=event)
        assert intervals(felt) == [(5.5, 7.5), (1.5, inf), (-inf, 1.5)]
    assert (felt.scale, list(felt.extra_sd)) == ("MSK", [0, 0.3, 0.6])
    assert read_intensities(path, event=8, scale="EMS").scale == "EMS"
    for options, message in (
        ({}, "--event: 7, 8"),
        ({"event": 9}, "It holds 7, 8"),
        ({"event": 7, "scale": "JMA"}, "where JMA was expected"),
    ):
        with pytest.raises(FileError, match=message):
            read_intensities(path, **options)


def test_dyfi(save):
    felt = read_intensities(save("cdi_geo.txt", DYFI))
    assert intervals(felt) == [(6.45, 6.55), (1.95, 2.05), (-inf, 1.5)]
    assert (felt.scale, list(felt.extra_sd)) == ("MMI", [0, 0.6, 0.3])
    assert felt.sites.site[0] == "UTM:(10S 001 001 10000)"
    assert felt.sites.origin.notices == (
        "cdi_geo.txt: row 3: flagged in column Suspect?, and left out.",
    )


@pytest.mark.parametrize(
    "text",
    [
        "110.5\t-7.5\t6\t4\n111\t-7\t4\t2\n",
        " 110.5  -7.5 6\n111 -7 4",
        "A title\n\n,110.5,−7.5,６\n,111,-7,4,2\n",
        "# lat lon mmi\n-7.5e+00 1.105e+02 6.0e+00\n-7.0e+00 1.11e+02 4.0e+00\n",
    ],
)
def test_eqiat(save, text):
    felt = read_intensities(save("points.txt", text))
    assert (felt.scale, intervals(felt)) == ("MMI", [(5.5, 6.5), (3.5, 4.5)])
    assert (list(felt.sites.latitude), list(felt.sites.longitude)) == ([-7.5, -7], [110.5, 111])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\t7.5\t6\t4\n111\t7\t4\t2\n", "row 1, column longitude: is not given"),
        ("#REF!,7.5,6\n111,7,4\n", "row 1, column longitude: .* formula without a value"),
        ("A,34,135,4\n", "has no column 'latitude'"),
        ("x,y,z\n111,7,4\n", "has no column 'latitude'"),
    ],
)
def test_columns_without_a_header_never_shift(save, text, message):
    with pytest.raises(FileError, match=message):
        read_intensities(save("points.txt", text))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_quakeml(save, encoding):
    felt = read_intensities(save("q.xml", quakeml(["7-8", "NC", "F"]), encoding), event="e/one")
    assert (felt.scale, intervals(felt)) == ("MCS", [(6.5, 8.5), (1.5, inf)])
    assert (list(felt.sites.name), list(felt.sites.latitude)) == (
        ["Città 0", "Città 2"],
        [42, 42.2],
    )
    assert "row 2" in felt.sites.origin.notices[0]


def test_quakeml_keeps_the_preferred_study(save):
    studies = (
        "<ms:macroseismicEvent><ms:mdpSetReference>a</ms:mdpSetReference><ms:mdpSetReference>b"
        "</ms:mdpSetReference><ms:preferredMDPSetID>b</ms:preferredMDPSetID></ms:macroseismicEvent>"
        '<ms:mdpSet publicID="a"><ms:mdpReference>m/0</ms:mdpReference></ms:mdpSet>'
        '<ms:mdpSet publicID="b"><ms:mdpReference>m/1</ms:mdpReference></ms:mdpSet>'
    )
    assert intervals(read_intensities(save("q.xml", quakeml("56", studies)))) == [(5.5, 6.5)]


def test_bad_xml_is_refused(save, monkeypatch):
    outside = f'<!DOCTYPE q [<!ENTITY e SYSTEM "{save("secret.txt", "6").as_uri()}">]>'
    growing = '<!DOCTYPE q [<!ENTITY a "6666"><!ENTITY e "&a;&a;&a;">]>'
    monkeypatch.setattr(xml_files, "MAX_XML_ELEMENTS", 100)
    for text, message in (
        (quakeml(["&e;"], prologue=outside), "DOCTYPE"),
        (quakeml(["&e;"], prologue=growing), "DOCTYPE"),
        (quakeml("5")[:-20], "not readable XML"),
        (quakeml(""), "no macroseismic data points"),
        (quakeml("5", "<a/>" * 120), r"^q.xml: has more than 100 XML elements"),
    ):
        with pytest.raises(FileError, match=message):
            read_intensities(save("q.xml", text))


def test_france(data):
    points = pd.read_csv(data / "france/Obs.txt", sep=";")
    for event, plain in points.groupby("EVID"):
        felt = read_intensities(data / "france/Obs.txt", event=event)
        graded = plain["Iobs"].to_numpy() >= 2
        assert np.array_equal((felt.low[graded] + felt.high[graded]) / 2, plain["Iobs"][graded])
        assert np.array_equal(np.isinf(felt.high), plain["Iobs"] == -1)
        assert bool(felt.warnings) == plain.duplicated(["Lon", "Lat"]).any()
        assert all("same coordinates" in warning for warning in felt.warnings)


def test_italy(data):
    felt = read_intensities(data / "italy/norcia-2016.xml")
    assert (len(felt), felt.scale, felt.sites.origin.notices) == (379, "EMS", ())
    worst = felt.sites.take(felt.low >= 9.5)
    assert distance_km(42.830, 13.109, worst.latitude, worst.longitude).max() < 35


def test_indonesia_and_its_lost_minus_sign(data):
    lost, sound = (read_intensities(data / f"indonesia/{year}HMMI.txt") for year in (2017, 2018))
    assert (len(lost), len(sound)) == (19, 19)
    assert "row 1: far from the other sites: the latitude" in lost.sites.origin.notices[-1]
    assert not any("row" in notice for notice in sound.sites.origin.notices)
