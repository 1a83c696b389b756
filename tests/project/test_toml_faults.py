import pytest

from seasonal import ProjectError
from seasonal.project.files import parse_project, parse_toml

DATA = '[predictand]\nfile = "a.b.c.d.e.f.g.h.i.j.k.l.m.n.o.p.q.r.s.t.u.v.csv"\n[[predictors]]\nfile = "b"\n'


@pytest.mark.parametrize(
    ("lines", "advice"),
    [
        ("synchronous = False", "Write false"),
        ("[training]\nyears = [1981-2010]", "[1981, 2010]"),
        ('[training]\nyears = "1981-2010"', "[1981, 2010]"),
        ("[training]\nyears = [1981, 20100]", "at most 9999"),
        ("a" + ".a" * 20_000 + " = 1", "limit of 20"),
        ("lead = " + "9" * 5000, "limit of 100"),
    ],
    ids=range(6),
)
def test_the_advice_fits_the_fault(lines, advice):
    with pytest.raises(ProjectError) as caught:
        parse_project(parse_toml(DATA + lines, "project.toml"))
    assert advice in str(caught.value)
