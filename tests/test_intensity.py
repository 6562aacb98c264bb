from math import inf

import pytest
from hypothesis import given, strategies as st

from felt_inverse.errors import InputError
from felt_inverse.intensity import (
    JMA_CLASSES,
    format_intensity,
    parse_intensity,
    parse_scale,
    scale_implied,
)


@pytest.mark.parametrize(
    ("texts", "scale", "interval"),
    [
        ("4|4.0|４|震度4|震度 四|IV|Ⅳ", "JMA", (3.5, 4.5)),
        ("4.7|4,7|４．７", "JMA", (4.65, 4.75)),
        ("5-|5弱|５－|5 lower|Ⅴ弱|5−", "JMA", (4.5, 5.0)),
        ("6+|6強|6 Upper", "JMA", (6.0, 6.5)),
        ("5|5-~5+|5弱〜5強|5--5+", "JMA", (4.5, 5.5)),
        ("5-6|5〜6|5 to 6|5--6+", "JMA", (4.5, 6.5)),
        ("4-5-|4~5弱", "JMA", (3.5, 5.0)),
        ("7", "JMA", (6.5, 7.5)),
        ("0|NF|not felt|無感", "JMA", (-inf, 0.5)),
        ("F|felt|有感|>=1", "JMA", (0.5, inf)),
        (">=5|5以上|>4", "JMA", (4.5, inf)),
        ("<=3|3以下|<4|4未満", "JMA", (-inf, 3.5)),
        ("VI-VII|6-7|6.5|vi – vii|Ⅵ〜Ⅶ|6/7|D", "EMS", (5.5, 7.5)),
        ("NF|I|1|0", "MSK", (-inf, 1.5)),
        ("F", "MMI", (1.5, inf)),
        ("XII|12", "MCS", (11.5, 12.5)),
        ("VIII|8", None, (7.5, 8.5)),
    ],
)
def test_notations(texts, scale, interval):
    for text in texts.split("|"):
        assert parse_intensity(text, scale) == interval, text


def test_a_measured_value_is_not_a_class():
    assert parse_intensity("4", measured=True) == (3.95, 4.05)
    assert parse_intensity("6.5", "MMI", measured=True) == (6.45, 6.55)


@pytest.mark.parametrize(
    ("texts", "scale"),
    [("8|4+|6-5|-1|-5|7.6|VIII|99||D|<0|4 5", "JMA"), ("13|5+|5弱|12.5|0.5|IIII", "EMS")],
)
def test_values_off_the_scale_are_refused(texts, scale):
    for text in texts.split("|"):
        with pytest.raises(InputError):
            parse_intensity(text, scale)


def test_what_a_value_says_of_its_scale():
    assert {scale_implied(text) for text in ("5-", "6+", "Ⅴ強", "4~5-")} == {"JMA"}
    assert {scale_implied(text) for text in ("Ⅲ", "V-VI", ">=IV", "8", "7.5", "HD")} == {
        "12-degree"
    }
    assert {scale_implied(text) for text in ("5", "5-6", "4.7", "F", "NF", "999")} == {None}


def test_names_of_scales():
    names = ("ems-98", "MSK64", "Modified Mercalli", "Mercalli-Cancani-Sieberg", "気象庁")
    assert [parse_scale(name) for name in names] == ["EMS", "MSK", "MMI", "MCS", "JMA"]
    with pytest.raises(InputError, match="not an intensity scale"):
        parse_scale("Richter")


@given(st.sampled_from(["JMA", "EMS"]), st.data())
def test_a_formatted_range_of_classes_reads_back(scale, data):
    edges = sorted({edge for interval in JMA_CLASSES.values() for edge in interval})
    edges = edges if scale == "JMA" else [-inf, *(degree + 0.5 for degree in range(1, 13))]
    low = data.draw(st.sampled_from(edges[:-1]))
    high = data.draw(st.sampled_from([edge for edge in [*edges, inf] if edge > low]))
    if (low, high) != (-inf, inf):
        assert parse_intensity(format_intensity(low, high, scale), scale) == (low, high)


@given(st.integers(-10, 74))
def test_a_formatted_measurement_reads_back(tenths):
    text = str(tenths / 10)
    assert format_intensity(*parse_intensity(text, measured=True)) == text


@given(st.text("0156789IVXF弱強.,-+~<>= ", max_size=6), st.sampled_from(["JMA", "MMI", None]))
def test_any_text_is_an_interval_or_a_clear_refusal(text, scale):
    try:
        low, high = parse_intensity(text, scale)
    except InputError:
        return
    assert low < high
    assert low <= 12.5
