"""Load sets in the output folder."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np

from windtwin._pipeline.stage import Context
from windtwin._pipeline.writers import csv_text, json_text, npz_bytes
from windtwin.life import Conditions, LoadPlan, LoadSet, Variations

TABLE = "simulations/load_set.csv"
PLANS = "simulations/load_set.json"
_VALUES = "simulations/load_set.npz"


def files(load_set: LoadSet, variations: Variations, solver: str) -> dict[str, bytes | str]:
    named = {"load_set": load_set, "unchanged": variations.unchanged}
    named |= {f"{name}/{k}": end for name, ends in variations.by_doubt.items() for k, end in enumerate(ends)}
    sets = {
        name: {"plan": asdict(each.plan), "sections_z_m": list(each.sections_z_m)}
        for name, each in named.items()
    }
    return {
        TABLE: csv_text(load_set.table().round(4)),
        PLANS: json_text({"solver": solver, "chances": variations.chances, "sets": sets}),
        _VALUES: npz_bytes({name: each.values.astype(np.float32) for name, each in named.items()}),
    }


def _plan(stored: dict[str, Any]) -> LoadPlan:
    climates: dict[str, Any] = {
        name: stored[name] and Conditions(**stored[name]) for name in ("site", "design")
    }
    return LoadPlan(**stored | climates)


def stored(context: Context) -> tuple[LoadSet, Variations]:
    with np.load(context.out / _VALUES) as values:
        named = {
            name: LoadSet(
                plan=_plan(each["plan"]), sections_z_m=each["sections_z_m"], values=values[name].astype(float)
            )
            for name, each in context.json(PLANS)["sets"].items()
        }
    load_set, unchanged = named.pop("load_set"), named.pop("unchanged")
    by_doubt: dict[str, list[LoadSet]] = {}
    for name, end in named.items():
        by_doubt.setdefault(name.split("/")[0], []).append(end)
    return load_set, Variations(
        unchanged=unchanged, by_doubt=by_doubt, chances=context.json(PLANS)["chances"]
    )
