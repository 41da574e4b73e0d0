"""From SCADA's rows to the weather in service."""

import numpy as np
import pandas as pd
import pytest

from windtwin import InputError
from windtwin.fatigue import Weibull
from windtwin.life import Conditions, DesignClass, LoadPlan, Service, ServiceLog, Timeline

ROWS_A_YEAR = 52596
PLAN = LoadPlan(site=Conditions(sigma_m_s=(0.0, 0.1)))


def scada(rows):
    time = pd.date_range("2020-01-01", periods=rows, freq="10min", tz="UTC")
    return pd.DataFrame({"time": time, "wind_m_s": 10.0, "wind_std_m_s": 1.0, "power_kw": 900.0})


def test_stops_are_counted_from_scada():
    rows = scada(9).assign(
        power_kw=[900, 900, 0, 0, 900, 900, 900, 900, 900.0],
        power_min_kw=[800, 0, 0, 0, 0, 800, 0, 800, 800],
    )
    assert np.flatnonzero(Timeline.from_scada(rows).stops).tolist() == [1, 6]
    assert ServiceLog.from_scada(rows).stopped_hours == pytest.approx(2 / 6)


def test_a_log_leaves_out_rows_outside_the_life_and_those_of_a_stuck_anemometer():
    rows = scada(ROWS_A_YEAR)
    rows.loc[30_000:30_099, "wind_std_m_s"] = 0.0
    log = ServiceLog.from_scada(rows, age_years=0.5, assessed=rows["time"][40_000])
    assert len(log.rows) == ROWS_A_YEAR / 2 + 1
    assert len(log.timeline().wind_m_s) == len(log.rows) - 100
    assert log.months == log.history().months == 6
    assert log.wind_sigma == log.history().wind_sigma == pytest.approx(np.hypot(0.06, 0.15 / 2))
    assert repr(log) == "ServiceLog(rows=26299, period_s=600, age_years=0.5)"


def test_turbulence_that_is_not_logged_must_be_stated():
    rows = scada(5).drop(columns="wind_std_m_s")
    log = ServiceLog.from_scada(rows, sigma_m_s=(0.5, 0.1))
    np.testing.assert_allclose(log.timeline(wind_speed_scale=1.1).sigma_m_s, 1.1 * 1.5)
    with pytest.raises(InputError, match="must be stated"):
        ServiceLog.from_scada(rows)


def test_the_long_term_wind_stands_for_the_usual_year_only_where_scada_is_short():
    def service(rows):
        log = ServiceLog.from_scada(scada(rows), age_years=10)
        wind = Weibull.from_mean(7.0)
        return Service.at_site(PLAN, age_years=10, rated_wind_m_s=11, log=log, long_term_wind=wind)

    long = service(ROWS_A_YEAR)
    assert long.usual is long.logged
    assert long.unlogged_years == pytest.approx(9)
    short = service(ROWS_A_YEAR // 12)
    assert short.usual.wind_m_s.mean() == pytest.approx(7, rel=1e-3)
    # A month without a stop weighs as much as the customary 50 a year.
    assert short.usual.interrupted.sum() == DesignClass.STOPS_A_YEAR / 2
    with pytest.raises(InputError, match="long-term wind"):
        Service.at_site(PLAN, age_years=10, rated_wind_m_s=11)


def test_a_made_up_year_has_weather_that_lasts_half_a_day():
    wind = Timeline.typical(Weibull.from_mean(8.0), (0.0, 0.1), rated_wind_m_s=11).wind_m_s
    assert np.corrcoef(wind[72:], wind[:-72])[0, 1] == pytest.approx(1 / np.e, abs=0.05)


def test_logged_air_is_taken_in_thirds_and_yaw_errors_wrap():
    site = PLAN.site.with_logged_air(
        density_kg_m3=np.linspace(1.1, 1.22, 61), yaw_error_deg=[*np.linspace(-6, 6, 61) % 360, np.nan]
    )
    assert site.density_kg_m3 == (1.16, 1.12, 1.2)
    assert site.yaw_deg == (0, -4, 4)
