"""GeoTIFF grids, without GDAL."""
