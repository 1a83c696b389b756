"""The names of the scores in each language."""

from seasonal.language import say
from seasonal.verification.catalogue import SCORES


def score_name(score: str, language: str) -> str:
    return say(SCORES[score].title, language)
