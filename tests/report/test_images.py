import numpy as np
import pytest
from matplotlib import font_manager

from crowdcore.report import fonts, style
from crowdcore.report.images import save_figure


def labelled(text):
    figure, axes = style.subplots(width=1.5, height=1)
    axes.set_xticks([0.5], [style.plain(text)])
    axes.set_yticks([])
    return figure


@pytest.fixture
def forgetful():
    """As in a new process, before and after."""
    cached = (fonts._best_font, fonts._warn_once)
    for function in cached:
        function.cache_clear()
    yield
    for function in cached:
        function.cache_clear()


def test_the_bytes_do_not_depend_on_the_date(tmp_path, monkeypatch):
    for name, epoch in (("a", "0"), ("b", "1000000000")):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", epoch)
        save_figure(labelled(r"$\bad{$"), tmp_path / f"{name}.png", tmp_path / f"{name}.pdf")
    for ending in ("png", "pdf"):
        assert (tmp_path / f"a.{ending}").read_bytes() == (tmp_path / f"b.{ending}").read_bytes()


def test_japanese_is_drawn_though_matplotlib_has_not_listed_the_font(
    tmp_path, monkeypatch, caplog, forgetful
):
    if fonts._best_font.__wrapped__(frozenset("出入口"))[1]:
        pytest.skip("no Japanese font is installed")
    house = [font for font in font_manager.fontManager.ttflist if "DejaVu" in font.name]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", house)
    one = save_figure(labelled("出口"), tmp_path / "a.png", tmp_path / "a.pdf")
    other = save_figure(labelled("入口"), tmp_path / "b.png")
    assert not np.array_equal(one, other)  # boxes would all look alike
    assert not caplog.records


def test_without_a_font_one_warning_says_what_to_install(
    tmp_path, monkeypatch, caplog, recwarn, forgetful
):
    monkeypatch.setattr(fonts, "_installed_fonts", list)
    for text in ("出口", "入口"):
        save_figure(labelled(text), tmp_path / "a.png", tmp_path / "a.pdf")
    (record,) = caplog.records
    assert "fonts-noto-cjk" in record.message
    assert not recwarn.list


def test_signs_that_the_house_font_has_need_no_fallback():
    assert not fonts.add_fallback_font(labelled("ρ ≥ 4 /m²"))
