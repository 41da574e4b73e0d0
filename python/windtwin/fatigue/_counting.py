"""Rainflow counting after ASTM E1049: exact and unbinned."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windtwin import _core
from windtwin._errors import InputError, concerning
from windtwin._types import Floats

Residue = Literal["half", "repeat", "full", "ignore"]  # in the order of the engine's
Gaps = Literal["refuse", "join", "split"]


@dataclass(frozen=True)
class Goodman:
    """Scales each range by (ultimate − |reference_mean|) / (ultimate − |its mean|), in the signal's unit."""

    ultimate: float
    reference_mean: float = 0.0


def _options(residue: Residue, gate: float, goodman: Goodman | None) -> _core.CountingOptions:
    if residue not in get_args(Residue):
        raise InputError(f"the residue policy is one of {', '.join(get_args(Residue))}, not '{residue}'")
    goodman = goodman or Goodman(np.inf)
    return _core.CountingOptions(
        get_args(Residue).index(residue), gate, goodman.ultimate, goodman.reference_mean
    )


def _columns(signal: ArrayLike, most_dimensions: int = 1) -> NDArray[np.floating]:
    """The samples in columns, without a copy if they are floats. A masked sample is NaN."""
    if isinstance(signal, np.ma.MaskedArray):
        signal = np.ma.filled(signal.astype(float), np.nan)
    samples = np.asarray(signal)
    if samples.dtype.kind not in "fiubO" or not 1 <= samples.ndim <= most_dimensions:
        shapes = "one dimension" if most_dimensions == 1 else "one dimension, or a column a channel"
        raise InputError(
            f"a signal is real numbers in {shapes}, not {samples.dtype} of the shape {samples.shape}"
        )
    if samples.dtype not in (np.float32, np.float64) or not samples.flags.aligned:
        samples = samples.astype(float)
    return samples if samples.ndim == 2 else samples[:, None]


def stretches(samples: NDArray[np.floating], gaps: Gaps) -> list[NDArray[np.floating]]:
    """What is counted of one channel: all of it, its finite samples joined, or each unbroken run alone."""
    if gaps not in get_args(Gaps):
        raise InputError(f"the gap policy is one of {', '.join(get_args(Gaps))}, not '{gaps}'")
    if gaps == "refuse":
        return [samples]
    known = np.isfinite(samples)
    if not known.any():
        raise InputError("no sample is finite")
    if gaps == "join":
        return [samples[known]]
    return np.split(samples, np.flatnonzero(np.diff(known)) + 1)[0 if known[0] else 1 :: 2]


def damage_equivalent_load(
    signal: ArrayLike,
    m: ArrayLike = 4,
    n_eq: float = 600,
    *,
    residue: Residue = "half",
    gate: float = 0.0,
    goodman: Goodman | None = None,
    gaps: Gaps = "refuse",
    threads: int = 0,
) -> Any:
    """The range that, repeated `n_eq` times, does the signal's damage under the Wöhler exponent `m`.

    `n_eq` is the record's length in seconds for a 1 Hz load; the default suits ten minutes. The result is
    a float, with an axis for the channels if `signal` has a column each, then one for `m` if it is a list.
    """
    columns, exponents = _columns(signal, 2), np.asarray(m, dtype=float)
    options = _options(residue, gate, goodman)
    if columns.shape[0] == 1 < columns.shape[1]:
        raise InputError(
            f"the signal has one sample of {columns.shape[1]} channels; samples go down the columns"
        )
    if gaps == "refuse":
        loads = _core.equivalent_loads(columns, exponents.ravel(), n_eq, options, threads)
    else:
        loads = np.zeros((columns.shape[1], exponents.size))
        for k, column in enumerate(columns.T):
            with concerning(f"channel {k}"):
                parts = [
                    _core.equivalent_loads(run[:, None], exponents.ravel(), n_eq, options, 1)
                    for run in stretches(column, gaps)
                ]
            loads[k] = power_sum(np.array(parts), exponents.ravel())
    shaped = loads.reshape(np.shape(signal)[1:] + exponents.shape)
    return shaped if shaped.ndim else float(shaped)


def power_sum(loads: Floats, m: ArrayLike, weights: ArrayLike = 1.0) -> Floats:
    """(Σ weight · loadᵐ)^(1/m) down the first axis, without overflow."""
    scale = np.maximum(np.max(loads, axis=0), np.finfo(float).tiny)
    exponent = np.asarray(m, dtype=float)
    return np.asarray(
        scale * np.sum(np.asarray(weights) * (loads / scale) ** exponent, axis=0) ** (1 / exponent)
    )


class DamageCounter:
    """Damage equivalent loads of a signal that comes in pieces, exactly as if it came whole."""

    def __init__(
        self,
        m: ArrayLike = 4,
        *,
        residue: Residue = "half",
        gate: float = 0.0,
        goodman: Goodman | None = None,
    ) -> None:
        self._shape = np.shape(m)
        self._counter = _core.DamageCounter(np.ravel(m), _options(residue, gate, goodman))

    def add(self, signal: ArrayLike) -> None:
        """Count the next samples. After a sample that is not finite, the counter refuses further use."""
        self._counter.add(_columns(signal))

    @property
    def samples(self) -> int:
        return self._counter.samples

    def equivalent_load(self, n_eq: float) -> Any:
        """A float, or an array if `m` is a list. More samples may be added afterwards."""
        loads = self._counter.equivalent_loads(n_eq).reshape(self._shape)
        return loads if loads.ndim else float(loads)


class Cycles:
    """Counted cycles, as arrays of equal length."""

    def __init__(self, rows: NDArray[Any]) -> None:
        self._rows = rows
        self.range: Floats = rows["range"]
        self.mean: Floats = rows["mean"]
        self.count: Floats = rows["count"]  # 1 or ½
        self.start: NDArray[np.int64] = rows["start"]  # the samples of the two reversals
        self.end: NDArray[np.int64] = rows["end"]

    def __len__(self) -> int:
        return len(self._rows)

    def __add__(self, other: Cycles) -> Cycles:
        return Cycles(np.concatenate([self._rows, other._rows]))

    def matrix(self, ranges: ArrayLike = 32, means: ArrayLike = 32) -> tuple[Floats, Floats, Floats]:
        """Counts by range and mean, then the edges of each. Give edges that hold every cycle, or bin counts."""
        range_edges = np.histogram_bin_edges(np.r_[0, self.range], ranges)
        mean_edges = np.histogram_bin_edges(self.mean, means)
        counts = _core.range_mean_matrix(self._rows, range_edges, mean_edges)
        return counts.reshape(len(range_edges) - 1, -1), range_edges, mean_edges


class CycleCounter:
    """The cycles of a signal that comes in pieces. Positions count from the first sample of all."""

    def __init__(
        self, *, residue: Residue = "half", gate: float = 0.0, goodman: Goodman | None = None
    ) -> None:
        self._counter = _core.CycleCounter(_options(residue, gate, goodman))

    def add(self, signal: ArrayLike) -> Cycles:
        """The cycles that these samples close."""
        return Cycles(self._counter.add(_columns(signal)))

    def rest(self) -> Cycles:
        """The cycles that are left if the signal ends here. More samples may be added afterwards."""
        return Cycles(self._counter.rest())


def count_cycles(
    signal: ArrayLike, *, residue: Residue = "half", gate: float = 0.0, goodman: Goodman | None = None
) -> Cycles:
    """Every cycle of the signal: the closed ones as they close, then the residue."""
    counter = CycleCounter(residue=residue, gate=gate, goodman=goodman)
    return counter.add(signal) + counter.rest()
