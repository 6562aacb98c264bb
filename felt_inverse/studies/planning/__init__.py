"""What a set of sites can locate, and which further site would help most."""

from felt_inverse.studies.planning.locatability import Locatability, map_locatability
from felt_inverse.studies.planning.towns import TownRanking, rank_towns

__all__ = ["Locatability", "TownRanking", "map_locatability", "rank_towns"]
