"""NetCDF files, and anything else with named dimensions: xarray objects and GRIB files."""
