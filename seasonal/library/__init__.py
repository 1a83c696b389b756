"""The functions on xarray objects. Each is a thin layer over what a project's run does, and gives the same numbers."""
