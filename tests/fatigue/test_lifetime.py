import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from windtwin import InputError
from windtwin.fatigue import (
    LoadCase,
    SnCurve,
    Weibull,
    bending_stress_mpa,
    combine_records,
    count_cycles,
    miner_damage,
)


def test_eurocode_corners():
    life = SnCurve.eurocode(71).cycles_to_failure([142, 71, 0.7368 * 71, 0.40475 * 71, 0.404 * 71, 0])
    np.testing.assert_allclose(life, [2.5e5, 2e6, 5e6, 1e8, np.inf, np.inf], rtol=1e-3)


# The standard's own fatigue limits at 10⁷ cycles, which the curves' parameters must reproduce.
LIMITS = {"B1": 106.97, "B2": 93.59, "C": 73.10, "C1": 65.50, "C2": 58.48, "D": 52.63, "E": 46.78}
LIMITS |= {"F": 41.52, "F1": 36.84, "F3": 32.75, "G": 29.24, "W1": 26.32, "W2": 23.39, "W3": 21.05}


@pytest.mark.parametrize("environment", ["air", "cathodic"])
def test_dnv_fatigue_limits(environment):
    life = [SnCurve.dnv(name, environment).cycles_to_failure(limit) for name, limit in LIMITS.items()]
    np.testing.assert_allclose(life, 1e7, rtol=3e-3)


def test_dnv_corrosion_and_thickness():
    assert SnCurve.dnv("D", "corrosion").cycles_to_failure(100) == pytest.approx(10**11.687 / 1e6)
    thick, thin = (SnCurve.dnv("D", thickness_mm=t).cycles_to_failure(100) for t in (50, 10))
    assert thick / thin == pytest.approx(2**-0.6)


def test_miner_sum_of_a_moment_on_a_tube():
    stress = float(bending_stress_mpa(1, 4, 0.02))
    assert stress == pytest.approx(1e-3 / (np.pi * 1.99**2 * 0.02), rel=0.006)
    cycles = count_cycles(np.tile([0, 80 / stress], 1001)[:-1])
    assert miner_damage(cycles, SnCurve.eurocode(80), mpa_per_unit=stress) == pytest.approx(1000 / 2e6)


def test_weibull_weights_and_the_probability_without_records():
    winds = np.array([5.0, 7, 7, 11])
    life = combine_records(pd.DataFrame({"wind_m_s": winds, "del": [1, 2, 4, 3]}), 4, Weibull(8, 2))
    edges = np.exp(-((np.array([4, 6, 8, 10, 12]) / 8) ** 2))
    shares = -np.diff(edges)[[0, 1, 3]]
    damage = shares * [1, (16 + 256) / 2, 81]
    assert life.equivalent_load == pytest.approx(damage.sum() ** 0.25)
    np.testing.assert_allclose(life.bins.query("records > 0")["relative_damage"], damage / damage.sum())
    assert life.uncovered_probability == pytest.approx(1 - shares.sum())
    assert life.cases["del"][0] == pytest.approx((354 / 4) ** 0.25)


def test_cases_by_table_and_by_events():
    records = pd.DataFrame(
        {
            "case": ["run", "run", "stop"],
            "wind_m_s": [8, 12, 12],
            "del": [1, 2, 30],
            "duration_s": [600, 600, 100],
        }
    )
    cases = {"run": LoadCase(share=0.9), "stop": LoadCase(events_per_year=1000)}
    life = combine_records(records, 3, {8: 0.6, 12: 0.3, 16: 0.1}, cases)
    damage = np.array([0.9 * (0.6 + 0.3 * 8), 1e5 / (365.25 * 86400) * 27000])
    np.testing.assert_allclose(life.cases["relative_damage"], damage / damage.sum())
    assert life.uncovered_probability == pytest.approx(0.09)
    with pytest.raises(InputError, match="share"):
        combine_records(records, 3, Weibull(8), {"run": LoadCase(), "stop": LoadCase()})
    with pytest.raises(InputError, match="fractions"):
        combine_records(records, 3, {8: 60, 12: 40}, cases)


@pytest.mark.parametrize("curve", [SnCurve.eurocode(71), SnCurve.dnv("D"), SnCurve.dnv("D", "corrosion")])
def test_a_curves_plot_lies_on_it(curve):
    lives, ranges = curve.plot(Figure().subplots()).lines[0].get_data()
    expected = np.minimum(lives, curve.cutoff_cycles)
    np.testing.assert_allclose(curve.cycles_to_failure(ranges * (1 + 1e-12)), expected)


def test_a_lifetime_shows_itself():
    life = combine_records(pd.DataFrame({"wind_m_s": [8, 12], "del": [2, 2]}), 4, {8: 0.75, 12: 0.25})
    assert (
        repr(life)
        == "Lifetime(equivalent_load=2, cases=<table 1×5>, bins=<table 2×6>, uncovered_probability=0)"
    )
    damage, _ = life.plot(Figure().subplots()).lines
    assert damage.get_xydata().tolist() == [[8, 75], [12, 25]]
