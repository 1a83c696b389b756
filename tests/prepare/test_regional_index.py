import numpy as np

from seasonal.prepare.zones.indices import RegionalIndex


def test_one_shower_at_a_nearly_rainless_point_does_not_decide_a_standardised_index():
    rng, train = np.random.default_rng(0), np.arange(20)
    rain = np.column_stack([rng.gamma(9, 30, (21, 3)), rng.uniform(0, 1e-5, 21)])
    rain[20, 3] = 4
    index = RegionalIndex(rain, np.full((1, 4), 0.25), standardised=True, zero_bound=True)
    spread = rain[train].std(0, ddof=1)
    spread[3] = spread.mean() / 20
    np.testing.assert_allclose(index(train)[:, 0], ((rain - rain[train].mean(0)) / spread).mean(1))
    assert abs(index(train)[20, 0]) < 3
    assert index.nearly_constant(train) == 1
