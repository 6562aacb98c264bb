"""Points, boxes, datums, distances and local map planes on the WGS 84 ellipsoid."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError

from felt_inverse.arrays import Bools, Floats, Numbers
from felt_inverse.errors import InputError
from felt_inverse.locale import tr

EARTH = Geod(ellps="WGS84")
MEAN_RADIUS_KM = 6371.0088
_JAPAN = shapely.Polygon(
    [
        (122.5, 20),
        (122.5, 26),
        (127.5, 32),
        (129, 34.8),
        (132, 37),
        (139, 44),
        (140.5, 45.8),
        (150, 45.8),
        (155, 20),
    ]
)


def check_point(latitude: float, longitude: float, what: str) -> None:
    """Refuse a point that is not on the Earth; ``what`` names it in the message."""
    if not (abs(latitude) <= 90 and -180 <= longitude <= 360):
        raise InputError(
            tr(
                "{what}: {latitude:g}, {longitude:g} is not a place. Give the latitude (-90 to "
                "90) and then the longitude, in degrees.",
                what=what,
                latitude=latitude,
                longitude=longitude,
            )
        )


class Box(NamedTuple):
    """An area between two parallels and two meridians. ``east`` may run on past 180."""

    south: float
    west: float
    north: float
    east: float

    @property
    def polygon(self) -> Any:
        """The same as a shapely geometry in longitude and latitude."""
        return shapely.box(self.west, self.south, self.east, self.north)


def checked_box(edges: Any, what: str = "area", widest_deg: float = 90.0) -> Box:
    """A box from its south, west, north and east edges, across 180 degrees if the east is less.

    ``what`` names it in the message.

    >>> checked_box((-20, 178, -15, -179))
    Box(south=-20.0, west=178.0, north=-15.0, east=181.0)
    """
    try:
        south, west, north, east = (float(edge) for edge in np.asarray(edges, dtype=float))
    except (TypeError, ValueError):
        raise InputError(
            tr(
                "{what}: {edges!r} is not 4 numbers: south, west, north, east.",
                what=what,
                edges=edges,
            )
        ) from None
    shown = ",".join(f"{edge:g}" for edge in (south, west, north, east))
    # Edges that are merely in the wrong order would make a box round most of the Earth.
    east += 360 * (west - east > 180)
    on_earth = -90 <= south < north <= 90 and -360 <= west <= 360
    if not (on_earth and 0 < east - west <= widest_deg):
        raise InputError(
            tr(
                "{what}: {shown} is not south, west, north, east in degrees, spanning up to "
                "{widest:g} degrees of longitude.",
                what=what,
                shown=shown,
                widest=widest_deg,
            )
        )
    return Box(south, west, north, east)


def to_wgs84(north: Floats, east: Floats, crs: str) -> tuple[Floats, Floats]:
    """Latitude and longitude on WGS 84, from another datum's or from a projection's y and x.

    >>> [round(float(each), 4) for each in to_wgs84(35.2712, 136.2514, "EPSG:4301")]
    [35.2744, 136.2485]
    """
    longitude, latitude = _transformer(crs).transform(east, north)
    return np.asarray(latitude), np.asarray(longitude)


@lru_cache(maxsize=16)
def _transformer(crs: str) -> Transformer:
    # Only a name is looked up: a PROJ string could point to files.
    try:
        if re.fullmatch(r"[A-Za-z][\w:.]+", crs, re.ASCII):
            system = CRS(crs)
            if system.is_geographic or system.is_projected:
                return Transformer.from_crs(system, 4326, always_xy=True)
    except ProjError:
        pass
    raise InputError(tr("{crs!r} is not a known coordinate reference system.", crs=crs))


def across_180(geometry: Any, *, parts: bool = False) -> Any:
    """A shapely geometry whose edges go the short way, with longitudes past 180 where they must.

    The geometry itself comes back if no edge jumps by more than 180 degrees. Edges from -180 to
    180, and rings about a pole, are taken to be meant. With ``parts``, the parts of a shape that
    was cut at 180 are brought together too.

    >>> across_180(shapely.LineString([(179.5, -17), (-179.5, -17)])).bounds
    (179.5, -17.0, 180.5, -17.0)
    """
    west, _, east, _ = geometry.bounds
    if not 180 < east - west <= 540:
        return geometry

    def eastwards(xy: Floats) -> Floats:
        return np.stack(
            [np.where(xy[:, 0] < (west + east) / 2, xy[:, 0] + 360, xy[:, 0]), xy[:, 1]], 1
        )

    if hasattr(geometry, "geoms") and not parts:
        pieces = [across_180(piece) for piece in geometry.geoms]
        same = all(map(shapely.equals_identical, pieces, geometry.geoms))
        return geometry if same else type(geometry)(pieces)
    moved = shapely.transform(geometry, eastwards)
    return (
        moved
        if 0 < moved.bounds[2] - moved.bounds[0] < 180 and (parts or _jumps(geometry))
        else geometry
    )


def _jumps(geometry: Any) -> bool:
    return bool((np.abs(np.diff(shapely.get_coordinates(geometry)[:, 0])) > 180).any())


def in_japan(latitude: Numbers, longitude: Numbers) -> Bools:
    """Whether places lie within a rough ring round Japan's islands and the sea near them.

    >>> in_japan([35.7, 26.2, 37.6], [139.8, 127.7, 127.0]).tolist()
    [True, True, False]
    """
    return np.asarray(shapely.intersects_xy(_JAPAN, longitude, latitude))


def wrap_longitude(longitude: Numbers, centre: float = 0.0) -> Floats:
    """The same meridians, within 180 degrees of ``centre``."""
    return np.asarray(longitude - 360.0 * np.floor((longitude - centre + 180.0) / 360.0))


def _geodesic(method: Any, *values: Numbers) -> list[Floats]:
    arrays = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values))
    flat = [array.item() if array.size == 1 else array.ravel() for array in arrays]
    return [np.reshape(answer, arrays[0].shape) for answer in method(*flat)]


def distance_and_azimuth(
    latitude: Numbers, longitude: Numbers, to_latitude: Numbers, to_longitude: Numbers
) -> tuple[Floats, Floats]:
    """Geodesic distance in km, and the bearing at the first point in degrees from north."""
    azimuth, _, metres = _geodesic(EARTH.inv, longitude, latitude, to_longitude, to_latitude)
    return metres / 1000.0, azimuth % 360.0


def distance_km(
    latitude: Numbers, longitude: Numbers, to_latitude: Numbers, to_longitude: Numbers
) -> Floats:
    """Geodesic distance.

    >>> round(float(distance_km(0, 179.5, 0, -179.5)), 1)
    111.3
    """
    return distance_and_azimuth(latitude, longitude, to_latitude, to_longitude)[0]


def destination(
    latitude: Numbers, longitude: Numbers, azimuth_deg: Numbers, km: Numbers
) -> tuple[Floats, Floats]:
    """Latitude and longitude reached by going ``km`` along a bearing."""
    lon, lat, _ = _geodesic(EARTH.fwd, longitude, latitude, azimuth_deg, np.multiply(km, 1000.0))
    return lat, lon


def cartesian_km(latitude: Floats, longitude: Floats) -> Floats:
    """Earth-centred x, y and z of places on the ellipsoid, along the first axis."""
    phi, lam = np.radians(latitude), np.radians(longitude)
    normal = EARTH.a / 1000.0 / np.sqrt(1.0 - EARTH.es * np.sin(phi) ** 2)
    ring = normal * np.cos(phi)
    return np.stack([ring * np.cos(lam), ring * np.sin(lam), normal * (1 - EARTH.es) * np.sin(phi)])


def offsets_km(
    latitude: Floats, longitude: Floats, to_latitude: Floats, to_longitude: Floats
) -> tuple[Floats, Floats]:
    """East and north offsets, shape (m, n), of n targets as seen from each of m origins.

    Their hypotenuse is the geodesic distance, to 0.01 % within 2,000 km and 0.5 % within 15,000.
    Matrix products make this some fifty times faster than :func:`distance_and_azimuth`.
    """
    phi, lam = np.radians(latitude), np.radians(longitude)
    origin, target = cartesian_km(latitude, longitude), cartesian_km(to_latitude, to_longitude)
    axes = (
        [-np.sin(lam), np.cos(lam), np.zeros_like(lam)],
        [-np.sin(phi) * np.cos(lam), -np.sin(phi) * np.sin(lam), np.cos(phi)],
        [np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)],
    )
    east, north, up = (
        axis.T @ target - (axis * origin).sum(axis=0)[:, None] for axis in map(np.stack, axes)
    )
    flat = east * east + north * north + 1e-18
    half_chord = np.sqrt(flat + up * up) / (2 * MEAN_RADIUS_KM)
    stretch = 2 * MEAN_RADIUS_KM * np.arcsin(np.minimum(half_chord, 1.0)) / np.sqrt(flat)
    return east * stretch, north * stretch


def mean_point(
    latitude: Floats, longitude: Floats, weights: Floats | None = None
) -> tuple[float, float]:
    """The centre of some points, right across 180 degrees too."""
    x, y, z = np.average(cartesian_km(latitude, longitude), axis=1, weights=weights)
    phi = np.arctan2(z, np.hypot(x, y) * (1 - EARTH.es))
    return float(np.degrees(phi)), float(np.degrees(np.arctan2(y, x)))


def spatial_median(
    east_km: Floats, north_km: Floats, weights: Floats, smooth_km: float
) -> tuple[Floats, Floats]:
    """The point of least weighted distance from the others, for each row of ``weights``.

    This is Weiszfeld's iteration. Within about ``smooth_km`` it acts as a mean, so that it moves
    smoothly with the points.
    """
    points = east_km + 1j * north_km
    middle = weights @ points / weights.sum(axis=-1)
    for _ in range(12):
        pull = weights / (np.abs(points - middle[..., None]) + smooth_km)
        middle = pull @ points / pull.sum(axis=-1)
    return middle.real, middle.imag


def azimuthal_gap_deg(
    latitude: float, longitude: float, site_latitude: Floats, site_longitude: Floats
) -> float:
    """The widest sector, seen from a point, that holds no site."""
    azimuth = np.sort(distance_and_azimuth(latitude, longitude, site_latitude, site_longitude)[1])
    return float(np.diff(azimuth, append=azimuth[0] + 360.0).max()) if azimuth.size else 360.0


def area_km2(geometry: Any) -> float:
    """The area of a shapely geometry in longitude and latitude."""
    return float(EARTH.geometry_area_perimeter(shapely.orient_polygons(geometry))[0] / 1e6)


@dataclass(frozen=True)
class Plane:
    """An azimuthal equidistant map, in km east and north of its centre."""

    latitude: float
    longitude: float

    def to_km(self, latitude: Numbers, longitude: Numbers) -> tuple[Floats, Floats]:
        """East and north."""
        km, azimuth = distance_and_azimuth(self.latitude, self.longitude, latitude, longitude)
        return km * np.sin(np.radians(azimuth)), km * np.cos(np.radians(azimuth))

    def to_degrees(self, east_km: Numbers, north_km: Numbers) -> tuple[Floats, Floats]:
        """Latitude and longitude, the latter within -180 to 180."""
        azimuth = np.degrees(np.arctan2(east_km, north_km))
        return destination(self.latitude, self.longitude, azimuth, np.hypot(east_km, north_km))

    def project(self, geometry: Any) -> Any:
        """A shapely geometry in longitude and latitude, in this plane."""
        return shapely.transform(geometry, lambda xy: np.stack(self.to_km(xy[:, 1], xy[:, 0]), 1))

    def unproject(self, geometry: Any) -> Any:
        """A shapely geometry of this plane in longitude and latitude, cut in two at 180 degrees."""

        def degrees(xy: Floats) -> Floats:
            latitude, longitude = self.to_degrees(xy[:, 0], xy[:, 1])
            return np.stack([wrap_longitude(longitude, self.longitude), latitude], 1)

        _, pole_km = self.to_km(np.copysign(90.0, self.latitude), self.longitude)
        if shapely.contains_xy(geometry, 0.0, pole_km):
            # A ring about a pole is closed along a slit from the pole to the far side.
            slit = shapely.LineString([(0, pole_km), (0, np.copysign(2e4, self.latitude))])
            geometry = shapely.segmentize(geometry - slit.buffer(0.001), 0.5)
        whole = shapely.transform(geometry, degrees)
        if not whole.is_valid:
            whole = shapely.make_valid(whole, method="structure", keep_collapsed=False)
        if whole.is_empty or (whole.bounds[0] >= -180 and whole.bounds[2] <= 180):
            return whole
        world = shapely.box(-180, -90, 180, 90)
        turns = (np.array([turn, 0.0]) for turn in (-360.0, 0.0, 360.0))
        return shapely.union_all([shapely.transform(whole, turn.__add__) & world for turn in turns])
