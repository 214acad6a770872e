"""The service area's outlines, projected and fitted to a picture for the page's map."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from foodbank import us_counties
from foodbank.model.month import Floats

# About a phone's width in pixels, so that text drawn at its own size can be read there.
WIDTH = 420
_MOST_HEIGHT = 460
_MARGIN = 12


@dataclass(frozen=True)
class Outline:
    """One county in the picture."""

    path: str  # for SVG
    x: float  # the middle of its largest part
    y: float
    width: float  # of a square as large as that part


@dataclass(frozen=True)
class Outlines:
    """A picture of some counties, with the borders around them to show where they lie."""

    height: int
    counties: dict[str, Outline]  # by FIPS code
    neighbours: str  # an SVG path of the other counties that reach into the picture
    states: str


def outlines_of(fips_codes: Collection[str]) -> Outlines | None:
    """Return the picture of those of the counties that have an outline, or None if none has."""
    if not fips_codes:
        return None
    topology = us_counties.topology()
    arcs = _arcs(topology)
    rings = {
        layer: {
            each["id"]: list(_rings(each, arcs))
            for each in topology["objects"][layer]["geometries"]
        }
        for layer in ("counties", "states")
    }
    ours = {code: rings["counties"][code] for code in fips_codes if rings["counties"].get(code)}
    if not ours:
        return None
    view = _View.around(np.concatenate([ring for each in ours.values() for ring in each]))
    others = (each for code, each in rings["counties"].items() if code not in ours)
    return Outlines(
        height=view.height,
        counties={code: _outline(list(map(view.place, each))) for code, each in ours.items()},
        neighbours=view.path_of([ring for each in others for ring in each]),
        states=view.path_of([ring for each in rings["states"].values() for ring in each]),
    )


def _arcs(topology: dict[str, Any]) -> list[Floats]:
    """Return TopoJSON's shared borders as longitudes and latitudes. It stores them as steps."""
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    for arc in arcs:  # The Aleutians reach across the 180th meridian.
        arc[arc[:, 0] > 0, 0] -= 360
    return arcs


def _rings(geometry: dict[str, Any], arcs: list[Floats]) -> Iterator[Floats]:
    """Yield a shape's closed borders. A negative number stands for an arc taken backwards."""
    polygons = geometry.get("arcs", [])
    for polygon in [polygons] if geometry["type"] == "Polygon" else polygons:
        for ring in polygon:
            yield np.concatenate([arcs[at] if at >= 0 else arcs[~at][::-1] for at in ring])


def _equal_area(points: Floats, middle: Floats) -> Floats:
    """Return Lambert's azimuthal equal-area projection about `middle`, with y growing southward."""
    longitude, latitude = np.radians(points - [middle[0], 0]).T
    sine, cosine = np.sin(np.radians(middle[1])), np.cos(np.radians(middle[1]))
    across = np.cos(latitude) * np.cos(longitude)
    stretch = np.sqrt(2 / (1 + sine * np.sin(latitude) + cosine * across))
    east, south = np.cos(latitude) * np.sin(longitude), sine * across - cosine * np.sin(latitude)
    return np.column_stack([east * stretch, south * stretch])


@dataclass(frozen=True)
class _View:
    """The part of the earth that the picture shows."""

    middle: Floats  # its longitude and latitude
    scale: float
    shift: Floats
    height: int

    @classmethod
    def around(cls, points: Floats) -> "_View":
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        flat = _equal_area(points, middle)
        low, high = flat.min(axis=0), flat.max(axis=0)
        scale = float(((np.array([WIDTH, _MOST_HEIGHT]) - 2 * _MARGIN) / (high - low)).min())
        height = round((high - low)[1] * scale + 2 * _MARGIN)
        return cls(middle, scale, np.array([WIDTH, height]) / 2 - scale * (low + high) / 2, height)

    def place(self, ring: Floats) -> Floats:
        return _equal_area(ring, self.middle) * self.scale + self.shift

    def path_of(self, rings: list[Floats]) -> str:
        """Return the SVG path of those of the rings that reach into the picture."""
        corner = [WIDTH, self.height]
        return _path(
            [
                ring
                for ring in map(self.place, rings)
                if (ring.max(axis=0) > 0).all() and (ring.min(axis=0) < corner).all()
            ]
        )


def _outline(rings: list[Floats]) -> Outline:
    area, x, y = max(map(_area_and_middle, rings))
    return Outline(_path(rings), round(x, 1), round(y, 1), area**0.5)


def _area_and_middle(ring: Floats) -> tuple[float, float, float]:
    """Return a ring's area and its centroid, by the shoelace formula."""
    here, following = ring, np.roll(ring, -1, axis=0)
    cross = here[:, 0] * following[:, 1] - following[:, 0] * here[:, 1]
    x, y = cross @ (here + following) / (3 * cross.sum()) if cross.sum() else ring[0]
    return float(abs(cross.sum()) / 2), float(x), float(y)


def _path(rings: list[Floats]) -> str:
    def points(ring: Floats) -> str:
        return " ".join(dict.fromkeys(f"{x:.1f},{y:.1f}" for x, y in ring.tolist()))

    return "".join(f"M{points(ring)}Z" for ring in rings)
