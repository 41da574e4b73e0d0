"""A validation source's channels under the project's names: mapped, derived, and in one unit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windtwin import _units, validation
from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.project import Project
from windtwin._pipeline.stages.validate.settings import Derived, Mapped
from windtwin._types import Floats
from windtwin.io import Record, read_table

Quantity = tuple[Floats, str]  # values and their unit
_SHAPES = {
    "blade_calibration": (2, 2),
    "thrust": (1, 1),
    "tip_deflection": (None, 1),
}  # inputs and outputs; else 3 and 2


def in_unit(quantity: Quantity, unit: str) -> Floats:
    """A channel whose file states no unit is taken to be in the one asked for."""
    values, stated = quantity
    factor = _units.factor(stated, unit) if stated.strip("-") and unit else 1.0
    return values if factor == 1 else values * factor


def calibration_files(project: Project, rules: Iterable[Derived]) -> list[Path]:
    return [project.file(rule.fit_to, "[validation.derived] fit_to") for rule in rules if rule.fit_to]


def settled(project: Project, rule: Derived) -> Derived:
    """Checked, and with any calibration fitted."""
    place = f"[validation.derived] {rule.kind}"
    inputs, outputs = _SHAPES.get(rule.kind, (3, 2))
    if len(rule.inputs) != (inputs or len(rule.span_m)) or len(rule.names) != outputs:
        raise InputError(
            f"{project.path}: {place} needs {inputs or 'span_m for its'} inputs, and {outputs} names"
        )
    for path in calibration_files(project, [rule]):
        with concerning(path):
            if len((table := read_table(path)).names) != 4:
                raise InputError("it needs four columns: raw flap, raw edge, flap moment and edge moment")
            columns = np.column_stack(table.numbers(range(4)))
            fit = validation.BladeCalibration.fit(columns[:, :2], columns[:, 2:])
        rule = rule.model_copy(update={key: np.asarray(value).tolist() for key, value in vars(fit).items()})
    if key := {"blade_calibration": "matrix", "thrust": "height_m", "tip_deflection": "length_m"}.get(
        rule.kind
    ):
        project.need(getattr(rule, key), f"{place}: {key}")
    with concerning(f"{project.path}: {place}"):
        _derive(rule, [(np.zeros(1), "")] * len(rule.inputs))
    return rule


def _derive(rule: Derived, inputs: Sequence[Quantity]) -> list[Quantity]:
    if rule.kind == "blade_calibration":
        calibration = validation.BladeCalibration(rule.matrix or [], rule.offsets)
        return [(values, rule.unit) for values in calibration.moments(inputs[0][0], inputs[1][0])]
    if rule.kind == "thrust":
        return [((in_unit(inputs[0], "kN-m") - rule.parked_knm) / (rule.height_m or 1), "kN")]
    if rule.kind == "tip_deflection":
        strains = np.column_stack([in_unit(each, "microstrain") for each in inputs])
        return [(validation.tip_deflection(strains, rule.span_m, rule.distance_m, rule.length_m or 0), "m")]
    (first, unit), angle = inputs[0], in_unit(inputs[2], "deg") + rule.angle_offset_deg
    return [
        (values, unit) for values in getattr(validation, rule.kind)(first, in_unit(inputs[1], unit), angle)
    ]


@dataclass(frozen=True)
class Reader:
    """A mapping comes first. A measured channel is derived if a rule names it, a simulated one only if absent."""

    mapping: Mapping[str, Mapped]
    rules: Sequence[Derived]
    measured: bool

    def _rule(self, record: Record, name: str, before: int) -> int | None:
        """A rule's inputs come from the rules before it, so it may reuse their names."""
        if (name in self.mapping or name in record) and not self.measured:
            return None
        return next((k for k in reversed(range(before)) if name in self.rules[k].names), None)

    def _column(self, name: str) -> str:
        return self.mapping[name].column if name in self.mapping else name

    def _raw(self, record: Record, name: str, before: int) -> list[str]:
        if (k := self._rule(record, name, before)) is None:
            return [name]
        return [raw for each in self.rules[k].inputs for raw in self._raw(record, each, k)]

    def has(self, record: Record, name: str) -> bool:
        return all(self._column(raw) in record for raw in self._raw(record, name, len(self.rules)))

    def read(self, record: Record, names: Sequence[str]) -> list[Quantity]:
        """In one pass over the file."""
        wanted = list(
            dict.fromkeys(raw for name in names for raw in self._raw(record, name, len(self.rules)))
        )
        raw: dict[str, Quantity] = {}
        for name, values in zip(wanted, record.read([self._column(name) for name in wanted]), strict=True):
            raw[name] = values, record.unit(self._column(name))
            if own := self.mapping.get(name):
                raw[name] = values * own.scale + own.offset, own.unit or raw[name][1]
        derived: dict[int, list[Quantity]] = {}

        def get(name: str, before: int) -> Quantity:
            if (k := self._rule(record, name, before)) is None:
                return raw[name]
            if k not in derived:
                with concerning(f"{record.path}: {self.rules[k].kind}"):
                    derived[k] = _derive(self.rules[k], [get(each, k) for each in self.rules[k].inputs])
            return derived[k][self.rules[k].names.index(name)]

        return [get(name, len(self.rules)) for name in names]

    def converted(self, record: Record, units: Mapping[str, str], source: str) -> dict[str, Floats]:
        channels = {}
        for (name, unit), quantity in zip(units.items(), self.read(record, list(units)), strict=True):
            if not self.measured and bool(unit) != bool(quantity[1]):
                warn(
                    f"Only one of the measurements and {source} states a unit for {name}, and both are taken to have it."
                )
            with concerning(f"{record.path}: channel '{name}'"):
                channels[name] = in_unit(quantity, unit)
        return channels
