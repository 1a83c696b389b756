"""Daily weather at Ithaca and Canandaigua, New York, in January 1987: inches of precipitation and degrees Fahrenheit.

From Table A.1 of D. S. Wilks, Statistical Methods in the Atmospheric Sciences, whose worked examples the tests repeat.
The figures were retyped, and are checked by the sums and fits that he prints.
"""

import numpy as np


def _numbers(text):
    return np.array(text.split(), float)


DATE = np.arange(1.0, 32)
ITHACA_PRECIP = _numbers(
    "0 0.07 1.11 0 0 0 0 0.04 0.02 0.05 0.34 0.06 0.18 0.02 0.02 0 0 0 0 0.45 0 0 0.7 0 0 0 0 0 0.01 0.03 0.05"
)
ITHACA_MAX = _numbers("33 32 30 29 25 30 37 37 29 30 36 32 33 34 53 45 25 28 32 27 26 28 24 26 9 22 17 26 27 30 34")
ITHACA_MIN = _numbers("19 25 22 -1 4 14 21 22 23 27 29 25 29 15 29 24 0 2 26 17 19 9 20 -6 -13 -13 -11 -4 -4 11 23")
CANANDAIGUA_MIN = _numbers("28 28 26 19 16 24 26 24 24 29 29 27 31 26 38 23 13 14 28 19 19 17 22 2 4 5 7 8 14 14 23")
