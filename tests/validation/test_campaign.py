"""A campaign as a notebook uses it, against closed forms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import harmonic_campaign as made
from windtwin import InputError, InputWarning
from windtwin._pipeline.stages.validate.pictures import ChannelSheet
from windtwin.validation import BladeCalibration, Campaign, Channel, Conditions, Derived, Mapped, Procedure

WINDS_M_S = np.array(made.WINDS_M_S)
PROCEDURE = Procedure(
    "wind_m_s",
    [Channel("tower_knm", 4), Channel("blade_knm", 10)],
    conditions=Conditions(rotor_speed="speed_rpm"),
    record_s=made.RECORD_S,
)


@pytest.fixture(scope="module")
def campaign():
    result = Campaign.from_series(PROCEDURE, made.series())
    result.add_model("far", made.series(scale=1.2))
    result.add_model("near", made.series(scale=1.02))
    result.add_model("stiff", made.series(tower_hz=0.55))
    return result


def measured(table, channel):
    return table[(table["source"] == "measured") & (table["channel"] == channel)]


def test_the_records_conditions(campaign):
    records = campaign.records
    assert list(records["record"][:2]) == ["series_000", "series_001"]
    np.testing.assert_allclose(records["wind_m_s"], WINDS_M_S)
    np.testing.assert_allclose(records["turbulence_intensity"], made.INTENSITY)
    np.testing.assert_allclose(records["duration_s"], made.RECORD_S)
    np.testing.assert_allclose(records["rotor_rpm"], 12)
    assert campaign.dropped.empty
    filled = campaign.capture_matrix().query("records > 0")
    assert filled["wind_low_m_s"].tolist() == [5.5, 8.5, 12.5, 16]
    assert filled[["turbulence_low", "records", "cell_lacks", "wind_bin_lacks"]].values.tolist() == 4 * [
        [0.09, 3, 0, 3]
    ]


def test_the_statistics_of_a_cosine(campaign):
    tower = measured(campaign.statistics(), "tower_knm")
    np.testing.assert_allclose(tower["mean"], 100 * WINDS_M_S)
    np.testing.assert_allclose(tower["std"], 10 * WINDS_M_S / np.sqrt(2))
    np.testing.assert_allclose(tower["min"], 90 * WINDS_M_S)
    np.testing.assert_allclose(tower["max"], 110 * WINDS_M_S)
    # The record ends one sample short of its last crest, so its last half cycle is a little smaller.
    last_range = (1 + made.cosine(made.STEP_S, made.TOWER_HZ)) / 2
    cycles = made.TOWER_HZ * made.RECORD_S - 0.5 + 0.5 * last_range**4
    loads = 20 * WINDS_M_S * (cycles / made.RECORD_S) ** 0.25
    np.testing.assert_allclose(tower["del"], loads, rtol=1e-10)
    assert set(tower["unit"]) == {"kN-m"}

    bins = measured(campaign.by_wind_bin(), "tower_knm")
    by_bin = WINDS_M_S.reshape(4, 3)
    np.testing.assert_allclose(bins["mean"], 100 * by_bin.mean(axis=1))
    np.testing.assert_allclose(bins["max"], 110 * by_bin.max(axis=1))
    np.testing.assert_allclose(bins["del"], np.mean(loads.reshape(4, 3) ** 4, axis=1) ** 0.25)


def test_a_scaled_model_has_the_error_of_its_scale(campaign):
    ranking = campaign.ranking().set_index(["channel", "model"])
    assert ranking.loc["blade_knm", "rank"].to_dict() == {"stiff": 1, "near": 2, "far": 3}
    assert ranking.loc["tower_knm", "rank"].idxmin() == "near"
    for model, excess in {"near": 0.02, "far": 0.2}.items():
        assert ranking.loc[("tower_knm", model), "frequency_error"] == pytest.approx(excess)
        # The blade's mean is zero in every source, so two of the three figures in time are off.
        assert ranking.loc[("blade_knm", model), "time_error"] == pytest.approx(excess * np.sqrt(2 / 3))


def test_a_spectrum_holds_the_variance_at_the_right_frequency(campaign):
    spectrum = campaign.spectra().query("channel == 'blade_knm' and wind_low_m_s == 8.5")
    step_hz = spectrum["frequency_hz"].iloc[1]
    assert spectrum["density_measured"].sum() * step_hz == pytest.approx(500**2 / 2, rel=1e-3)

    peaks = campaign.peaks({"tower": made.TOWER_HZ})
    strongest = peaks.drop_duplicates(["channel", "source"]).set_index(["channel", "source"])
    assert strongest.xs("measured", level="source")["label"].to_dict() == {
        "tower_knm": "tower",
        "blade_knm": "1P",
    }
    tower = strongest.loc["tower_knm"]
    assert tower.loc["measured", "frequency_hz"] == pytest.approx(made.TOWER_HZ, abs=0.002)
    assert tower.loc["stiff", "frequency_hz"] == pytest.approx(0.55, abs=0.002)
    assert tower.loc["far", "level_db"] == pytest.approx(20 * np.log10(1.2), abs=1e-3)


def test_a_campaign_shows_itself(campaign):
    assert repr(campaign) == (
        "Campaign(records=12, channels=['tower_knm', 'blade_knm'], models=['far', 'near', 'stiff'], dropped=0)"
    )
    assert repr(PROCEDURE) == "Procedure(wind='wind_m_s', channels=['tower_knm', 'blade_knm'], record_s=200)"
    assert repr(BladeCalibration(np.eye(2) / 3)) == (
        "BladeCalibration(matrix=[[0.33333, 0], [0, 0.33333]], offsets=[0, 0])"
    )
    *three, fourth = Figure().subplots(4)
    assert campaign.plot("blade_knm", three) == three
    assert three[2].get_ylabel() == "1 Hz DEL (kN-m)"
    assert len(campaign.plot_spectra(9.0, ax=fourth).lines) == 4
    with pytest.raises(InputError, match="did you mean 'blade_knm'"):
        campaign.plot("blade")
    with pytest.raises(InputError, match="no spectra"):
        campaign.plot_spectra(23.0)


def test_a_channels_picture_in_the_report_keeps_nothing_of_the_one_before(campaign):
    records = campaign.statistics()
    bins = campaign.by_wind_bin()
    spectra = campaign.spectra()

    def last_picture(*channels):
        sheet = ChannelSheet(["measured", "far"], bins, spectra, bins[:1], {"tower": made.TOWER_HZ})
        pictures = [sheet.draw(name, "kN-m", records[records["channel"] == name]) for name in channels]
        return pictures[-1]

    is_alike = last_picture("tower_knm", "blade_knm") == last_picture("blade_knm")
    assert is_alike


def test_a_model_of_other_names_and_units_after_a_transient():
    record = made.record(9.0)
    campaign = Campaign.from_series(PROCEDURE, {"a": record, "b": made.record(6.0)})
    transient = 5 * record[:300].set_axis(record.index[:300] - 30)
    foreign = pd.concat([transient, record]).rename(columns={"tower_knm": "Mx"})
    foreign["Mx"] *= -1e3
    foreign = foreign.drop(columns="blade_knm").reset_index()
    mapping = {"tower_knm": Mapped("Mx", unit="N-m", scale=-1)}
    campaign.add_model("foreign", {"a": foreign}, time="Time", mapping=mapping)

    tower = campaign.statistics().query("channel == 'tower_knm' and record == 'a'").set_index("source")
    figures = tower[["mean", "std", "min", "max"]]
    np.testing.assert_allclose(figures.loc["foreign"], figures.loc["measured"])
    assert campaign.dropped.values.tolist() == [
        ["foreign", "a", "blade_knm", "absent: the file has no such channel"],
        ["foreign", "b", "", "absent: no file is named for it"],
    ]
    with pytest.warns(InputWarning, match="only 1 record,"):
        assert list(campaign.ranking()["channel"]) == ["tower_knm"]


def test_a_table_may_be_indexed_by_dates():
    record = made.record(9.0)
    record.index = pd.Timestamp("1970-01-02") + pd.to_timedelta(record.index, "s")
    records = Campaign.from_series(PROCEDURE, record).records
    assert records[["record", "start_s"]].values.tolist() == [["series", 86400]]


def test_rules_apply_in_order_and_may_reuse_a_name():
    record = made.record(9.0).assign(pitch_deg=80.0)
    rules = [
        Derived(
            "blade_calibration",
            ["tower_knm", "blade_knm"],
            ["flap", "edge"],
            calibration=BladeCalibration([[2, 0], [0, 3]], [900, 0]),
            unit="kN-m",
        ),
        Derived("root_to_rotor_frame", ["edge", "flap", "pitch_deg"], ["edge", "flap"], angle_offset_deg=10),
        Derived("thrust", "tower_knm", "thrust", height_m=80, parked_knm=100),
    ]
    channels = [Channel(name, 4) for name in ("edge", "flap", "thrust")]
    procedure = replace(PROCEDURE, channels=channels, derived=rules)
    assert Campaign.check_series(procedure, record) == {"edge": "kN-m", "flap": "kN-m", "thrust": "kN"}
    statistics = Campaign.from_series(procedure, record).statistics()
    np.testing.assert_allclose(statistics["max"], [2 * 90, 3 * 500, (990 - 100) / 80])


def test_ready_statistics_are_screened_and_ranked_against(tmp_path):
    means = pd.DataFrame({"name": list("abcdea"), "wind_m_s": [9, 6, 6, 6, 0, 9], "tower_knm": 900.0})
    deviations = pd.DataFrame({"wind_m_s_sd": 0.9, "tower_knm_sd": [90 / np.sqrt(2), 0, -1, np.nan, 1, 1]})
    files = {"mean": tmp_path / "mean.csv", "std": tmp_path / "std.csv"}
    means.to_csv(files["mean"], index=False)
    deviations.to_csv(files["std"], index=False)
    procedure = Procedure("wind_m_s", [Channel("tower_knm", 4, "kN-m")], record_s=made.RECORD_S)
    campaign = Campaign.from_statistics(procedure, files, suffixes={"std": "_sd"}, record="name")

    causes = campaign.dropped.set_index("record")["reason"].str.partition(":")[0]
    assert causes.to_dict() == {
        "b": "stuck",
        "c": "inconsistent",
        "d": "gap",
        "e": "stuck in the wind",
        "a": "repeat",
    }
    assert campaign.spectra().empty
    campaign.add_model("high", {"a": made.record(9.0, scale=1.1)})
    with pytest.warns(InputWarning, match="too narrow"):
        ranking = campaign.ranking()
    assert ranking["error"][0] == pytest.approx(0.1, rel=0.002)
    assert np.isnan(ranking["frequency_error"][0])


RECORD = made.record(9.0)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Campaign.from_series(PROCEDURE, RECORD.reset_index()), "index it by time"),
        (lambda: Campaign.from_series(PROCEDURE, RECORD, time="t"), "no column 't'"),
        (lambda: Campaign.from_series(PROCEDURE, []), "measured has no series"),
        (lambda: Campaign.from_series(PROCEDURE, ["a/x.csv", "b/x.csv"]), "2 files are named 'x'"),
        (lambda: Campaign.from_series(PROCEDURE, RECORD[:99]), "no measured record is usable.*short"),
        (lambda: Campaign.from_series(PROCEDURE, RECORD).add_model("measured", RECORD), "already"),
        (
            lambda: Campaign.from_series(PROCEDURE, RECORD).add_model("m", RECORD[:99]),
            "m has no usable record",
        ),
        (lambda: Campaign.from_statistics(PROCEDURE, {"mean": "a.csv"}), "'mean' and 'std'"),
        (lambda: Procedure("wind", ["tower"]), "at least one Channel"),
        (lambda: Procedure("wind", 2 * [Channel("a", 4)]), "twice"),
        (lambda: replace(PROCEDURE, turbulence_bins=[0.1]), "turbulence_bins: bins need"),
        (lambda: replace(PROCEDURE, record_s=0), "must be positive"),
        (lambda: Channel("a", 0), "must be positive"),
        (lambda: Derived("trust", "a", "b"), "did you mean 'thrust'"),
        (lambda: Derived("thrust", "a", "b"), "height_m"),
        (lambda: Derived("shaft_to_fixed_frame", "a", "b"), "needs 3 inputs, and 2 names"),
    ],
)
def test_slips_are_refused(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
