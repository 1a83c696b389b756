import numpy as np
from scipy.stats import rankdata

from seasonal.prepare.quality import centred_ranks, pettitt
from tests.prepare.made_up import prepared, rain, said


def test_ranks_share_ties_and_skip_gaps():
    values = np.random.default_rng(0).integers(0, 6, (20, 4)).astype(float)
    values[3, 1] = np.nan
    ranks = rankdata(values, axis=0, nan_policy="omit")
    np.testing.assert_allclose(centred_ranks(values), np.nan_to_num(ranks - np.nanmean(ranks, axis=0)))


def test_pettitt_agrees_with_its_definition():
    x = np.random.default_rng(1).normal(size=30) + (np.arange(30) > 11)
    u = [abs(np.sign(x[: t + 1, None] - x[t + 1 :]).sum()) for t in range(29)]
    p, before = pettitt(centred_ranks(x[:, None]), np.array([30]))
    assert before == np.argmax(u)
    np.testing.assert_allclose(p, 2 * np.exp(-6 * max(u) ** 2 / (30**3 + 30**2)))


def test_an_outlier_a_break_and_a_trend_are_told_apart_and_nothing_is_changed():
    y = rain()
    y.loc["1990-01-01", "S0"] = 3000
    y.loc["1998-06-01":, "S1"] *= 2.5
    y[:, 2] += np.linspace(0, 200, len(y))
    inputs = prepared(y=y)
    assert "at S0 in 1989" in said(inputs, "warning")
    assert "1 station (S1 after 1997)" in said(inputs, "warning")
    assert "1 station (S2 rising)" in said(inputs, "note")
    assert inputs.predictand.values[8, 0] > 3000


def test_a_lost_minus_sign_is_noticed():
    y = rain(9)
    y = y.assign_coords(lat=y.lat.where(y.station != "S4", -y.lat))
    assert "Far from all the other stations: 1 station (S4)" in said(prepared(y=y), "warning")


def test_a_large_clean_network_is_not_flagged_by_chance():
    told = said(prepared(y=rain(150)))
    assert not any(word in told for word in ("outlier", "break", "trend"))
