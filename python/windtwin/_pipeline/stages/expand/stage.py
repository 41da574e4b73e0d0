"""Fatigue loads at every height, record by record. Rows are written as they come, so memory stays flat."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from windtwin._errors import InputError, concerning, warn
from windtwin._parallel import keeping_refusals, parallel_map
from windtwin._pipeline.inputs import sensors, tower
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.stages.expand.settings import Sensing
from windtwin._pipeline.stages.modes import stage as modes
from windtwin._pipeline.writers import cell, csv_line, csv_text
from windtwin._types import Floats
from windtwin.fatigue import Weibull, combine_records, damage_equivalent_load
from windtwin.io import read_table
from windtwin.sensing import Band, Expander, LoadDriven, MultiBand


def method_name(context: Context) -> str:
    name = context.options.get("method", sensors.section(context).method)
    if name not in ("load-driven", "multi-band"):
        raise InputError(f"the method is 'load-driven' or 'multi-band', not '{name}'")
    return name


def _method(context: Context) -> LoadDriven | MultiBand:
    sensing = sensors.section(context)
    if method_name(context) == "load-driven":
        low, high = sensing.wave_band_hz
        return LoadDriven(max_frequency_hz=sensing.max_frequency_hz, wave_band_hz=(low, high))
    bands = [
        Band(high_hz=band.high_hz or np.inf, shapes=band.shapes, sensors=band.sensors)
        for band in sensing.bands
    ]
    return MultiBand(bands=bands) if bands else MultiBand()


@dataclass(frozen=True)
class _Result:
    loads: Floats  # by direction and height
    wind_m_s: float | None
    turbulence_intensity: float | None

    seconds: float
    checks: list[tuple[str, float, float]]  # a left-out sensor, with its predicted and its measured load


@dataclass(frozen=True)
class _Work:
    sensing: Sensing
    known: sensors.Conditions
    expander: Expander

    def directions(self, downwind_deg: float = 0.0) -> dict[str, float]:
        around = {f"bearing_{bearing:g}": bearing - downwind_deg for bearing in self.sensing.bearings_deg}
        return {"fore_aft": 0.0, "side_side": 90.0} | around

    def __call__(self, path: Path) -> _Result:
        sample, m, trim = (
            sensors.read(self.sensing, self.known, path),
            self.sensing.wohler_exponent,
            self.sensing.trim_s,
        )
        seconds = float(sample.time_s[-1] - sample.time_s[0]) - 2 * trim
        with concerning(path):
            directions = list(self.directions(sample.downwind_deg).values())
            loads = self.expander.equivalent_loads_knm(
                sample.signals, sample.step_s, m=m, trim_s=trim, directions_deg=directions, **sample.setting
            )
            checks = []
            if others := sensors.sensors(self.sensing, left_out=True):
                counted = slice(round(trim / sample.step_s), -round(trim / sample.step_s) or None)
                for name, predicted in self.expander.predict(
                    sample.signals, sample.step_s, others, **sample.setting
                ).items():
                    both = np.c_[predicted, sample.signals[name]][counted]
                    if np.isfinite(both).all() and np.ptp(both[:, 1]):
                        ours, theirs = damage_equivalent_load(both, m, seconds, threads=1)
                        checks.append((name, ours, theirs))
        return _Result(loads, sample.wind_m_s, sample.turbulence_intensity, seconds, checks)


class _Tally:
    """Writes del.csv, and keeps the sums that the other files need."""

    def __init__(self, context: Context, work: _Work) -> None:
        self.context, self.work = context, work
        self.places = pd.MultiIndex.from_product(
            [list(work.directions()), work.expander.z_m], names=["direction", "z_m"]
        )
        self.mpa = 1e-3 / work.expander.structure.section_modulus_m3(self.places.get_level_values("z_m"))
        self.damage: dict[float, Floats] = {}  # by wind bin: Σ seconds · loadᵐ
        self.seconds: dict[float, float] = {}
        self.errors, self.winds = io.StringIO(), io.StringIO()
        self.skipped: list[str] = []

    def _reference(self) -> dict[str, pd.Series[float]]:
        if not (name := self.work.sensing.reference):
            return {}
        table = read_table(self.context.project.file(name, "[sensing] reference"))
        z, loads = table.numbers(["z_m", "del_knm"])
        series = pd.Series(loads, pd.MultiIndex.from_arrays([table.labels("direction"), z.round(2)]))
        return {str(record): rows for record, rows in series.groupby(table.labels("record"))}

    def rows(self) -> Iterator[str]:
        paths, reference = self.context.once(sensors.record_files), self._reference()
        rounded = pd.MultiIndex.from_tuples([(direction, round(z, 2)) for direction, z in self.places])
        labels = [f",{z:.10g},{direction}," for direction, z in self.places]
        self.errors.write("record,z_m,direction,sensor,predicted,reference,error\n")
        self.winds.write("record,wind_m_s,turbulence_intensity\n")
        yield "record,z_m,direction,del_knm,des_mpa\n"
        results = parallel_map(
            keeping_refusals(self.work), paths, self.context.threads, self.context.scheduler, kind="python"
        )
        for path, result in zip(
            paths, self.context.progress.counting(results, len(paths), "records"), strict=True
        ):
            if isinstance(result, InputError):
                if not self.work.sensing.skip_faulty_records:
                    raise result
                self.skipped.append(str(result))
                continue
            loads, name = result.loads.ravel(), csv_line([path.stem]).rstrip("\n")
            yield "".join(
                f"{name}{at}{load:.7g},{mpa:.6g}\n"
                for at, load, mpa in zip(labels, loads.tolist(), (loads * self.mpa).tolist(), strict=True)
            )
            self.winds.write(csv_line([path.stem, result.wind_m_s, result.turbulence_intensity]))
            wind = -1.0 if result.wind_m_s is None else float(round(result.wind_m_s))
            self.damage[wind] = (
                self.damage.get(wind, 0.0) + result.seconds * loads**self.work.sensing.wohler_exponent
            )
            self.seconds[wind] = self.seconds.get(wind, 0.0) + result.seconds
            for sensor, ours, theirs in result.checks:  # Eq. 30
                self.errors.write(csv_line([path.stem, None, None, sensor, ours, theirs, ours / theirs - 1]))
            if path.stem in reference:
                for at, ours, theirs in zip(
                    labels, loads, reference[path.stem].reindex(rounded), strict=True
                ):
                    if theirs > 0:
                        self.errors.write(f"{name}{at},{cell(ours)},{cell(theirs)},{ours / theirs - 1:.5f}\n")
        if not self.seconds:
            raise InputError(self.skipped[0])
        if self.skipped:
            warn(
                f"{len(self.skipped)} of {len(paths)} records are faulty and left out; see expand_skipped.csv."
            )

    def lifetime(self) -> Iterator[str]:
        """Eq. 28 over all records; and under the site's wind, where that and each record's are known."""
        m, site = self.work.sensing.wohler_exponent, self.context.project.site
        loads = (np.sum(list(self.damage.values()), axis=0) / sum(self.seconds.values())) ** (1 / m)
        table = self.places.to_frame(index=False).assign(del_knm=loads, des_mpa=loads * self.mpa)
        if site.weibull_scale_m_s and self.work.sensing.wind:
            bins = pd.DataFrame({"wind_m_s": list(self.seconds), "duration_s": list(self.seconds.values())})
            by_bin = np.array(
                [(self.damage[wind] / seconds) ** (1 / m) for wind, seconds in self.seconds.items()]
            )
            wind = Weibull(site.weibull_scale_m_s, site.weibull_shape)
            lives = [combine_records(bins.assign(**{"del": column}), m, wind) for column in by_bin.T]
            table["lifetime_del_knm"] = [life.equivalent_load for life in lives]
            table["lifetime_des_mpa"] = table["lifetime_del_knm"] * self.mpa
            table["uncovered_probability"] = lives[0].uncovered_probability
        yield csv_text(table)


def _history(work: _Work, expander: Expander, path: Path) -> Iterator[bytes]:
    try:
        sample = sensors.read(work.sensing, work.known, path)
        directions = work.directions(sample.downwind_deg)
        moments = expander.moments_knm(
            sample.signals, sample.step_s, directions_deg=list(directions.values()), **sample.setting
        )
    except InputError:
        return  # it is listed as skipped
    names = [f"{direction}_{z:g}_knm" for direction in directions for z in expander.z_m]
    table = pd.DataFrame(moments.reshape(len(names), -1).T.astype(np.float32), columns=names)
    yield table.assign(time_s=sample.time_s)[["time_s", *names]].to_parquet(index=False)


def _bands(work: _Work, paths: list[Path]) -> Iterator[str]:
    samples = parallel_map(
        keeping_refusals(lambda path: sensors.read(work.sensing, work.known, path)), paths, 1
    )
    sample = next(sample for sample in samples if not isinstance(sample, InputError))
    yield csv_text(work.expander.conditions(sample.signals, sample.step_s, **sample.setting))


def _later(text: Callable[[], str]) -> Iterator[str]:
    """For a file whose content is known only once del.csv has been written."""
    yield text()


def _compute(context: Context) -> Outputs:
    sensing, structure, paths = (
        sensors.section(context),
        modes.tuned(context),
        context.once(sensors.record_files),
    )
    context.project.require_distinct_stems(paths, "[sensing] records")

    def expander(z_m: list[float] | None) -> Expander:
        with concerning(context.project.path):
            return Expander(
                structure,
                sensors.sensors(sensing),
                _method(context),
                z_m=z_m,
                regularisation=sensing.regularisation,
                threads=context.threads,
            )

    work = _Work(sensing, sensors.conditions(context), expander(None))
    tally = _Tally(context, work)
    outputs = {"del.csv": tally.rows(), "del_summary.csv": tally.lifetime(), "bands.csv": _bands(work, paths)}
    if sensing.reference or sensors.sensors(sensing, left_out=True):
        outputs["expand_errors.csv"] = _later(tally.errors.getvalue)
    if sensing.wind is not None:
        outputs["expand_records.csv"] = _later(tally.winds.getvalue)
    if sensing.skip_faulty_records:
        outputs["expand_skipped.csv"] = _later(lambda: csv_text({"fault": tally.skipped}))
    chosen = expander(sensing.histories_z_m) if sensing.histories_z_m else None
    return outputs | {
        f"histories/{path.stem}.parquet": _history(work, chosen, path) for path in paths if chosen
    }


def _check(context: Context) -> list[str]:
    with concerning(context.project.path):
        Expander(tower.load(context), sensors.sensors(sensors.section(context)), _method(context))
    return [
        f"{len(context.once(sensors.record_files))} records, of which {len(sensors.some(context))} were read"
    ]


STAGE = Stage(
    lacks=lambda project: tower.lacks(project) or (None if project.sensing else "[sensing]"),
    compute=_compute,
    check=_check,
    sections=(*tower.SECTIONS, "sensing", "site"),
    options=("method",),
    inputs=lambda context: tower.files(context) + sensors.files(context),
    needs=lambda _: ["modes"],
)
