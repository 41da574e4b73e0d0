"""The demo's load campaign against its two models."""

from pathlib import Path

from matplotlib.figure import Figure

from windtwin import validation

LAYOUT = [["mean", "spectra"], ["std", "spectra"], ["del", "spectra"]]


def draw(demo: Path) -> dict[str, Figure]:
    channels = [validation.Channel("TowerForeAft", wohler_exponent=4)]
    procedure = validation.Procedure("Wind", channels, max_frequency_hz=2.0)
    campaign = validation.Campaign.from_series(procedure, demo / "data/measured/campaign.parquet")
    for model in ("tuned", "stiff"):
        campaign.add_model(model, demo / f"data/{model}/campaign.parquet")

    figure = Figure(figsize=(9, 5), layout="constrained")
    axes = figure.subplot_mosaic(LAYOUT)
    campaign.plot(axes=[axes["mean"], axes["std"], axes["del"]])
    campaign.plot_spectra(wind_m_s=9, ax=axes["spectra"])
    axes["spectra"].set_title("Its mean spectrum from 8.5 to 9.5 m/s")
    return {"validation_campaign": figure}
