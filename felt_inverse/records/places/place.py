"""A place, the answer to a search for one, and the words that say where a position came from."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, Literal

from felt_inverse.locale import Notice, joined, tr

SAME_TOWN_KM = 10.0
CREDIT = "『日本歴史地名大系』地名項目データセット（CODH作成） doi:10.20676/00000448, CC BY 4.0"
_MOST_CHOICES = 8
_MOST_PLACED = 30


@dataclass(frozen=True)
class Place:
    """One entry of a gazetteer.

    Attributes
    ----------
    site : str
        A key that finds this place and no other.
    name, reading : str
        Its name, and that in kana where known.
    latitude, longitude : float
        In degrees.
    source : {"own", "bundled", "nrct"}
        The user's table, our model-labelled towns, or the 『日本歴史地名大系』 data set.
    province, district : str
        As in the Edo period, without 国 and 郡. The data set gives neither.
    municipality : str
        The modern one, where the data set gives it.
    near : str
        For an entry of the data set, the old district that its position suggests.

    Examples
    --------
    >>> Place("Kyoto", "京都", 35.01, 135.76, "bundled", province="山城").label
    '山城国京都'
    """

    site: str
    name: str
    latitude: float
    longitude: float
    source: Literal["own", "bundled", "nrct"]
    reading: str = ""
    province: str = ""
    district: str = ""
    municipality: str = ""
    near: str = ""

    @property
    def is_own(self) -> bool:
        """Whether it is from the user's table."""
        return self.source == "own"

    @property
    def region(self) -> str:
        """Its province and district, or the best that is known in their place."""
        stated = region_name(self.province, self.district)
        return stated or self.municipality or (self.near and tr("near {region}", region=self.near))

    @property
    def label(self) -> str:
        """The name with what tells it from its namesakes."""
        name = self.name or self.site
        if self.near and not self.municipality:
            return tr("{name}, {region}", name=name, region=self.region)
        return self.region + name


@dataclass(frozen=True)
class PlaceSearch:
    """What a name may mean.

    Attributes
    ----------
    name : str
        The name as it was asked for.
    place : Place or None
        The place, if the name settles it.
    choices : tuple of Place
        Every place that may be meant, with ``place`` first.
    cause : str or None
        Any reason for doubt other than that there are several choices.

    Examples
    --------
    >>> from felt_inverse.records.places.gazetteer import find_place
    >>> found = find_place("亀山")
    >>> found.place, [place.site for place in found.choices]
    (None, ['Ise-Kameyama', 'Kameoka'])
    """

    name: str
    place: Place | None = None
    choices: tuple[Place, ...] = ()
    cause: Notice | None = None

    @property
    def why_not(self) -> Notice:
        """Why the name is not settled, and what to do. Empty if it is."""
        if self.place:
            return Notice("")
        name, choices = self.name[:80], _listed(self.choices)
        if self.cause:
            return self.cause + (choices and tr(" Its namesakes: {choices}.", choices=choices))
        return tr(
            "{name!r} may be {choices}. Add its province or district, use one of those keys, or "
            "give its coordinates in a table with --sites.",
            name=name,
            choices=choices,
        )

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """That a name was taken for the well-known town, though it has namesakes."""
        if not self.place or len(self.choices) < 2:
            return (self.cause,) if self.place and self.cause else ()
        return (
            tr(
                "{name!r} was taken as the town {place}. If you mean a namesake, add its district "
                "or use its key: {choices}.",
                name=self.name,
                place=self.place.label,
                choices=_listed(self.choices[1:], 3),
            ),
        )

    def to_dict(self) -> dict[str, Any]:
        """The same in JSON's types.

        Returns
        -------
        dict
            ``name``, ``place``, ``choices``, ``why_not`` and ``warnings``.
        """
        choices = [asdict(place) | {"label": place.label} for place in self.choices]
        return {
            "name": self.name,
            "place": choices[0] if self.place else None,
            "choices": choices,
            "why_not": self.why_not,
            "warnings": list(self.warnings),
        }


def region_name(province: str, district: str) -> str:
    """A province and a district as an address writes them."""
    return province + "国" * (province not in ("", "蝦夷地")) + (district and district + "郡")


def _some(texts: list[str], most: int) -> Notice:
    shown = joined(texts[:most], tr("; "))
    more = len(texts) - most
    return tr("{places}; and {more} more", places=shown, more=more) if more > 0 else shown


def _listed(places: tuple[Place, ...], most: int = _MOST_CHOICES) -> Notice:
    return _some([place.site + " (" + place.label + ")" for place in places], most)


def placing_warnings(searches: Iterable[PlaceSearch]) -> list[Notice]:
    """Which names took their position from which gazetteer but the user's, and their namesakes."""
    settled = list(searches)
    placed = {search.name: search.place for search in settled if search.place}

    def of(source: str) -> Notice:
        texts = [
            f"{name} = " + place.label + f" ({place.latitude:.2f}, {place.longitude:.2f})"
            for name, place in placed.items()
            if place.source == source
        ]
        return _some(texts, _MOST_PLACED)

    found = []
    if places := of("bundled"):
        found.append(
            tr(
                "Placed by name from the bundled towns, whose positions are model-labelled: "
                "{places}.",
                places=places,
            )
        )
    if places := of("nrct"):
        found.append(
            tr(
                "Placed by name from {credit}: {places}. Check each: a village that it lacks may "
                "have been taken for a namesake.",
                credit=CREDIT,
                places=places,
            )
        )
    # Nearly every town shares its name with some village, so these go in one warning.
    minor = [s for s in settled if {place.source for place in s.choices[1:]} == {"nrct"}]
    found += [each for search in settled if search not in minor for each in search.warnings]
    if minor:
        found.append(
            tr(
                "These were taken as the well-known towns, and not as villages of the same name: "
                "{names}. If you mean a village, add its district.",
                names=_some([search.name for search in minor], _MOST_PLACED),
            )
        )
    return found
