"""The pictures of the report on the load campaign.

Where values are hidden, the style has turned every tick's label off. Those of the wind and the turbulence give
nothing away, and are turned on again here.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator

from windtwin._pipeline.report.parts import ALERT, FAINT, LABELS, MEASURED, MODEL, Picture, panels, picture
from windtwin._words import counted

_SOURCE_COLOURS = (MEASURED, MODEL, ALERT, "#2c8347", "#e0a458", "#7b52ab")
_WHITE = (255, 255, 255)
_RED = (250, 215, 195)
_GREEN = (200, 228, 208)

_STATISTICS = ("mean", "std", "del")
_CROWDED_RECORDS = 200  # more are drawn as smaller dots
_LEAST_DENSITY = 1e-9  # of a spectrum's highest; anything lower would only squeeze the rest
_FIRST_LINE_SHOWN = 4  # of a spectrum; the lines below it rest on too few cycles in a window
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def capture_matrix(cells: pd.DataFrame, fewest_per_cell: int, fewest_per_wind_bin: int) -> Picture:
    """The cells by turbulence and wind, with a last row for each wind bin as a whole."""
    by_cell = cells.pivot(index="turbulence_low", columns="wind_low_m_s", values="records").to_numpy()
    by_wind = by_cell.sum(axis=0)
    counts = np.vstack([by_cell, by_wind])
    colours = np.full((*counts.shape, 3), _RED, np.uint8)
    colours[:-1][by_cell == 0] = _WHITE
    colours[:-1][by_cell >= fewest_per_cell] = _GREEN
    colours[-1][by_wind >= fewest_per_wind_bin] = _GREEN

    figure, (ax,) = panels(1, 1, 3.8)
    ax.imshow(colours, aspect="auto", interpolation="nearest")
    for (row, column), count in np.ndenumerate(counts):
        if count or row == len(by_cell):
            ax.text(column, row, str(count), ha="center", va="center", in_layout=False)
    ax.axhline(len(by_cell) - 0.5, color=MEASURED, lw=0.8)
    _label_bins(ax, cells)
    caption = (
        f"The capture matrix (capture_matrix.csv). Green cells have at least {counted(fewest_per_cell, 'record')}, "
        f"and green wind bins at least {fewest_per_wind_bin}. Red ones have fewer, and white cells have none."
    )
    return picture(figure, caption)


def _label_bins(ax: Axes, cells: pd.DataFrame) -> None:
    winds = cells[["wind_low_m_s", "wind_high_m_s"]].drop_duplicates().to_numpy()
    percents = 100 * cells[["turbulence_low", "turbulence_high"]].drop_duplicates().to_numpy()
    wind_labels = [f"{low:g}–\n{high:g}" for low, high in winds]
    turbulence_labels = [f"{low:g}–{high:g}" for low, high in percents]
    turbulence_labels.append("all")
    ax.grid(False)
    ax.tick_params(labelleft=True, labelbottom=True, length=0)
    ax.set_xticks(range(len(wind_labels)), wind_labels)
    ax.set_yticks(range(len(turbulence_labels)), turbulence_labels)
    ax.set(xlabel=LABELS["wind_m_s"], ylabel="Turbulence intensity (%)")


class ChannelSheet:
    """Draws each channel's statistics against the wind, above its spectra in up to three wind bins.

    Making axes and their ticks takes longer than drawing them, so all the channels share one figure.
    """

    def __init__(
        self,
        sources: Sequence[str],
        bins: pd.DataFrame,
        spectra: pd.DataFrame | None,
        shown_bins: pd.DataFrame,
        modes_hz: Mapping[str, float],
    ) -> None:
        self._colours = dict(zip(sources, itertools.cycle(_SOURCE_COLOURS)))
        self._bins = bins
        self._spectra = spectra
        self._shown_bins = shown_bins.to_dict("records")
        self._modes_hz = modes_hz
        self._figure, axes = panels(1 if spectra is None else 2, 3, 2.3)
        self._upper = axes[:3]
        self._lower = axes[3:][: len(shown_bins)]
        for ax in axes[3 + len(shown_bins) :]:
            ax.set_axis_off()
        for ax in self._upper:
            ax.set_xlabel(LABELS["wind_m_s"])
            ax.tick_params(labelbottom=True)
        for ax in self._lower:
            _prepare_for_spectra(ax)

    def draw(self, channel: str, unit: str | None, records: pd.DataFrame) -> Picture:
        for ax in (*self._upper, *self._lower):
            _empty(ax)
        self._draw_statistics(records, self._bins[self._bins["channel"] == channel])
        self._upper[0].set_ylabel(f"{channel} ({unit})" if unit else channel)
        caption = f"{channel} by record (dots) and by wind bin (lines, with the extremes dotted)."
        if self._spectra is None:
            return picture(self._figure, caption)

        spectra = self._spectra[self._spectra["channel"] == channel]
        for ax, wind_bin in zip(self._lower, self._shown_bins, strict=True):
            low = wind_bin["wind_low_m_s"]
            self._draw_spectra(ax, spectra[spectra["wind_low_m_s"] == low], wind_bin["rotor_rpm"] / 60)
            ax.set_title(f"Spectrum, {low:g} to {wind_bin['wind_high_m_s']:g} m/s")
        self._lower[0].set_ylabel(f"Density (({unit})²/Hz)" if unit else "Spectral density")
        caption += " Below are its mean spectra"
        caption += ", with the natural frequencies dotted." if self._modes_hz else "."
        return picture(self._figure, caption)

    def _draw_statistics(self, records: pd.DataFrame, bins: pd.DataFrame) -> None:
        for source, colour in self._colours.items():
            dots = _arrays(records, source)
            means = _arrays(bins, source)
            size = 4 if len(dots["mean"]) < _CROWDED_RECORDS else 2
            marker = "o" if len(means["mean"]) == 1 else ""  # one bin makes no line
            for ax, name in zip(self._upper, _STATISTICS, strict=True):
                ax.plot(dots["wind_m_s"], dots[name], ".", ms=size, mew=0, alpha=0.35, color=colour)
                ax.plot(means["wind_m_s"], means[name], color=colour, lw=1.2, marker=marker, label=source)
            for extreme in ("min", "max"):
                self._upper[0].plot(means["wind_m_s"], means[extreme], color=colour, lw=0.6, ls=":")
        mean, deviation, load = self._upper
        mean.set_title("Mean and extremes")
        deviation.set_title("Standard deviation")
        load.set_title(f"1 Hz DEL, m = {records['m'].iloc[0]:g}")
        load.legend(labelspacing=0.2, handlelength=1.2)

    def _draw_spectra(self, ax: Axes, rows: pd.DataFrame, rotor_hz: float) -> None:
        rows = rows[_FIRST_LINE_SHOWN:]
        frequency_hz = rows["frequency_hz"].to_numpy()
        ax.set_xlim(frequency_hz[0], frequency_hz[-1])
        for source, colour in self._colours.items():
            column = f"density_{source}"
            if column not in rows or not (rows[column] > 0).any():
                continue
            density = rows[column].to_numpy()
            is_shown = density > _LEAST_DENSITY * np.nanmax(density)
            ax.plot(frequency_hz, np.where(is_shown, density, np.nan), color=colour, lw=0.7)

        for name, mark_hz in {"1P": rotor_hz, "3P": 3 * rotor_hz}.items():
            if frequency_hz[0] < mark_hz < frequency_hz[-1]:
                ax.axvline(mark_hz, color=FAINT, lw=0.8, zorder=1)
                along_the_top = ax.get_xaxis_transform()
                ax.text(mark_hz, 1, f"{name} ", transform=along_the_top, ha="right", va="top", fontsize=8)
        for mode_hz in self._modes_hz.values():
            if frequency_hz[0] < mode_hz < frequency_hz[-1]:
                ax.axvline(mode_hz, color=FAINT, lw=0.8, ls=":", zorder=1)


def _arrays(table: pd.DataFrame, source: str) -> dict[str, np.ndarray]:
    """One source's columns as arrays, which matplotlib takes faster than Series."""
    is_own = (table["source"] == source).to_numpy()
    return {name: table[name].to_numpy(float)[is_own] for name in ("wind_m_s", "min", "max", *_STATISTICS)}


def _prepare_for_spectra(ax: Axes) -> None:
    ax.set(xscale="log", yscale="log", xlabel="Frequency (Hz)")
    ax.minorticks_off()
    ax.set_ymargin(0.12)  # room above the highest peak for the harmonics' names
    ax.xaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_major_formatter(_power_of_ten)


def _power_of_ten(value: float, _position: float) -> str:
    """In plain characters, since typeset mathematics is slow."""
    exponent = math.log10(value)
    if not math.isclose(exponent, round(exponent), abs_tol=1e-9):
        return f"{value:.2g}"
    return "10" + str(round(exponent)).translate(_SUPERSCRIPTS)


def _empty(ax: Axes) -> None:
    """Remove the last channel's lines, and free the limits and ticks that its layout has fixed."""
    for artist in (*ax.lines, *ax.texts):
        artist.remove()
    ax.relim()
    if ax.get_yscale() == "log":
        ax.set_ylim(1, 10)  # for axes that get no spectrum
        ax.yaxis.set_major_locator(LogLocator(numticks=4))
    else:
        ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        ax.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10], min_n_ticks=3))
    ax.set_autoscale_on(True)
