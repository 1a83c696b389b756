"""Zones and boundaries: GeoJSON and shapefiles."""

from seasonal.formats.polygons.geojson import write_geojson
from seasonal.formats.polygons.read import Polygons, read_polygons

__all__ = ["Polygons", "read_polygons", "write_geojson"]
