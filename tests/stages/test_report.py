import re

import numpy as np
import pytest

from windtwin._pipeline.report.parts import panels, picture


def test_the_report_stands_alone_and_leads_with_the_verdict(demo):
    page = (demo / "report.html").read_text()
    assert re.findall(r"<h2.*?>(.*?)</h2>", page)[0] == "Verdict"
    assert "The model agrees with SCADA" in page
    assert page.count("<img") >= 7
    assert all(link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="(.*?)"', page))


def test_on_paper_no_table_is_hidden_and_no_grade_needs_its_colour(demo):
    page = (demo / "report.html").read_text()
    switches = re.findall(r"<details>(.*?)</details>", page, re.DOTALL)
    assert switches
    assert not any("<table" in switch for switch in switches)
    words = dict(re.findall(r'<li class="(\w+)"><span class="grade">(\w+)<', page))
    assert len(set(words.values())) == len(words) > 1


def test_one_of_a_thing_is_singular(demo):
    text = re.sub(r'src=".*?"|<style>.*?</style>', "", (demo / "report.html").read_text(), flags=re.DOTALL)
    assert not re.findall(r"(?<![\w.,])1 (?:entries|records|rows|files|cases|bins|stations|years)\b", text)


@pytest.mark.parametrize("scale", ["linear", "log"])
@pytest.mark.parametrize("kind", ["a diagonal", "dots everywhere", "full bars", "a zigzag"])
def test_a_legend_covers_no_data(kind, scale):
    figure, (axes, _) = panels(1, 2)
    if kind == "a diagonal":
        axes.plot([1, 2], [1, 2], label="a long name for it")
        data = np.linspace([1, 1], [2, 2], 200)
    elif kind == "dots everywhere":
        data = np.random.default_rng(1).uniform(1, 2, (5000, 2))
        axes.scatter(*data.T, label="dots")
    elif kind == "full bars":
        axes.bar([1, 2], [2, 2], width=1, label="bars")
        data = np.linspace([0.5, 2], [2.5, 2], 200)
    else:
        corners = np.arange(30)
        axes.plot(corners, 1 + corners % 2, label="zigzag")
        x = np.linspace(0, 29, 2000)
        data = np.column_stack([x, np.interp(x, corners, 1 + corners % 2)])
    axes.set_yscale(scale)
    axes.legend(loc="upper right")
    picture(figure, "")
    box = axes.get_legend().get_window_extent()
    assert box.count_contains(axes.transData.transform(data)) == 0
    assert axes.bbox.contains(*box.min)
