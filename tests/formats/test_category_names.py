import pytest

from seasonal.formats.category_names import category_columns


@pytest.mark.parametrize(
    "headings",
    [
        ("probAbove", "Below normal", "near_normal"),
        ("A", "B", "N"),
        ("Supérieur à la normale", "Inférieur à la normale", "Proche à la normale"),
        ("Sobre lo normal", "Bajo lo normal", "Normal"),
        ("Acima do normal", "Abaixo do normal", "Normal"),
    ],
)
def test_the_categories_are_found_in_each_language(headings):
    assert category_columns(["Zone", *headings]) == [2, 3, 1]
    assert category_columns([*headings, "below"]) is None
