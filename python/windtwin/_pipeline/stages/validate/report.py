"""The report on the load campaign."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from windtwin._pipeline.report.parts import (
    ALERT,
    FAINT,
    LABELS,
    MEASURED,
    MODEL,
    Chapter,
    Finding,
    Grid,
    Picture,
    grid,
    panels,
    picture,
)
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.validate import campaign

_TEXT = ("source", "channel", "record", "model", "label")
_COLOURS = (MEASURED, MODEL, ALERT, "#2c8347", "#e0a458", "#7b52ab")


def _matrix(cells: pd.DataFrame) -> Picture:
    counts, lacking = (
        cells.pivot(index="turbulence_low", columns="wind_low_m_s", values=name)
        for name in ("records", "cell_lacks")
    )
    winds = cells.groupby("wind_low_m_s").agg(
        high=("wind_high_m_s", "max"), total=("records", "sum"), lacks=("wind_bin_lacks", "max")
    )
    levels = cells.groupby("turbulence_low")["turbulence_high"].max()
    shade = np.vstack(
        [np.where(lacking > 0, np.where(counts > 0, 1, 0), 2), np.where(winds["lacks"] > 0, 1, 2)]
    )
    figure, (ax,) = panels(1, 1, 3.8)
    ax.imshow(np.array([[255, 255, 255], [250, 215, 195], [200, 228, 208]], np.uint8)[shade], aspect="auto")
    for (row, column), count in np.ndenumerate(np.vstack([counts, winds["total"]])):
        if count or row == len(counts):
            ax.text(column, row, str(count), ha="center", va="center")
    ax.set_xticks(range(len(winds)), [f"{low:g}–\n{high:g}" for low, high in winds["high"].items()])
    ax.set_yticks(
        range(len(levels) + 1),
        [*(f"{100 * low:g}–{100 * high:g}" for low, high in zip(levels.index, levels, strict=True)), "all"],
    )
    ax.set(xlabel=LABELS["wind_m_s"], ylabel="Turbulence intensity (%)")
    ax.tick_params(labelleft=True, labelbottom=True)
    ax.axhline(len(levels) - 0.5, color=MEASURED, lw=0.8)
    ax.grid(False)
    return picture(figure, "The capture matrix (capture_matrix.csv): green has enough records, red too few.")


def _statistics(
    axes: list[Axes], records: pd.DataFrame, bins: pd.DataFrame, colours: Mapping[str, str]
) -> None:
    for source, colour in colours.items():
        own, binned = records[records["source"] == source], bins[bins["source"] == source]
        for ax, name in zip(axes, ("mean", "std", "del"), strict=True):
            ax.plot(
                own["wind_m_s"],
                own[name],
                ".",
                ms=4 if len(own) < 200 else 2,
                mew=0,
                alpha=0.35,
                color=colour,
            )
            ax.plot(
                binned["wind_m_s"],
                binned[name],
                color=colour,
                lw=1.2,
                marker="o" * (len(binned) == 1),
                label=source,
            )
        axes[0].plot(binned["wind_m_s"], binned[["min", "max"]], color=colour, lw=0.6, ls=":")
    for ax, title in zip(
        axes,
        ("Mean and extremes", "Standard deviation", f"1 Hz DEL, m = {records['m'].iloc[0]:g}"),
        strict=True,
    ):
        ax.set(title=title, xlabel=LABELS["wind_m_s"])
        ax.tick_params(labelbottom=True)


def _spectrum(
    ax: Axes, rows: pd.DataFrame, colours: Mapping[str, str], turns_hz: float, modes: Mapping[str, float]
) -> None:
    rows = rows[1:]
    for source, colour in colours.items():
        if (density := rows.get(f"density_{source}")) is not None and (density > 0).any():
            ax.loglog(
                rows["frequency_hz"], density.where(density > 1e-9 * density.max()), color=colour, lw=0.7
            )
    for name, hz in {"1P": turns_hz, "3P": 3 * turns_hz, **modes}.items():
        if 0 < hz < rows["frequency_hz"].max():
            ax.axvline(hz, color=FAINT, lw=0.8, ls=":" if name in modes else "-", zorder=1)
            if name not in modes:
                ax.text(hz, 1, name, transform=ax.get_xaxis_transform(), ha="right", va="top", fontsize=8)
    ax.set(xlabel="Frequency (Hz)", xlim=(rows["frequency_hz"].iloc[3], rows["frequency_hz"].max()))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_major_formatter("{x:.0e}")
    ax.minorticks_off()


def _shown_bins(bins: pd.DataFrame) -> pd.DataFrame:
    """The fullest bin of the low, middle and high winds."""
    bins = bins[bins["source"] == campaign.MEASURED].drop_duplicates("wind_low_m_s").reset_index()
    return bins.loc[bins.groupby(3 * bins.index // len(bins))["records"].idxmax()]


def _channels(context: Context, bins: pd.DataFrame, spectral: bool) -> list[Picture]:
    found, sources = (
        context.json("validation.json"),
        [campaign.MEASURED, *campaign.section(context).simulated],
    )
    records = pd.concat(
        table
        for name in ("records.csv", "records_simulated.csv")
        if len(table := context.table(name, text=_TEXT))
    )
    spectra = context.table("record_spectra.csv", text=_TEXT) if spectral else None
    colours, pictures = {source: _COLOURS[k % len(_COLOURS)] for k, source in enumerate(sources)}, []
    for channel, rows in records.groupby("channel", sort=False):
        figure, axes = panels(1 + spectral, 3, 2.3)
        _statistics(axes[:3], rows, bins[bins["channel"] == channel], colours)
        unit = found["units"].get(channel)
        axes[0].set_ylabel(f"{channel} ({unit})" if unit else str(channel))
        axes[1].legend()
        caption = f"{channel} by record (dots) and by wind bin (lines)"
        if spectra is not None:
            shown = _shown_bins(bins).to_dict("records")
            for ax, row in zip(axes[3:], shown, strict=False):
                own = spectra[
                    (spectra["channel"] == channel) & (spectra["wind_low_m_s"] == row["wind_low_m_s"])
                ]
                _spectrum(ax, own, colours, row["rotor_rpm"] / 60, found["modes_hz"])
                ax.set_title(f"Spectrum, {row['wind_low_m_s']:g} to {row['wind_high_m_s']:g} m/s")
            for ax in axes[3 + len(shown) :]:
                ax.set_axis_off()
            caption += ", and its bin-averaged spectra" + " with the modes dotted" * bool(found["modes_hz"])
        pictures.append(picture(figure, f"{caption}."))
    return pictures


def _ranking(ranking: pd.DataFrame) -> tuple[Finding, Grid]:
    def figure(prefix: str) -> list[str]:
        rows = ranking[
            [f"{prefix}{name}" for name in ("rank", "error", "error_low", "error_high")]
        ].to_numpy()
        return [
            "" if np.isnan(rank) else f"{100 * e:.1f} ({100 * low:.1f} to {100 * high:.1f}), rank {rank:.0f}"
            for rank, e, low, high in rows
        ]

    channels, firsts = ranking["channel"].nunique(), ranking[ranking["rank"] == 1]
    tied = int((firsts.groupby("channel").size() > 1).sum())
    leads = firsts.drop_duplicates("channel", keep=False)["model"].value_counts()
    worst = firsts.groupby("channel")["error"].min().sort_values()
    parts = [f"{model} is nearest the measurements on {count}" for model, count in leads.items()] + [
        f"models tie on {tied}"
    ] * bool(tied)
    text = f"Of {channels} channels, {'; '.join(parts)}. " * (ranking["model"].nunique() > 1)
    text += f"The best model's error is at most {worst.iloc[-1]:.1%}, on {worst.index[-1]}."
    table = ranking.assign(time=figure("time_"), frequency=figure("frequency_"))
    formats = {
        "channel": "|Channel",
        "model": "|Model",
        "rank": ".0f|Rank",
        "time": "|Error in time (%)",
        "frequency": "|In frequency (%)",
        "records": "d|Records",
    }
    caption = "The ranking (ranking.csv), with 95 % intervals. Models share a rank where their difference is not significant."
    return Finding("good" if worst.iloc[-1] < 0.15 else "check", text, relative=True), grid(
        table, formats, caption, relative=True
    )


def chapter(context: Context) -> Chapter:
    cells, ranking, dropped, bins = (
        context.table(f"{name}.csv", text=_TEXT)
        for name in ("capture_matrix", "ranking", "dropped", "record_bins")
    )
    winds = cells.groupby("wind_low_m_s")["wind_bin_lacks"].max()
    text = f"{cells['records'].sum()} records are binned. {(winds > 0).sum() or 'None'} of the {len(winds)} wind bins have too few."
    result = Chapter(
        "Validation", [Finding("check" if winds.any() else "good", text, relative=True)], [_matrix(cells)]
    )
    if len(ranking):
        finding, table = _ranking(ranking)
        result.findings.append(finding)
        result.blocks.append(table)
    spectral = campaign.section(context).statistics is None or len(ranking) > 0
    result.blocks += _channels(context, bins, spectral)
    if spectral:
        peaks = context.table("record_peaks.csv", text=_TEXT).merge(_shown_bins(bins)["wind_low_m_s"])
        formats = {
            "channel": "|Channel",
            "wind_low_m_s": "g|Bin from (m/s)",
            "label": "|Near",
            "measured_hz": ".3f|Measured (Hz)",
        }
        formats |= {
            "source": "|Source",
            "frequency_hz": ".3f|Its peak (Hz)",
            "level_db": "+.1f|Over measured (dB)",
        }
        shown = peaks[(peaks["source"] != campaign.MEASURED) | (not len(ranking))]
        result.blocks.append(
            grid(
                shown,
                formats,
                "Peaks matched between sources, in the bins drawn (record_peaks.csv)",
                folded=True,
            )
        )
    if len(dropped):
        formats = {name: f"|{name.capitalize()}" for name in ("source", "record", "channel", "reason")}
        result.blocks.append(
            grid(
                dropped.head(200),
                formats,
                f"Left out: {len(dropped)} entries (dropped.csv)",
                folded=True,
                relative=True,
            )
        )
    return result
