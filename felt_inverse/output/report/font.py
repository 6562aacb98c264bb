"""The Japanese letters of one page, as a font that the page can carry."""

import base64
import io

from felt_inverse.output.figures.style import japanese_font

_FIRST_JAPANESE = 0x3000


def font_face(text: str) -> str:
    """A CSS rule for readers whose system has no Japanese font; empty if the text needs none."""
    letters = {code for code in map(ord, set(text)) if code >= _FIRST_JAPANESE}
    if not letters:
        return ""
    from fontTools import subset, ttLib

    options = subset.Options(layout_features=[], hinting=False, name_IDs=[0, 1, 2, 13, 14])
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "vhea", "vmtx"]
    packed = io.BytesIO()
    with ttLib.TTFont(japanese_font(), lazy=True, recalcTimestamp=False) as font:
        subsetter = subset.Subsetter(options)
        subsetter.populate(unicodes=letters)
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(packed)
    address = f"data:font/woff;base64,{base64.b64encode(packed.getvalue()).decode()}"
    # It must lead the page's fonts: as a last resort, Chromium skips it for the first words.
    letter_range = f"unicode-range: U+{_FIRST_JAPANESE:X}-10FFFF"
    return f'@font-face {{ font-family: "Report Japanese"; {letter_range}; src: url({address}) }}'
