import re
from html.parser import HTMLParser

import pytest

import seasonal
from seasonal.report.page import render_report
from seasonal.results.folder import Results
from tests.fields import climate, settings

HOSTILE = ("=1+1", "<b>", "$x$", "../x", "<script>alert(1)</script>", "São Tomé")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text.append(data)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    tables = settings(title="<i>Rain</i> $5", models=[{"method": "pcr", "name": "../<u>", "x_modes": [1, 2]}])
    tables["validation"] = {"permutations": 19}
    return seasonal.forecast(
        tables, climate(16, names=HOSTILE), tmp_path_factory.mktemp("report") / "out", figures=True
    )


def test_the_report_is_one_offline_file_in_order_and_users_text_stays_text(results):
    source = (results.path / "report.html").read_text(encoding="utf-8")
    page = Page(source)
    assert re.findall("<h2>(.*)</h2>", source) == [
        "Verdict",
        "Forecast",
        "Skill",
        "Model diagnostics",
        "Data checks",
        "Provenance",
    ]
    links = [value for _, attributes in page.tags for key, value in attributes.items() if key in ("src", "href")]
    assert all(link.startswith(("data:image/webp", "#")) for link in links)
    assert not {"script", "i", "u", "link"} & {tag for tag, _ in page.tags}
    assert {*HOSTILE, "<i>Rain</i> $5"} <= set(page.text)

    figures = {path.stem for path in (results.folder() / "figures").iterdir()}
    assert results.folder().parent == results.path
    assert {
        "forecast_tercile_2007",
        "skill_rpss",
        "reliability",
        "hasselmann",
        "scree",
        "predictor_eofs",
        "goodness",
    } <= figures
    assert len(figures) == sum(tag == "img" for tag, _ in page.tags)

    # The planted signal beats every one of the 19 shuffled searches.
    assert results.verification().attrs["search_p_value"] == pytest.approx(0.05)
    assert " ".join(results.record["models"]["../<u>"]["verdict"]) in " ".join(" ".join(page.text).split())


def test_the_report_opens_with_warnings_about_the_forecast_and_says_where_skill_comes_from(results):
    finding = {"level": "warning", "source": "sst", "message": "Far out.", "code": "extrapolation"}
    others = [finding | {"code": "outliers", "message": f"Outlier {number}."} for number in range(6)]
    models = {
        name: model | {"skill_source": "trend", "has_skill": False, "trusted_places": ["Kenya", "Uganda"]}
        for name, model in results.record["models"].items()
    }
    page = render_report(
        Results(results.path, results.record | {"findings": [*others, finding], "models": models}), [], {}
    )
    assert (
        page.index("Far out.")
        < page.index("Skill from the trend alone, in part of the area")
        < page.index("Outlier 0.")
    )
    assert "No skill shown" not in page
