"""Patterns that are written once, in hiragana, for texts in either kana."""

import re

_KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)}
_PIECE = re.compile(r"\[(?P<set>[^\]]+)\]|[ぁ-ゖ]")
_IN_SET = re.compile("(?<!-)[ぁ-ゖ](?!-)")


def katakana(word: str) -> str:
    """A word with katakana for its hiragana.

    >>> katakana("たび々")
    'タビ々'
    """
    return word.translate(_KATAKANA)


def either_kana(pattern: str) -> str:
    """A pattern in which each hiragana also matches its katakana. A range is left as it is.

    >>> either_kana("やま[ずす]")
    '[やヤ][まマ][ずズすス]'
    """

    def widen(piece: re.Match[str]) -> str:
        both = _IN_SET.sub(lambda kana: kana[0] + katakana(kana[0]), piece["set"] or piece[0])
        return f"[{both}]"

    return _PIECE.sub(widen, pattern)


def compiled(pattern: str) -> re.Pattern[str]:
    """The same, compiled."""
    return re.compile(either_kana(pattern))
