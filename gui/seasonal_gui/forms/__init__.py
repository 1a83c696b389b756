"""Forms that are generated from the classes of settings."""
