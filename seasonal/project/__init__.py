"""The project file: schema, load and save."""
