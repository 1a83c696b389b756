"""Axes that are a map. The base map follows the view, so they can be panned and zoomed like any others."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import shapely
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from seasonal.arrays import Array
from seasonal.figures.canvas import MUTED, RULE
from seasonal.figures.maps import basemap
from seasonal.figures.maps.context import MapContext
from seasonal.figures.maps.extent import Extent
from seasonal.figures.maps.geometry import PointGeometry
from seasonal.figures.maps.projection import Projection
from seasonal.outlook.locations import Place, latitude_name, longitude_name, place_at
from seasonal.project.domain import Domain

# The order of drawing: land, fields, the sea or land that covers them, lines, then marks.
FIELD_LAYER, COVER_LAYER, LINE_LAYER, MARK_LAYER = 1.0, 1.5, 2.0, 3.0

_GRATICULE_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1, 2, 5, 10, 20, 30, 60, 90)
_PROVINCES_WITHIN = 22


@dataclass(frozen=True)
class MapReadout:
    """A place and what the map shows there: one number, or the three probabilities."""

    place: Place
    value: Array


class MapAxes(Axes):
    """Make one with `add_map`. Unless the projection is curved, data coordinates are longitude and latitude."""

    context: MapContext
    projection: Projection
    cover: Literal["sea", "land"] | None = None
    geometry: PointGeometry | None = None
    field: xr.DataArray | None = None

    def prepare(self, extent: Extent, context: MapContext, projection: Projection) -> None:
        self.context, self.projection = context, projection
        self._base: list[PathPatch] = []
        self._drawn_for: object = None
        self.set_autoscale_on(False)
        self.tick_params(color=RULE, labelcolor=MUTED, labelsize=7, length=2.5, pad=2)
        self.spines[:].set(color=RULE, linewidth=0.7, zorder=LINE_LAYER + 0.9)
        # A map has no axis labels, and matplotlib would measure every tick at each drawing to find their places.
        self.xaxis.set_label_coords(0.5, 0)
        self.yaxis.set_label_coords(0, 0.5)
        self.set_extent(extent)

    @property
    def view(self) -> Extent:
        """The rectangle shown, in data coordinates."""
        return Extent(*map(float, self.viewLim.extents))

    def get_extent(self) -> Extent:
        return self.projection.extent(self.view)

    def set_extent(self, extent: Extent | Domain) -> None:
        extent = Extent.of_domain(extent) if isinstance(extent, Domain) else extent
        if not self.projection.curved:
            extent = extent.resized(max(extent.width, 0.02), max(extent.height, 0.02))
        self.set_aspect(self.projection.aspect(extent))
        self.set_view(self.projection.box(extent))

    def set_view(self, box: Extent) -> None:
        if not self.projection.curved:
            box = box.resized(box.width, box.height)
        self.set_xlim(box.west, box.east)
        self.set_ylim(box.south, box.north)

    def close_in(self, extent: Extent, geometry: PointGeometry, has_data: Array) -> None:
        """A box of degrees is a fan on a curved map, with empty corners: fit the view to what is drawn instead."""
        if not self.projection.curved or not has_data.any():
            return
        shown = has_data & self.context.inside(geometry)
        areas = self.context.clip or (None if geometry.shapes is None else geometry.shapes[shown])
        vertices = self.project(geometry.lon[shown], geometry.lat[shown])
        if areas is not None:
            outline = shapely.get_coordinates(basemap.cut(np.atleast_1d(areas), extent, extent.width / 300))
            vertices = np.vstack([vertices, self.projection.forward(outline)])
        if len(vertices) > 20:
            margin = 0.06 * np.ptp(vertices, axis=0).max()
            self.set_view(Extent(*(vertices.min(axis=0) - margin), *(vertices.max(axis=0) + margin)))

    def widen_to(self, ratio: float) -> None:
        """Show more on two sides, as far as the globe allows, so that the map's height is `ratio` times its width."""
        view, aspect = self.view, float(self.get_aspect())
        width, height = max(view.width, view.height * aspect / ratio), max(view.height, view.width * ratio / aspect)
        x, y = view.centre
        self.set_view(Extent(x - width / 2, y - height / 2, x + width / 2, y + height / 2))

    def zoom(self, factor: float, about: tuple[float, float] | None = None) -> None:
        """Magnify by `factor`, keeping the position `about` (lon, lat) where it is."""
        view, extent = self.view, self.get_extent()
        x, y = view.centre if about is None else self.project(np.array([about[0]]), np.array([about[1]]))[0]
        widest = 90 if self.projection.curved else 360
        factor = float(np.clip(factor, min(max(extent.width / widest, extent.height / 180), 1), extent.width / 0.05))
        self.set_view(Extent(*((edge - at) / factor + at for edge, at in zip(view, (x, y, x, y), strict=True))))

    def pan(self, right: float, up: float) -> None:
        """Drag the map by so many pixels."""
        view = self.view
        x, y = right * view.width / self.bbox.width, up * view.height / self.bbox.height
        self.set_view(Extent(view.west - x, view.south - y, view.east - x, view.north - y))

    def project(self, lon: Array, lat: Array) -> Array:
        """`(point, 2)` data coordinates, for longitudes in any convention."""
        return self.projection.forward(np.column_stack([self.get_extent().wrap(lon), lat]))

    def pixel(self, lon: float, lat: float) -> tuple[float, float]:
        """Where a position is drawn, in pixels from the figure's bottom left."""
        self.settle()
        x, y = self.transData.transform(self.project(np.array([lon]), np.array([lat])))[0]
        return float(x), float(y)

    def lonlat(self, x: float, y: float) -> tuple[float, float]:
        """The position at a pixel. The longitude grows eastward without a break, so it may pass 180."""
        self.settle()
        lon, lat = self.projection.inverse(self.transData.inverted().transform([[x, y]]))[0]
        return float(lon), float(lat)

    def reading(self, x: float, y: float) -> MapReadout | None:
        """The cell or zone at a pixel, or the station within reach of it; None where nothing is drawn."""
        if self.geometry is None or self.field is None:
            return None
        point = self.geometry.at(*self.lonlat(x, y))
        if self.geometry.kind == "stations":
            pixels = self.transData.transform(self.project(self.geometry.lon, self.geometry.lat))
            distance = np.nan_to_num(np.hypot(*(pixels - (x, y)).T), nan=np.inf)
            point = int(distance.argmin()) if distance.min() < 0.15 * self.figure.dpi else None
        if point is None or np.isnan(value := self.geometry.values(self.field)[point]).all():
            return None
        return MapReadout(place_at(self.field, point), value)

    def settle(self) -> None:
        """Take the size and place that the next drawing will give, so that pixels can be worked out before it."""
        locator = self.get_axes_locator()
        self.apply_aspect(None if locator is None else locator(self, None))  # type: ignore[arg-type]  # ours need no renderer

    @property
    def inches(self) -> tuple[float, float]:
        self.settle()
        return self.bbox.width / self.figure.dpi, self.bbox.height / self.figure.dpi

    def format_coord(self, x: float, y: float) -> str:
        lon, lat = self.projection.inverse(np.array([[x, y]]))[0].round(2)
        return f"{latitude_name(lat)}, {longitude_name(lon)}"

    def outline(self, shapes: Array, *, sharper: float = 1.0) -> Path:
        """The part of `shapes` that is in view, in no more detail than can be seen."""
        extent, detail = self.reach()
        return self.projection.path(basemap.cut(shapes, extent, detail / sharper))

    def keep_inside(self, artist: Artist) -> None:
        """Show only the part of an artist that lies in the clipping area, if there is one."""
        if self.context.clip is not None:
            artist.set_clip_path(self.outline(np.array([self.context.clip])), self.transData)
            artist.set_clip_box(self.bbox)

    def get_tightbbox(self, *args: Any, **kwargs: Any) -> Bbox | None:
        # A layout engine asks before the first drawing, and must leave room for the labels.
        self._label_edges()
        return super().get_tightbbox(*args, **kwargs)

    def draw(self, renderer: RendererBase) -> None:
        state = (self.view, self.cover, self.inches)
        if state != self._drawn_for:
            self._drawn_for = state
            self._label_edges()
            self._draw_base()
        super().draw(renderer)

    def reach(self) -> tuple[Extent, float]:
        """The extent with a margin, and the degrees in the finest detail worth drawing."""
        extent = self.get_extent()
        margin = 0.02 * max(extent.width, extent.height)
        reach = Extent(extent.west - margin, extent.south - margin, extent.east + margin, extent.north + margin)
        return reach, float(f"{extent.width / max(self.inches[0], 1) / 240:.1g}")

    def _draw_base(self) -> None:
        for patch in self._base:
            patch.remove()
        self._base = []
        colours, options = self.context.style.base, self.context.options
        extent, detail = self.reach()
        weight = float(np.interp(extent.width / max(self.inches[0], 1), [2, 12, 50], [1, 0.7, 0.5]))

        def built_in(name: str) -> Path:
            return self.projection.path(basemap.layer(name, extent, detail))

        land = built_in("land")
        coast: dict[str, Any] = {"edgecolor": colours.coast, "linewidth": 0.6 * weight}
        self.set_facecolor(colours.land if self.cover == "sea" else colours.sea)
        if self.cover == "sea":
            # A frame wound the other way turns the land into holes.
            frame = self.projection.path(np.array([shapely.box(*extent).buffer(detail, join_style="mitre")]))
            sea = Path.make_compound_path(Path(np.asarray(frame.vertices)[::-1], frame.codes), land)
            self._add(sea, COVER_LAYER, facecolor=colours.sea, **coast)
        elif self.geometry is not None and self.geometry.kind == "stations":
            # Paler land, in the clipping area if there is one, sets off the grey of near normal.
            self._add(land, COVER_LAYER, facecolor=colours.land, **coast)
            self._add(land, COVER_LAYER, clipped=True, facecolor=("white", 0.6), **coast)
        elif self.cover == "land" or self.geometry is None:
            self._add(land, COVER_LAYER, facecolor=colours.land, **coast)
        else:
            self._add(land, FIELD_LAYER - 0.5, facecolor=colours.land)
            self._add(land, COVER_LAYER, **coast)
        if options.lakes:
            shore: dict[str, Any] = {"edgecolor": colours.coast, "linewidth": 0.35 * weight}
            self._add(built_in("lakes"), COVER_LAYER, facecolor=colours.lakes, **shore)
        border: dict[str, Any] = {"edgecolor": colours.borders, "linewidth": 0.8 * weight}
        is_zoned = self.geometry is not None and self.geometry.kind == "zones"
        # Zones have outlines of their own, which must stand out from the borders and seldom quite match them.
        lines: dict[str, Any] = {"edgecolor": colours.provinces, "linewidth": 0.6 * weight} if is_zoned else border
        if self.context.boundaries is not None:
            self._add(self.outline(self.context.boundaries), LINE_LAYER, **lines)
        else:
            is_close = min(extent.width, extent.height) < _PROVINCES_WITHIN * (2 if self.projection.curved else 1)
            if options.provinces == "always" or (options.provinces == "auto" and is_close and not is_zoned):
                faint: dict[str, Any] = {"edgecolor": colours.provinces, "linewidth": 0.35, "alpha": 0.75}
                self._add(built_in("provinces"), LINE_LAYER, clipped=True, **faint)
            if options.borders:
                self._add(built_in("borders"), LINE_LAYER, **lines)
        if self.context.clip is not None:
            self._add(
                self.outline(np.array([self.context.clip])), LINE_LAYER, edgecolor=colours.borders, lw=0.7 * weight
            )

    def _add(self, path: Path, layer: float, *, clipped: bool = False, **look: Any) -> None:
        if len(path):
            look = {"facecolor": "none", "edgecolor": "none", "joinstyle": "round", "capstyle": "round", **look}
            self._base.append(PathPatch(path, zorder=layer, snap=False, in_layout=False, **look))
            self.add_artist(self._base[-1])
            if clipped:
                self.keep_inside(self._base[-1])

    def _label_edges(self) -> None:
        """Name round longitudes along the bottom edge and latitudes along the left."""
        view, along = self.view, np.linspace(0, 1, 50)
        west = "W" if self.context.options.language == "en" else "O"
        edges = (
            np.column_stack([view.west + along * view.width, np.full(50, view.south)]),
            np.column_stack([np.full(50, view.west), view.south + along * view.height]),
        )
        for side, (axis, edge, inches) in enumerate(zip((self.xaxis, self.yaxis), edges, self.inches, strict=True)):
            degrees = self.projection.inverse(edge)[:, side]
            wanted = (degrees[-1] - degrees[0]) / max(inches / (0.5 if side else 0.62), 2)
            step = next((step for step in _GRATICULE_STEPS if step >= wanted), 90)
            marks = (
                step * np.arange(np.ceil(degrees[0] / step), degrees[-1] / step) if np.isfinite(wanted) else along[:0]
            )
            names = [latitude_name(mark) if side else longitude_name(mark, west) for mark in marks]
            axis.set_ticks(np.interp(marks, degrees, edge[:, side]), names)


def map_of(figure: Figure) -> MapAxes | None:
    """The figure's first map; None if a chart took its place."""
    return next((axes for axes in figure.axes if isinstance(axes, MapAxes)), None)
