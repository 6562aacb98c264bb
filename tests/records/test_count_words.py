from math import inf

import pytest
from hypothesis import given, strategies as st

from felt_inverse.errors import InputError
from felt_inverse.records.count_words import format_count, parse_count
from felt_inverse.records.numerals import parse_number

DIGITS = "〇一二三四五六七八九"


def in_kanji(number):
    text = ""
    for size, unit in ((1000, "千"), (100, "百"), (10, "十"), (1, "")):
        digit, number = divmod(number, size)
        text += "" if digit == 0 else unit if digit == 1 and unit else DIGITS[digit] + unit
    return text


@pytest.mark.parametrize(
    ("texts", "bounds"),
    [
        ("7|７|7.0|七度|七ケ度程|約7回|七ツ斗リ|7 times|~7|c. 7|七遍", (7, 7)),
        ("7-8|7〜8|7～8|7 – 8|7 to 8|7..8|七八度|七、八度|七・八|7,8|７、８回|七〜八度", (7, 8)),
        (">=10|≧10|10+|10以上|十余度|拾度餘|十度あまり|一〇回余|>9|10〜|at least 10", (10, inf)),
        ("<=5|5以下|<6|6回未満|0-5", (0, 5)),
        ("二三度|両三度|弐三度|ニ三度", (2, 3)),
        ("廿四五度|二十四五度斗|二四、五度|24、5度|弐拾四五度", (24, 25)),
        ("二三十度|二、三十|二〜三十度|二、三〇度|廿度卅度", (20, 30)),
        ("23|２３度|二十三度|廿三", (23, 23)),
        ("一五度|十五度|中五度・小十度", (15, 15)),
        ("1,234|1 234|千二百三十四回", (1234, 1234)),
        ("百二三十度", (120, 130)),
        ("10、11|十、十一度", (10, 11)),
        ("12-30", (12, 30)),
        ("2〜30", (2, 30)),
        ("十数度", (11, 19)),
        ("一両度|一二度", (1, 2)),
        ("両度", (2, 2)),
        ("七、八度から四、五度", (4, 8)),
        ("0|〇|零回", (0, 0)),
    ],
)
def test_notations(texts, bounds):
    assert {text: parse_count(text) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), bounds
    )


@pytest.mark.parametrize(
    "text",
    [
        "",
        "-1",
        "7.5",
        "7,5",
        "1,5",
        "8-7",
        "7 8",
        "1-2-3",
        "<0",
        "度々",
        "数度",
        "三五度",
        "7-",
        "十十",
    ],
)
def test_what_is_no_count_is_refused(text):
    with pytest.raises(InputError):
        parse_count(text)


@given(st.integers(1, 9999))
def test_numbers_in_every_script(number):
    kanji = in_kanji(number)
    formal = kanji.translate(str.maketrans("一二三十", "壱弐参拾"))
    by_position = "".join(DIGITS[int(digit)] for digit in str(number))
    for text in (kanji, formal, by_position, kanji.replace("二十", "廿")):
        assert parse_number(text) == number
    assert parse_count(kanji + "度") == (number, number)
    assert parse_number(f"三万{kanji}") == 30_000 + number


@given(st.integers(0, 99), st.integers(1, 8))
def test_neighbouring_digits_are_a_range(tens, digit):
    low = 10 * tens + digit
    assert parse_count(in_kanji(low) + DIGITS[digit + 1] + "度") == (low, low + 1)


@given(st.integers(1, 10**5), st.integers(0, 100) | st.just(inf))
def test_a_formatted_count_reads_back(low, width):
    assert parse_count(format_count(low, low + width)) == (low, low + width)


@given(st.text("0123 一二三十百廿両数度余斗中小、,.-~<>=+", max_size=8))
def test_any_text_is_a_count_or_a_clear_refusal(text):
    try:
        low, high = parse_count(text)
    except InputError:
        return
    assert 0 <= low <= high
    assert low.is_integer()
