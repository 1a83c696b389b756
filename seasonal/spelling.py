"""Comparing words however they were typed."""

import unicodedata


def name_key(name: str) -> str:
    """What a name has in common however it was typed: in any letter case, spacing or form of its letters."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def without_accents(text: str) -> str:
    """ "Fevrier" for "Février". It is for matching only: a name that is shown or saved keeps its own spelling."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
