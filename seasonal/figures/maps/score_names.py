"""The names of the scores in each language."""

from seasonal.language import N_, translator
from seasonal.verification.catalogue import SCORES

# The parts of the titles in `SCORES`, marked here because the scores themselves know no languages.
TITLE_PARTS = (
    N_("Mean error"),
    N_("Root mean square error"),
    N_("Standard deviation of the error"),
    N_("Mean absolute error"),
    N_("Mean square skill score"),
    N_("RMSE improvement over the reference"),
    N_("Correlation of the signal"),
    N_("Pearson correlation"),
    N_("Spearman correlation"),
    N_("Kendall's tau"),
    N_("2AFC score"),
    N_("Variance ratio"),
    N_("Spread over error"),
    N_("Accuracy"),
    N_("Heidke skill score"),
    N_("Gerrity score"),
    N_("LEPS skill score"),
    N_("False alarm ratio"),
    N_("Miss rate"),
    N_("Hit rate"),
    N_("False alarm rate"),
    N_("Bias score"),
    N_("Threat score"),
    N_("Equitable threat score"),
    N_("Ranked probability score"),
    N_("Ranked probability skill score"),
    N_("Ranked probability skill over a trend"),
    N_("Generalised ROC score"),
    N_("Ignorance"),
    N_("Effective interest rate"),
    N_("Hits of the likeliest category"),
    N_("Hits of the second likeliest category"),
    N_("Hits of the least likely category"),
    N_("Probability bias"),
    N_("Reliability slope"),
    N_("Brier score"),
    N_("Brier skill score"),
    N_("Reliability term"),
    N_("Resolution term"),
    N_("Uncertainty term"),
    N_("ROC area"),
    N_("ROC skill score"),
    N_("Continuous ranked probability score"),
    N_("Continuous ranked probability skill score"),
    N_("Coverage of the prediction interval"),
    N_("below normal"),
    N_("near normal"),
    N_("above normal"),
)


def score_name(score: str, language: str) -> str:
    return ", ".join(map(translator("maps", language), SCORES[score].title.split(", ")))
