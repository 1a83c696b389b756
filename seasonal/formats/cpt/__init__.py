"""The text formats of IRI's Climate Predictability Tool."""
