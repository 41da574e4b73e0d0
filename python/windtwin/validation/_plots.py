"""A campaign's plots for a notebook."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from windtwin._display import axes_or_new, stacked_axes
from windtwin._types import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TITLES = {"mean": "Mean", "std": "Deviation", "del": "1 Hz DEL"}


def against_wind(
    records: pd.DataFrame, bins: pd.DataFrame, channel: str, unit: str, axes: Sequence[Axes] | None
) -> list[Axes]:
    panels = stacked_axes(axes, len(_TITLES))
    for ax, (statistic, title) in zip(panels, _TITLES.items(), strict=True):
        for source, dots in records.groupby("source", sort=False):
            means = bins[bins["source"] == source]
            (line,) = ax.plot(means["wind_m_s"], means[statistic], label=source)
            ax.plot(dots["wind_m_s"], dots[statistic], ".", color=line.get_color(), alpha=0.35, mew=0)
        ax.set_ylabel(f"{title} ({unit})" if unit else title)
    panels[0].set_title(channel)
    panels[0].legend(ncols=3, fontsize="small", handlelength=1, columnspacing=1)
    panels[-1].set_xlabel("Mean wind (m/s)")
    return panels


def spectra(
    frequency_hz: Floats, densities: Mapping[str, Floats], channel: str, unit: str, ax: Axes | None
) -> Axes:
    ax = axes_or_new(ax)
    for source, density in densities.items():
        ax.loglog(frequency_hz[1:], density[1:], lw=0.9, label=source)
    ax.set(title=channel, xlabel="Frequency (Hz)", ylabel=f"Spectral density (({unit or 'unit'})²/Hz)")
    ax.legend()
    return ax
