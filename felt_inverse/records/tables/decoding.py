"""Turning a file's bytes into text, whichever encoding its program chose."""

import codecs
import re

from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import tr
from felt_inverse.records.tables.limits import refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    rb"\xd0\xcf\x11\xe0": "Microsoft Office",
    rb"%PDF": "PDF",
    rb"\{\\rtf": "RTF",
    rb"PK\x03\x04": "zip",
    rb"\x1f\x8b": "gzip",
    rb"BZh[1-9]1AY": "bzip2",
    rb"\xfd7zXZ": "xz",
    rb"7z\xbc\xaf": "7-Zip",
    rb"Rar!\x1a": "RAR",
    rb"(?s:..)-lh[0-7d]-": "LZH",
    rb"SQLite format 3\0": "GeoPackage / SQLite",
    rb"\0\0\x27\x0a": "shapefile",
    rb"fgb\x03": "FlatGeobuf",
    rb"\x03[\0-\xff][\x01-\x0c][\x01-\x1f]": "dBASE",
    rb"\0\x01\0\0Standard (?:Jet|ACE)": "Microsoft Access",
    rb"PAR1\x15": "Parquet",
    rb"ARROW1\0": "Arrow / Feather",
    rb"\x89HDF": "HDF5 / NetCDF",
    rb"CDF[\x01\x02\x05]": "NetCDF",
    rb"\x93NUMPY": "NumPy",
    rb"MATLAB 5.0 MAT": "MATLAB",
    rb"\x89PNG": "PNG",
    rb"\xff\xd8\xff": "JPEG",
    rb"II\*\0|MM\0\*": "TIFF",
}
# What a wrong guess produces. Japanese: private and half-width characters, and a lone character
# inside a Latin word. Western: symbols, runs of accented letters, and capitals inside a word.
_ODD_JAPANESE = re.compile(
    r"[\x80-\x9f\ue000-\uf8ff\uff61-\uff9f]|(?<=[A-Za-z])[^\x00-\x7f°′″](?![^\x00-\x7f])"
    r"|(?<![^\x00-\x7f])[^\x00-\x7f°′″](?=[a-z])"
)
_ODD_WESTERN = re.compile(
    r"[^\x00-\x7fÀ-ÿŒœŠšŽž°º’‘“”–—±´€«»\xa0]|[^\x00-\x7f]{4,}|(?<=[a-z])[À-ÞŒŠŽ“]|(?<=[A-Z])[À-ÞŽ](?=[a-z])"
)
_GUESSES = {
    "cp932": _ODD_JAPANESE,
    "euc_jis_2004": _ODD_JAPANESE,
    "cp1252": _ODD_WESTERN,
    "cp850": _ODD_WESTERN,
    "mac_roman": _ODD_WESTERN,
}
# Chinese and Korean code pages decode as EUC-JP too, but into kanji drawn at random.
_EVERYDAY_JAPANESE = re.compile(
    "[ぁ-ヶ地点緯経度回数震日記史料弱強有感一二三四五六七八九十大中小上下東西南北市町村郡県山川田野"
    "島原本津井崎京都江戸坂阪高松岡宮城沢浜]"
)
_HALF_WIDTH_WORD = re.compile(r"(?<!\S)[\uff66-\uff9f]{2,}(?!\S)")
_SAMPLE = 200_000


def _advice() -> Notice:
    return tr("Save it as UTF-8 (in Excel, 'CSV UTF-8'), or name its encoding with --encoding.")


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, list[Notice]]:
    """The text, and a notice if its encoding had to be guessed with any doubt.

    A byte-order mark outranks ``encoding``, which may have been meant for another file.
    """
    for start, kind in _NOT_TEXT.items():
        if re.match(start, content):
            raise refusal(
                name,
                tr(
                    "is in the {kind} format, which is not read. Save it as text or CSV.",
                    kind=kind,
                ),
            )
    marked = next((codec for mark, codec in _MARKS if content.startswith(mark)), None)
    codec = marked or (_codec(encoding) if encoding else _evident(content))
    notices: list[Notice] = []
    if codec is None:
        codec, notices = _guess(content, name)
    try:
        text = content.decode(codec)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise refusal(
            name, tr("is not valid {codec} text. {advice}", codec=codec, advice=_advice()), line
        ) from error
    text = text.rstrip("\x00\x1a").lstrip("\ufeff")
    if "\x00" in text:
        raise refusal(name, tr("is not a text file. {advice}", advice=_advice()))
    return text, notices


def _codec(encoding: str) -> str:
    try:
        b"    ".decode(encoding, errors="ignore")
    except (LookupError, ValueError) as error:
        raise InputError(
            tr(
                "{encoding!r} is not an encoding. Try utf-8, cp932, euc-jp, utf-16 or cp1252.",
                encoding=encoding,
            )
        ) from error
    codec = codecs.lookup(encoding).name
    # What Windows calls Shift-JIS has characters, such as 髙 and Ⅲ, that the standard lacks.
    return "cp932" if codec == "shift_jis" else codec


def _evident(content: bytes) -> str | None:
    head = content[:2000].rstrip(b"\x00")
    if head.count(0) > len(head) / 10:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if b"\x1b$B" in content:
        return "iso2022_jp_ext"
    loose = content.decode("utf-8", errors="ignore")
    lost = len(content) - len(loose.encode())
    kept = len(loose) - len(loose.encode("ascii", errors="ignore"))
    # UTF-8 with a stray byte must be refused at that byte, not read as something else.
    return "utf-8" if lost == 0 or kept > 2 * lost else None


def _guess(content: bytes, name: str) -> tuple[str, list[Notice]]:
    oddness, examples = {}, {}
    for codec, odd in _GUESSES.items():
        try:
            text = content.decode(codec)
        except UnicodeDecodeError:
            continue
        words = re.findall(r"[A-Za-z]{0,12}[^\x00-\x7f]+[A-Za-z]{0,12}", text[:_SAMPLE])
        sample = " ".join(words)
        foreign = re.findall(r"[^\x00-\x7f]", sample)
        # Other code pages pass for half-width katakana, but in pairs or with kanji mixed in.
        halves = _HALF_WIDTH_WORD.findall(sample)
        judged = _HALF_WIDTH_WORD.sub("", sample) if any(len(w) % 2 for w in halves) else sample
        rare = sum(map(_is_rare_kanji, foreign))
        oddness[codec] = (len("".join(odd.findall(judged))) + 0.7 * rare) / max(len(foreign), 1)
        oddness[codec] += 0.1 * (judged != sample)
        if codec == "euc_jis_2004" and len(_EVERYDAY_JAPANESE.findall(sample)) < len(foreign) / 10:
            oddness[codec] += 0.5
        examples[codec] = words[0][:20] if words else ""
    codec = min(oddness, key=oddness.__getitem__, default="")
    if not codec or oddness[codec] > 0.4:
        raise refusal(
            name, tr("is in an encoding that could not be told. {advice}", advice=_advice())
        )
    if codec == "cp932" and oddness[codec] < 0.1:
        return codec, []
    return codec, [
        tr(
            "{name}: the encoding was taken to be {codec}. If {example!r} looks wrong, name the "
            "right one with --encoding.",
            name=name,
            codec=codec,
            example=examples[codec],
        )
    ]


def _is_rare_kanji(character: str) -> bool:
    """Whether it is a kanji outside the first level of JIS X 0208."""
    return "\u3400" <= character <= "\u9fff" and not (
        b"\x88\x9f" <= character.encode("cp932", errors="ignore") <= b"\x98\x72"
    )
