"""The report on the load campaign."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._pipeline.report.parts import Chapter, Finding, Grade, Grid, Picture, grid
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.validate import pictures
from windtwin._pipeline.stages.validate.settings import MEASURED
from windtwin._words import counted

_TEXT_COLUMNS = ("source", "channel", "record", "model", "label")
_GOOD_ERROR = 0.15  # of the best model on every channel; windtwin's own limit, and no standard's
_MOST_DROPPED_SHOWN = 200  # rows, which are about four printed pages

_RANKING_FORMATS = {
    "channel": "|Channel",
    "model": "|Model",
    "rank": ".0f|Rank",
    "time": "|Error in time (%)",
    "frequency": "|Error in frequency (%)",
    "records": "d|Records",
}
_PEAK_FORMATS = {
    "channel": "|Channel",
    "wind_low_m_s": "g|Bin from (m/s)",
    "label": "|Near",
    "measured_hz": ".3f|Measured (Hz)",
    "source": "|Source",
    "frequency_hz": ".3f|Its peak (Hz)",
    "level_db": "+.1f|Over measured (dB)",
}
_DROPPED_FORMATS = {"source": "|Source", "record": "|Record", "channel": "|Channel", "reason": "|Reason"}


def chapter(context: Context) -> Chapter:
    settings = context.project.need(context.project.validation, "[validation]")
    cells = _table(context, "capture_matrix")
    ranking = _table(context, "ranking")
    bins = _table(context, "record_bins")
    dropped = _table(context, "dropped")
    has_models = len(ranking) > 0
    has_spectra = settings.statistics is None or has_models

    result = Chapter("Validation")
    result.findings.append(_coverage(cells, settings.fewest_per_wind_bin))
    result.blocks.append(
        pictures.capture_matrix(cells, settings.fewest_per_cell, settings.fewest_per_wind_bin)
    )
    if has_models:
        result.findings.append(_verdict(ranking))
        result.blocks.append(_ranking_grid(ranking))
    sources = [MEASURED, *settings.simulated]
    result.blocks += _channel_pictures(context, sources, bins, has_spectra=has_spectra)
    if has_spectra:
        result.blocks.append(_peaks_grid(_table(context, "record_peaks"), bins, has_models=has_models))
    if len(dropped):
        result.blocks.append(_dropped_grid(dropped))
    return result


def _table(context: Context, name: str) -> pd.DataFrame:
    return context.table(f"{name}.csv", text=_TEXT_COLUMNS)


def _coverage(cells: pd.DataFrame, fewest: int) -> Finding:
    lacking = cells.groupby("wind_low_m_s")["wind_bin_lacks"].max() > 0
    short = int(lacking.sum())
    held = f"The load campaign has {counted(cells['records'].sum(), 'usable record')}."
    wind_bins = counted(len(lacking), "wind bin")
    if not short:
        return Finding("good", f"{held} Each of its {wind_bins} has at least {fewest}.", relative=True)
    verb = "has" if short == 1 else "have"
    return Finding("check", f"{held} Of its {wind_bins}, {short} {verb} fewer than {fewest}.", relative=True)


def _verdict(ranking: pd.DataFrame) -> Finding:
    firsts = ranking[ranking["rank"] == 1]
    best_errors = firsts.groupby("channel")["error"].min().sort_values()
    worst_error = best_errors.iloc[-1]
    is_good = worst_error < _GOOD_ERROR
    sentences = []
    if ranking["model"].nunique() > 1:
        sentences.append(_who_leads(firsts, ranking["channel"].nunique()))
    sentences.append(f"The best model's error is at most {worst_error:.1%}, on {best_errors.index[-1]}.")
    side = "within" if is_good else "beyond"
    sentences.append(f"That is {side} the {_GOOD_ERROR:.0%} that this report takes for agreement.")
    grade: Grade = "good" if is_good else "check"
    return Finding(grade, " ".join(sentences), relative=True)


def _who_leads(firsts: pd.DataFrame, channels: int) -> str:
    sole_leaders = firsts.drop_duplicates("channel", keep=False)
    clauses = []
    for model, count in sole_leaders["model"].value_counts().items():
        clauses.append(f"the model '{model}' is nearest the measurements on {count}")
    tied = firsts["channel"].nunique() - len(sole_leaders)
    if tied:
        clauses.append(f"the best models tie on {tied}")
    return f"Of {counted(channels, 'channel')}, {'; '.join(clauses)}."


def _ranking_grid(ranking: pd.DataFrame) -> Grid:
    table = ranking.assign(time=_errors_in(ranking, "time"), frequency=_errors_in(ranking, "frequency"))
    caption = (
        "The ranking (ranking.csv), with 95 % intervals. "
        "Models share a rank where their difference is not significant."
    )
    return grid(table, _RANKING_FORMATS, caption, relative=True)


def _errors_in(ranking: pd.DataFrame, domain: str) -> list[str]:
    ranks = ranking[f"{domain}_rank"]
    percent = 100 * ranking[[f"{domain}_error", f"{domain}_error_low", f"{domain}_error_high"]].to_numpy()
    texts = []
    for rank, (error, low, high) in zip(ranks, percent, strict=True):
        if np.isnan(rank):
            texts.append("")
        else:
            texts.append(f"{error:.1f} ({low:.1f} to {high:.1f}), rank {rank:.0f}")
    return texts


def _shown_bins(bins: pd.DataFrame) -> pd.DataFrame:
    """The fullest bin of the low, of the middle and of the high winds."""
    measured = bins[bins["source"] == MEASURED]
    measured = measured.drop_duplicates("wind_low_m_s").reset_index()
    third = 3 * measured.index // len(measured)
    return measured.loc[measured.groupby(third)["records"].idxmax()]


def _channel_pictures(
    context: Context, sources: list[str], bins: pd.DataFrame, *, has_spectra: bool
) -> list[Picture]:
    notes = context.json("validation.json")
    tables = [_table(context, "records"), _table(context, "records_simulated")]
    records = pd.concat(table for table in tables if len(table))
    spectra = _table(context, "record_spectra") if has_spectra else None
    sheet = pictures.ChannelSheet(sources, bins, spectra, _shown_bins(bins), notes["modes_hz"])
    drawn = []
    for channel, own in records.groupby("channel", sort=False):
        drawn.append(sheet.draw(str(channel), notes["units"].get(channel), own))
    return drawn


def _peaks_grid(peaks: pd.DataFrame, bins: pd.DataFrame, *, has_models: bool) -> Grid:
    shown = peaks.merge(_shown_bins(bins)["wind_low_m_s"])
    if has_models:
        shown = shown[shown["source"] != MEASURED]
    caption = (
        "The measured spectral peaks in the bins drawn, each with every source's nearest (record_peaks.csv)"
    )
    return grid(shown, _PEAK_FORMATS, caption, folded=True)


def _dropped_grid(dropped: pd.DataFrame) -> Grid:
    caption = f"Left out: {counted(len(dropped), 'entry', 'entries')} (dropped.csv)"
    if len(dropped) > _MOST_DROPPED_SHOWN:
        caption += f", of which these are the first {_MOST_DROPPED_SHOWN}"
    return grid(dropped.head(_MOST_DROPPED_SHOWN), _DROPPED_FORMATS, caption, folded=True, relative=True)
