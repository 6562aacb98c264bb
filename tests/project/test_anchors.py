"""Anchors are judged against characters that are followed through each edit."""

import random

import pytest

from felt_inverse.project.sources.anchors import Anchor, Page
from felt_inverse.records.calendar.glyphs import fold

WEATHER, SHOCKS = ["晴", "曇", "雨", "晴 風"], ["地震", "巳刻地震", "夜地震", "地震二度"]
OTHER = ["御用番出勤", "客来", "寺参り", "米値段上る", ""]


def diary(rng):
    """A repetitive page, as pieces that each keep their identity."""
    pieces = []
    for day in range(1, 29):
        pieces += [f"{day}日 ", rng.choice(WEATHER), " ", rng.choice(OTHER)]
        pieces += [f" {rng.choice(SHOCKS)}" for _ in range(rng.choice([0, 1, 1, 2]))] + ["\n"]
    return [[piece] for piece in pieces]


def place_of(pieces, target):
    start = 0
    for piece in pieces:
        if piece is target:
            return start + 1, start + len(piece[0])
        start += len(piece[0])
    return None


def trial(seed, *, delete):
    rng = random.Random(seed)
    pieces = diary(rng)
    target = rng.choice([each for each in pieces if "地震" in each[0]])
    anchor = Page("".join(each[0] for each in pieces)).anchor(*place_of(pieces, target))
    middle = next(at for at, each in enumerate(pieces) if each is target)
    for _ in range(rng.randint(1, 3)):
        at = min(max(middle + rng.randint(-8, 8), 0), len(pieces) - 1)
        if pieces[at][0] in WEATHER + OTHER:
            pieces[at] = [rng.choice(["大雨", "快晴", "□□", "来客有之"])]
        else:
            pieces.insert(at, [rng.choice(["\n", "（朱書）", "一来状披見\n"])])
    pieces = [["表紙\n" * rng.randint(0, 5)], *pieces]
    pieces = [each for each in pieces if not (delete and each is target)]
    found = Page("".join(each[0] for each in pieces)).find(anchor)
    return found and (found.start, found.end), place_of(pieces, target)


def test_words_are_followed_through_edits_beside_them_and_never_to_the_wrong_place():
    trials = [trial(seed, delete=False) for seed in range(200)]
    assert [found for found, right in trials if found and found != right] == []
    assert sum(found == right for found, right in trials) >= 190


def test_deleted_words_are_not_found_in_a_like_phrase():
    assert [seed for seed in range(200) if trial(seed, delete=True)[0]] == []


@pytest.mark.parametrize("words", ["𛁈しん", "地𛁈𛃭", "𠮷地震", "地震〳〵", "地震 二度"])
def test_characters_that_excel_loses_still_match(words):
    text = f"十日 𩸽来る 晚 {words} 𠮷田村へ\n十一日 {words} 雨\n"
    page, start = Page(text), text.rindex(words)
    anchor = page.anchor(start, start + len(words))

    def saved(cell):
        return "".join(
            c.encode("cp932", "replace").decode("cp932") * (1 + (c > "\uffff")) for c in cell
        )

    found = page.find(Anchor(*map(saved, (anchor.text, anchor.before, anchor.after))))
    assert (found.start, found.end, found.is_exact) == (start, start + len(words), True)


def test_new_line_breaks_glyphs_and_tags_change_nothing():
    text = "十日 晝後 地震 數度 客來\n十一日 地震 數度\n"
    anchor = Page(text).anchor(6, 11)
    edited = Page("<p>" + fold(text).replace("地震 ", "地<lb/>\n震") + "</p>")
    found = edited.find(anchor)
    assert (edited.text[found.start : found.end], found.is_exact) == ("地<lb/>\n震数度", True)
    assert edited.line(found.start) == 1


def test_bare_words_need_their_line_if_they_stand_twice():
    page = Page("十日 地震\n十一日 地震\n")
    assert page.find(Anchor("地震")) is None
    assert page.find(Anchor("地震", line=2)).start == 10
