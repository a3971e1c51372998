import re
import subprocess
import sys
from html.parser import HTMLParser

import pytest

from crowdcore.report.page.build import write_report


class Page(HTMLParser):
    """A page's tags, and the words that a reader sees."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.parts = [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join(" ".join(self.parts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.cdata_elem is None:
            self.parts.append(data)


def built(folders, folder):
    write_report(list(folders), folder / "report.html")
    return Page(folder / "report.html")


@pytest.fixture(scope="module")
def page(rendered, tmp_path_factory):
    return built(rendered.values(), tmp_path_factory.mktemp("page"))


def test_the_score_comes_first_with_fitted_and_predicted_apart(page):
    top = page.text[: page.text.index("How hard does the wall push?")]
    assert "1 of 3 claims reproduced 1 not reproduced, 1 not checked." in top
    assert re.search("0 of 2 predicted .* 1 of 1 fitted", top)
    assert "not certified for life-safety design" in top


def test_a_paper_shows_our_value_and_what_the_robustness_study_found(page, squeeze):
    part = page.text[page.text.index("How hard") : page.text.index("onerror")]
    assert f"The force is {squeeze.data['front_force'].mean():.0f} N." in part
    assert "It holds in most settings, though not" in part
    assert "in the band in 62 % of settings, the same direction in 99 %" in part


def test_a_study_alone_has_no_score_but_its_unfinished_runs(rendered, room, tmp_path):
    text = built([rendered["room"]], tmp_path).text
    assert "claims reproduced" not in text
    assert f"{int(room.data['egress_time'].isnull().sum())} of 12 runs did not finish" in text
    assert "not certified for life-safety design" in text


def test_labels_stay_text(page):
    assert "<img src=x onerror=alert(1)> & </script>" in page.text
    assert r"=$\bad{$ </script><b>" in page.text
    assert not [tag for tag, attributes in page.tags if "onerror" in attributes]


def test_the_page_points_only_into_itself(page):
    ids = [attributes["id"] for _, attributes in page.tags if "id" in attributes]
    links = [a[key] for _, a in page.tags for key in ("src", "href") if key in a]
    assert len(ids) == len(set(ids))
    assert {link for link in links if not link.startswith("data:")} <= {f"#{id}" for id in ids}
    assert all(attributes["alt"] for tag, attributes in page.tags if tag == "img")


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [
        ("crowdcore.report.page.build", ("matplotlib", "xarray", "pandas", "numpy")),
        ("crowdcore.report.render", ("crowdcore.report.page", "matplotlib.pyplot", "numba")),
    ],
)
def test_the_page_and_the_figures_import_nothing_of_each_other(module, unwanted):
    code = f"import sys, {module}; print(*(name for name in {unwanted} if name in sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
