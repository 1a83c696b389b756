"""Comparing words however they were typed."""

import unicodedata


def without_accents(text: str) -> str:
    """ "Fevrier" for "Février". It is for matching only: a name that is shown or saved keeps its own spelling."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
