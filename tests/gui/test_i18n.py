import pytest

from seasonal.language import translator
from seasonal.models.registry import all_methods
from seasonal.project import schema, sources


@pytest.mark.parametrize("language", ["fr", "es", "pt"])
def test_the_help_of_the_forms_is_translated(language):
    """A new method needs no translation in order to appear, so a few lines may be in English."""
    methods = all_methods().values()
    tables = [sources.Predictand, sources.Predictor, schema.Validation, schema.Maps, *(one.settings for one in methods)]
    lines = {field.description for table in tables for field in table.model_fields.values()}
    lines |= {method.summary for method in methods}
    english = [line for line in lines if translator("app/settings", language)(line) == line]
    assert len(english) < len(lines) / 10, english
