"""The life that a load set gives, with an interval that holds what the model assumed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from windtwin._errors import InputError, concerning, suggestion
from windtwin._parallel import parallel_map
from windtwin._types import Floats
from windtwin._units import YEAR_S
from windtwin.fatigue import SnCurve
from windtwin.life._assess import curve_capacity
from windtwin.life._doubts import DOUBTS
from windtwin.life._ledger import PARTS, WHOLE_WINDS_M_S, Damage, Ledger
from windtwin.life._load_set import LoadSet
from windtwin.life._probes import FIBRE_STEP_DEG, FIBRES, LOCATIONS, fibres_of
from windtwin.life._runs import Variations, few_sections
from windtwin.life._spread import END_OF_90, Effect, spread
from windtwin.life._timeline import Timeline

_FASTER = 1.05  # the wind by which the damage's slope is found
_LEAST_SEED_SCATTER = 0.005  # of the load; two halves of the seeds can agree by chance
_ONE_SEED_SCATTER = 0.03
_NEGLIGIBLE = 1e-5  # of the damage; winds with less get no row


@dataclass(frozen=True, kw_only=True)
class Service:
    """The weather that the turbine has met and will meet, and that which it was designed for."""

    usual: Timeline  # for the unlogged years and the future
    unlogged_years: float
    logged: Timeline | None = None
    design: Timeline | None = None
    design_life_years: float = 20.0
    usual_wind_sigma: float = 0.06  # the doubt of the usual year's mean wind, as a share
    anemometer_sigma: float = 0.02


@dataclass(frozen=True, kw_only=True)
class Strength:
    """What one location is set against: an S-N curve, or without one the design class."""

    location: str  # one of `location_names`
    curve: SnCurve | None = None
    mpa_per_knm: float = 1.0  # with any stress factor
    model_sigma: float = 0.02  # the doubt that no variation shows, as a share of the load


@dataclass(frozen=True, eq=False, kw_only=True)
class SimulatedLife:
    """Tables whose `location` is the name that a strength was given under."""

    lives: pd.DataFrame  # a row a location: the columns of life.csv, and each part's share of the damage
    by_wind: pd.DataFrame  # a year's damage by wind, without the slow cycles
    round_tower: pd.DataFrame  # each section's `consumed` at each `bearing_deg`
    doubts: pd.DataFrame  # each location's, weightiest first, with the years left once one is settled


def location_names(load_set: LoadSet) -> list[str]:
    """The blade's root and middle, the main shaft and the yaw bearing, and the tower's sections of `load_set`."""
    return [*LOCATIONS, "tower_base", *(f"tower_{z:.5g}m" for z in load_set.sections_z_m[1:])]


def _probes(index: int) -> slice:
    return slice(index, index + 1) if index < len(LOCATIONS) else fibres_of(index - len(LOCATIONS))


class _Slopes:
    """The change in the logarithm of each location's damage, at the site and in the design class."""

    def __init__(self, usual: Ledger, design: Ledger | None, sections_z_m: Sequence[float]) -> None:
        self._ledgers = {"site": usual, "design": design}
        self._sections = sections_z_m

    def logarithms(
        self, load_set: LoadSet, faster: float = 1.0, seeds: Sequence[int] | None = None
    ) -> Floats:
        """By climate and location. The load set has a few of the tower's sections, and the rest lie between."""
        rows = np.zeros((2, len(LOCATIONS) + len(self._sections)))
        for row, (climate, ledger) in zip(rows, self._ledgers.items(), strict=True):
            if ledger is None:
                continue
            total = ledger.damage(
                load_set, climate, faster=faster if climate == "site" else 1.0, seeds=seeds
            ).total
            worst = np.log(
                [total[_probes(k)].max() for k in range(len(LOCATIONS) + len(load_set.sections_z_m))]
            )
            row[:] = np.r_[
                worst[: len(LOCATIONS)],
                np.interp(self._sections, load_set.sections_z_m, worst[len(LOCATIONS) :]),
            ]
        return rows


@dataclass(frozen=True)
class _Changes:
    """Each is by climate and location."""

    wind: Floats  # for a unit change in the logarithm of the wind
    seeds: Floats | None  # half of the difference between two halves of the seeds
    by_doubt: Mapping[str, list[Floats]]
    chances: Mapping[str, float]


def _by_doubt(
    load_set: LoadSet, variations: Variations, slopes: _Slopes, threads: int
) -> dict[str, list[Floats]]:
    """Each end is set against the unchanged model in the same gusts."""
    ends = [end for pair in variations.by_doubt.values() for end in pair]
    varied = dict(zip(ends, parallel_map(slopes.logarithms, ends, threads), strict=True))
    sparse = slopes.logarithms(variations.unchanged)
    changes = {}
    for name, pair in variations.by_doubt.items():
        unchanged = sparse
        if name in variations.chances:
            unchanged = slopes.logarithms(load_set, seeds=range(pair[0].plan.seeds))
        changes[name] = [varied[end] - unchanged for end in pair]
    return changes


def _changes(load_set: LoadSet, variations: Variations | None, slopes: _Slopes, threads: int) -> _Changes:
    few = load_set._of_sections(few_sections(len(load_set.sections_z_m)))
    seeds = range(load_set.plan.seeds)
    jobs: list[tuple[LoadSet, float, Sequence[int] | None]] = [(few, _FASTER, None), (few, 1 / _FASTER, None)]
    if len(seeds) > 1:
        jobs += [(few, 1.0, seeds[: len(seeds) // 2]), (few, 1.0, seeds[len(seeds) // 2 :])]
    found = list(parallel_map(lambda job: slopes.logarithms(*job), jobs, threads))
    return _Changes(
        wind=(found[0] - found[1]) / (2 * np.log(_FASTER)),
        seeds=(found[2] - found[3]) / 2 if len(seeds) > 1 else None,
        by_doubt=_by_doubt(few, variations, slopes, threads) if variations else {},
        chances=variations.chances if variations else {},
    )


def _effects(changes: _Changes, index: int, strength: Strength, m: float, service: Service) -> list[Effect]:
    def moved(change: Floats) -> float:
        site, design = change[:, index]
        return float(site if strength.curve else site - design)

    effects = [
        Effect(
            what=DOUBTS[name].what,
            measurement=DOUBTS[name].measurement,
            ends=list(map(moved, ends)),
            chance=changes.chances.get(name),
        )
        for name, ends in changes.by_doubt.items()
    ]
    by_wind = END_OF_90 * moved(changes.wind)
    scatter = (
        m * _ONE_SEED_SCATTER
        if changes.seeds is None
        else max(abs(moved(changes.seeds)), m * _LEAST_SEED_SCATTER)
    )
    return [
        *effects,
        Effect(
            what="the anemometer's scale",
            measurement="a mast or a lidar beside the turbine",
            ends=[by_wind * service.anemometer_sigma],
        ),
        Effect(
            what="the wind of the unlogged and future years",
            measurement="more years of SCADA, or a long-term wind",
            ends=[by_wind * service.usual_wind_sigma],
            unlogged_only=True,
        ),
        Effect(what="the seeds' scatter", measurement="more seeds", ends=[END_OF_90 * scatter]),
        Effect(
            what="what the model leaves out",
            measurement="strain gauges at this location",
            ends=[END_OF_90 * m * strength.model_sigma],
        ),
    ]


def _capacity(strength: Strength, m: float, design: Damage | None, probes: slice, service: Service) -> float:
    """A design has its strength all round the tower, for a wind that always bears on one fibre."""
    if strength.curve:
        return float(curve_capacity(strength.curve, m) / strength.mpa_per_knm**m)
    if design is None:
        raise InputError("it needs a design class or an S-N curve to be set against")
    return float(design.total[probes].max() * service.design_life_years)


@dataclass(frozen=True)
class _Damages:
    """By probe."""

    usual: Damage  # of one year
    design: Damage | None  # the same
    logged: Floats  # of all the logged years
    so_far: Floats
    age_years: float


def _damages(load_set: LoadSet, service: Service, ledgers: Mapping[str, Ledger], threads: int) -> _Damages:
    climates = {"usual": "site", "logged": "site", "design": "design"}
    found = parallel_map(lambda name: ledgers[name].damage(load_set, climates[name]), ledgers, threads)
    damages = dict(zip(ledgers, found, strict=True))
    logged_years = service.logged.years if service.logged else 0.0
    logged = logged_years * damages.get("logged", damages["usual"]).total
    so_far = logged + service.unlogged_years * damages["usual"].total
    return _Damages(
        damages["usual"], damages.get("design"), logged, so_far, logged_years + service.unlogged_years
    )


def _by_wind(
    damages: _Damages, probes: slice, worst: int, capacity: float, *, relative: bool
) -> pd.DataFrame:
    site = damages.usual.by_wind[:, worst] / capacity
    design = np.full_like(site, np.nan)
    if damages.design and relative:
        design = damages.design.by_wind[:, probes.start + damages.design.total[probes].argmax()] / capacity
    table = pd.DataFrame({"wind_m_s": WHOLE_WINDS_M_S, "site_per_year": site, "design_per_year": design})
    return table.iloc[np.flatnonzero(np.fmax(site, design) > _NEGLIGIBLE * site.sum())]


def _at_location(
    load_set: LoadSet, service: Service, damages: _Damages, changes: _Changes, strength: Strength
) -> SimulatedLife:
    """Its rows of each table, without its name."""
    names = location_names(load_set)
    if strength.location not in names:
        raise InputError(f"the model has no '{strength.location}'; {suggestion(strength.location, names)}")
    index = names.index(strength.location)
    probes = _probes(index)
    m = float(load_set._exponents[probes.start])
    capacity = _capacity(strength, m, damages.design, probes, service)
    worst = probes.start + int(damages.so_far[probes].argmax())
    a_year = damages.usual.total[worst]
    effects = _effects(changes, index, strength, m, service)
    consumed, remaining, doubts = spread(
        effects, damages.logged[worst] / capacity, a_year / capacity, service.unlogged_years
    )

    round_tower = pd.DataFrame(columns=["z_m", "bearing_deg", "consumed"], dtype=float)
    if is_tower := index >= len(LOCATIONS):
        round_tower = pd.DataFrame(
            {
                "z_m": load_set.sections_z_m[index - len(LOCATIONS)],
                "bearing_deg": FIBRE_STEP_DEG * np.arange(2 * FIBRES),
                "consumed": np.tile(damages.so_far[probes], 2) * consumed[0] / damages.so_far[worst],
            }
        )
    row = {
        **dict(zip(("consumed", "consumed_low", "consumed_high"), consumed, strict=True)),
        **dict(
            zip(("remaining_years", "remaining_low_years", "remaining_high_years"), remaining, strict=True)
        ),
        "m": m,
        "extrapolated_share": damages.usual.beyond[worst] / a_year,
        "lifetime_del_knm": (damages.so_far[worst] / (damages.age_years * YEAR_S)) ** (1 / m),
        "bearing_deg": FIBRE_STEP_DEG * (worst - probes.start) if is_tower else np.nan,
        **{
            f"{part}_share": value / a_year
            for part, value in zip(PARTS, damages.usual.by_part[:, worst], strict=True)
        },
    }
    by_wind = _by_wind(damages, probes, worst, capacity, relative=strength.curve is None)
    return SimulatedLife(lives=pd.DataFrame([row]), by_wind=by_wind, round_tower=round_tower, doubts=doubts)


def assess_simulated_life(
    load_set: LoadSet,
    service: Service,
    strengths: Mapping[str, Strength],
    variations: Variations | None = None,
    *,
    threads: int = 0,
) -> SimulatedLife:
    """The life that is used and left at each of `strengths`, under the loads of `load_set` in `service`.

    The 90 % intervals cover the wind, the seeds and the model, and the assumptions in `variations`. A tower
    section's figures are those of its worst bearing.
    """
    if bool(service.design) != bool(load_set.plan.design):
        raise InputError("the service and the load set must both have a design class, or neither")
    if not (strengths and service.unlogged_years >= 0 and (service.unlogged_years or service.logged)):
        raise InputError("a life needs a location, and some time in service")
    ledgers = {"usual": Ledger(service.usual, weighted=True)}
    ledgers |= {
        name: Ledger(timeline) for name in ("logged", "design") if (timeline := getattr(service, name))
    }
    damages = _damages(load_set, service, ledgers, threads)
    slopes = _Slopes(ledgers["usual"], ledgers.get("design"), load_set.sections_z_m)
    changes = _changes(load_set, variations, slopes, threads)
    found = {}
    for name, strength in strengths.items():
        with concerning(f"location '{name}'"):
            found[name] = _at_location(load_set, service, damages, changes, strength)

    def joined(table: str) -> pd.DataFrame:
        parts = {name: getattr(each, table) for name, each in found.items()}
        rows: pd.DataFrame = pd.concat(parts, names=["location"])
        return rows.reset_index(level=0).reset_index(drop=True)

    return SimulatedLife(**{field.name: joined(field.name) for field in fields(SimulatedLife)})
