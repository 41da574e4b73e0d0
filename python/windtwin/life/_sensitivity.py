"""How far each doubt moves the damage of a simulated life.

Each change is a difference in ln damage between two counts of the usual year in the same gusts, at the site and
in the design class. Against an S-N curve, the site's change acts in full. Against the class, the capacity
changes too, and only the difference between the two acts. Three of the tower's sections are counted, and the
others are interpolated between them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from windtwin._parallel import parallel_map
from windtwin._types import Floats
from windtwin.life._assess import FASTER
from windtwin.life._doubts import DOUBTS
from windtwin.life._ledger import Ledger
from windtwin.life._load_set import LoadSet
from windtwin.life._probes import LOCATIONS, probes_of
from windtwin.life._runs import Variations, few_sections
from windtwin.life._service import Service, Strength
from windtwin.life._spread import END_OF_90, Effect

# The seeds' scatter, as a standard deviation of the load's share. It is at least this, as two halves of the
# seeds can agree by chance.
_LEAST_SEED_SCATTER = 0.005
# One seed has no halves to compare. This is typical of a load that is summed over a dozen winds.
_ONE_SEED_SCATTER = 0.03


@dataclass(frozen=True)
class _Count:
    """One count of a year's damage."""

    load_set: LoadSet
    climate: str
    faster: float = 1.0
    seeds: range | None = None


@dataclass(frozen=True)
class _Counter:
    ledgers: Mapping[str, Ledger]  # by climate
    sections_z_m: Sequence[float]

    def __call__(self, count: _Count) -> Floats:
        """The logarithm of the damage at each location's worst probe."""
        load_set = count.load_set
        ledger = self.ledgers[count.climate]
        damage = ledger.damage(load_set, count.climate, faster=count.faster, seeds=count.seeds)
        if count.climate == "site":
            damage = damage.as_usual_year()
        total = damage.total()
        named = len(LOCATIONS)
        locations = named + len(load_set.sections_z_m)
        worst = np.log([total[probes_of(index)].max() for index in range(locations)])
        sections = np.interp(self.sections_z_m, load_set.sections_z_m, worst[named:])
        return np.concatenate([worst[:named], sections])


@dataclass(frozen=True, kw_only=True)
class Sensitivity:
    """Changes in ln damage. Each array has a row for the site and one for the design class, by location."""

    wind: Floats  # for a unit change in the logarithm of the site's wind
    seeds: Floats | None  # half of the difference between two halves of the seeds
    by_doubt: Mapping[str, list[Floats]]
    chances: Mapping[str, float]

    def effects(self, index: int, strength: Strength, m: float, service: Service) -> list[Effect]:
        """Of every doubt, at the location with this place in `location_names`."""

        def acting(change: Floats) -> float:
            site, design = change[:, index]
            return float(site if strength.curve else site - design)

        effects = []
        for name, changes in self.by_doubt.items():
            doubt = DOUBTS[name]
            ends = [acting(change) for change in changes]
            chance = self.chances.get(name)
            effects.append(Effect(what=doubt.what, measurement=doubt.measurement, ends=ends, chance=chance))

        by_wind = END_OF_90 * acting(self.wind)
        anemometer = Effect(
            what="the anemometer's scale",
            measurement="a mast or a lidar beside the turbine",
            ends=[by_wind * service.anemometer_sigma],
        )
        usual_wind = Effect(
            what="the wind of the unlogged and future years",
            measurement="more years of SCADA, or a long-term wind",
            ends=[by_wind * service.usual_wind_sigma],
            unlogged_only=True,
        )
        scatter = m * _ONE_SEED_SCATTER
        if self.seeds is not None:
            scatter = max(abs(acting(self.seeds)), m * _LEAST_SEED_SCATTER)
        seeds = Effect(what="the seeds' scatter", measurement="more seeds", ends=[END_OF_90 * scatter])
        model = Effect(
            what="what the model leaves out",
            measurement="strain gauges at this location",
            ends=[END_OF_90 * m * strength.model_sigma],
        )
        return [*effects, anemometer, usual_wind, seeds, model]


# Two counts in each climate that the change reaches: the changed one, and the one that it is set against.
_Pairs = list[tuple[_Count, _Count]]


def _pairs_of_doubts(
    few: LoadSet, variations: Variations, climates: Sequence[str]
) -> dict[str, list[_Pairs]]:
    """For each end of each doubt. It is set against the unchanged model in the same gusts."""
    by_doubt: dict[str, list[_Pairs]] = {}
    for name, ends in variations.by_doubt.items():
        unchanged = variations.unchanged
        seeds = None
        if name in variations.chances:
            unchanged = few
            seeds = range(ends[0].plan.seeds)
        by_doubt[name] = []
        for end in ends:
            pairs = [(_Count(end, each), _Count(unchanged, each, seeds=seeds)) for each in climates]
            by_doubt[name].append(pairs)
    return by_doubt


def find_sensitivity(
    load_set: LoadSet, variations: Variations | None, ledgers: Mapping[str, Ledger], threads: int
) -> Sensitivity:
    """`ledgers` hold the usual year of the "site", and then any of the "design" class."""
    few = load_set._of_sections(few_sections(len(load_set.sections_z_m)))
    climates = list(ledgers)
    of_wind = [(_Count(few, "site", FASTER), _Count(few, "site", 1 / FASTER))]
    of_seeds: _Pairs = []
    seeds = load_set.plan.seeds
    if seeds > 1:
        early = range(seeds // 2)
        late = range(seeds // 2, seeds)
        of_seeds = [(_Count(few, each, seeds=early), _Count(few, each, seeds=late)) for each in climates]
    of_doubts = _pairs_of_doubts(few, variations, climates) if variations else {}

    every_pair = of_wind + of_seeds
    for ends in of_doubts.values():
        for pairs in ends:
            every_pair += pairs
    counts = dict.fromkeys(count for pair in every_pair for count in pair)
    counter = _Counter(ledgers, load_set.sections_z_m)
    logarithms = dict(zip(counts, parallel_map(counter, counts, threads), strict=True))

    def change(pairs: _Pairs) -> Floats:
        rows = np.zeros((2, len(LOCATIONS) + len(load_set.sections_z_m)))
        for row, (changed, unchanged) in enumerate(pairs):
            rows[row] = logarithms[changed] - logarithms[unchanged]
        return rows

    return Sensitivity(
        wind=change(of_wind) / (2 * np.log(FASTER)),
        seeds=change(of_seeds) / 2 if of_seeds else None,
        by_doubt={name: list(map(change, ends)) for name, ends in of_doubts.items()},
        chances=variations.chances if variations else {},
    )
