"""The grade of a life, in Python and in the report."""

import shutil

import pandas as pd
import pytest

from windtwin import InputError
from windtwin._pipeline.project import load_project
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.life import report, verdict
from windtwin._progress import Progress
from windtwin.life import LifeCriterion


def lives(low_years, **columns):
    """The second location has the longer best estimate, and the low end that is given."""
    table = pd.DataFrame({"location": ["tower", "blade"], "remaining_years": [40.0, 50.0]})
    table = table.assign(remaining_low_years=[30.0, low_years], extrapolated_share=0.0, loads="measured")
    return table.assign(**columns)


@pytest.mark.parametrize(
    ("table", "grade", "reason"),
    [
        (lives(-2), "alarm", "may be used up already"),
        (lives(3.5), "alarm", "blade comes first, with 3.5 years. The life may be used up within 5 years"),
        (lives(3.5, loads="simulated, generic"), "alarm", "within 5 years"),
        (lives(5), "check", "within 10 years"),
        (lives(9.9), "check", "within 10 years"),
        (lives(10), "good", "10 years or more at the low end of its interval."),
        (lives(25, loads="simulated, generic"), "check", "but the model is a generic one"),
        (lives(25, extrapolated_share=[0.3, 0]), "check", "but 30% of the damage at tower is extrapolated"),
        (lives(25, extrapolated_share=[0, 0.3]), "check", "but 30% of the damage at blade is extrapolated"),
        (lives(35, extrapolated_share=[0, 0.3]), "good", "10 years or more"),
    ],
)
def test_a_life_is_graded_by_the_low_end_of_its_interval_and_by_its_basis(table, grade, reason):
    assert LifeCriterion().grade(table) == grade
    finding = verdict.graded(table, ["Years are left."])
    assert finding.grade == grade
    assert reason in finding.text


def test_another_criterion_can_be_stated():
    assert LifeCriterion(alarm_years=1, check_years=3).grade(lives(3.5)) == "good"
    with pytest.raises(InputError, match="alarm_years"):
        LifeCriterion(alarm_years=20)


def test_the_chapter_grades_both_opinions_and_states_its_criterion(demo, tmp_path):
    for path in demo.glob("life*"):
        shutil.copy(path, tmp_path)
    for name, years in (("life.csv", 3.5), ("life_measured.csv", 30.0)):
        table = pd.read_csv(demo / name).assign(extrapolated_share=0.0)
        table[["remaining_low_years", "remaining_years", "remaining_high_years"]] = [
            years - 1,
            years,
            years + 9,
        ]
        table.to_csv(tmp_path / name, index=False)
    chapter = report.chapter(Context(load_project(demo / "project.toml"), tmp_path, Progress(False)))
    leading, *_, second, agreement = chapter.findings
    assert (leading.grade, second.grade) == ("alarm", "good")
    assert leading.text.startswith("3.5 years are left (90 % interval: 2.5 to 12.5).")
    assert "15%" in agreement.text
    assert "Act (red): a location has less than 5 years left." in str(chapter.blocks)
