"""A source's channels under the campaign's names: mapped, derived, and in one unit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from windtwin import _units
from windtwin._display import Brief
from windtwin._errors import InputError, concerning, suggestion
from windtwin._types import Floats
from windtwin.io import Record
from windtwin.validation._derived import (
    BladeCalibration,
    root_to_blade_frame,
    root_to_rotor_frame,
    shaft_to_fixed_frame,
    tip_deflection,
)

Kind = Literal[
    "blade_calibration",
    "root_to_rotor_frame",
    "root_to_blade_frame",
    "shaft_to_fixed_frame",
    "thrust",
    "tip_deflection",
]
_TURNS = {
    "root_to_rotor_frame": root_to_rotor_frame,
    "root_to_blade_frame": root_to_blade_frame,
    "shaft_to_fixed_frame": shaft_to_fixed_frame,
}


class Quantity(NamedTuple):
    """Values, with their unit as the file spells it."""

    values: Floats
    unit: str

    def to(self, unit: str) -> Floats:
        """A load in `unit`. One whose file states no unit is taken to be in it already."""
        is_stated = bool(self.unit.strip("-"))
        if not is_stated or not unit:
            return self.values
        factor = _units.factor(self.unit, unit)
        if factor == 1:
            return self.values
        return self.values * factor

    def loosely_to(self, unit: str) -> Floats:
        """A condition in `unit`. Loggers spell these freely, so an unknown unit is taken to be that one."""
        if not unit or not _units.parse(self.unit):
            return self.values
        return self.values * _units.factor(self.unit, unit)


@dataclass(frozen=True)
class Mapped:
    """A source's own channel, which stands for one that the procedure names.

    Attributes:
        column: The channel's name in the source's files.
        unit: Its unit, where the files state none or a wrong one.
        scale: A factor on its values, such as −1 for the other sign.
        offset: What is added after the factor, in the channel's unit.
    """

    column: str
    unit: str | None = None
    scale: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True, repr=False)
class Derived(Brief):
    """A rule that makes channels from others.

    | `kind` | `inputs` | `names` |
    | --- | --- | --- |
    | "blade_calibration" | raw flap, raw edge | flap, edge |
    | "root_to_rotor_frame" | edge, flap, pitch | in plane, out of plane |
    | "root_to_blade_frame" | in plane, out of plane, pitch | edge, flap |
    | "shaft_to_fixed_frame" | rotating My, Mz, azimuth | tilt, yaw |
    | "thrust" | the tower base's fore-aft moment | the thrust, in kN |
    | "tip_deflection" | the bending strain at each station | the deflection, in m |

    Attributes:
        kind: Which rule it is.
        inputs: The names of the channels that it takes.
        names: The names of the channels that it makes.
        calibration: The matrix and offsets of a blade calibration.
        unit: The unit of that calibration's moments.
        angle_offset_deg: What is added to the pitch or the azimuth, in degrees.
        height_m: For thrust, the height of the hub above the gauges, in m.
        parked_knm: For thrust, the gauges' moment in no wind, in kN m.
        span_m: For tip deflection, the stations' distances from the root, in m.
        distance_m: For tip deflection, the gauges' distances from the neutral axis, in m.
        length_m: For tip deflection, the blade's length, in m.

    Raises:
        InputError: If the rule lacks what its kind needs.
    """

    kind: Kind
    inputs: Sequence[str]
    names: Sequence[str]
    _: KW_ONLY
    calibration: BladeCalibration | None = None
    unit: str = ""
    angle_offset_deg: float = 0.0
    height_m: float | None = None
    parked_knm: float = 0.0
    span_m: Sequence[float] = ()
    distance_m: Sequence[float] = ()
    length_m: float | None = None

    def __post_init__(self) -> None:
        if self.kind not in get_args(Kind):
            raise InputError(f"there is no rule '{self.kind}'; {suggestion(self.kind, get_args(Kind))}")
        for key in ("inputs", "names"):
            if isinstance(getattr(self, key), str):
                object.__setattr__(self, key, [getattr(self, key)])
        inputs, outputs = self._counts()
        if len(self.inputs) != inputs or len(self.names) != outputs:
            wanted = "span_m for its" if self.kind == "tip_deflection" else inputs
            raise InputError(f"{self.kind} needs {wanted} inputs, and {outputs} names")
        # A trial on one sample refuses a bad rule once, and not for every file.
        with concerning(self.kind):
            self._apply([Quantity(np.zeros(1), "")] * inputs)

    def _counts(self) -> tuple[int, int]:
        """How many channels the rule takes, and how many it makes."""
        if self.kind == "blade_calibration":
            return 2, 2
        if self.kind == "thrust":
            return 1, 1
        if self.kind == "tip_deflection":
            return len(self.span_m), 1
        return 3, 2

    def _apply(self, inputs: Sequence[Quantity]) -> list[Quantity]:
        if self.kind == "blade_calibration":
            return self._calibrated(*inputs)
        if self.kind == "thrust":
            return [self._thrust(*inputs)]
        if self.kind == "tip_deflection":
            return [self._tip_deflection(inputs)]
        first, second, angle = inputs
        angle_deg = angle.to("deg") + self.angle_offset_deg
        moments = _TURNS[self.kind](first.values, second.to(first.unit), angle_deg)
        return [Quantity(values, first.unit) for values in moments]

    def _calibrated(self, flap: Quantity, edge: Quantity) -> list[Quantity]:
        if self.calibration is None:
            raise InputError("calibration is missing")
        moments = self.calibration.moments(flap.values, edge.values)
        return [Quantity(values, self.unit) for values in moments]

    def _thrust(self, moment: Quantity) -> Quantity:
        if self.height_m is None or not self.height_m > 0:
            raise InputError("it needs a positive height_m")
        from_wind_knm = moment.to("kN-m") - self.parked_knm
        return Quantity(from_wind_knm / self.height_m, "kN")

    def _tip_deflection(self, strains: Sequence[Quantity]) -> Quantity:
        if self.length_m is None:
            raise InputError("length_m is missing")
        microstrain = np.column_stack([strain.to("microstrain") for strain in strains])
        return Quantity(tip_deflection(microstrain, self.span_m, self.distance_m, self.length_m), "m")


@dataclass(frozen=True)
class Reader:
    """Reads a source's channels by the campaign's names.

    A mapping comes first. A measured channel is derived if a rule names it, and a simulated one only if its
    file lacks it. A rule's inputs come from the rules before it, so it may reuse their names: `before` is
    always the number of rules that may be used.
    """

    mapping: Mapping[str, Mapped]
    rules: Sequence[Derived]
    measured: bool

    def has(self, record: Record, name: str) -> bool:
        raw_names = self._raw_names(record, [name], len(self.rules))
        return all(self._column(raw) in record for raw in raw_names)

    def read(self, record: Record, names: Sequence[str]) -> list[Quantity]:
        """In one pass over the file, and with each rule applied once."""
        raw = self._read_raw(record, self._raw_names(record, names, len(self.rules)))
        derived: dict[int, list[Quantity]] = {}

        def channel(name: str, before: int) -> Quantity:
            number = self._rule_for(record, name, before)
            if number is None:
                return raw[name]
            rule = self.rules[number]
            if number not in derived:
                with concerning(f"{record.path}: {rule.kind}"):
                    derived[number] = rule._apply([channel(each, number) for each in rule.inputs])
            return derived[number][rule.names.index(name)]

        return [channel(name, len(self.rules)) for name in names]

    def _rule_for(self, record: Record, name: str, before: int) -> int | None:
        if not self.measured and (name in self.mapping or name in record):
            return None
        for number in reversed(range(before)):
            if name in self.rules[number].names:
                return number
        return None

    def _raw_names(self, record: Record, names: Sequence[str], before: int) -> list[str]:
        """The channels of the file that `names` come from, each once."""
        raw_names = []
        for name in names:
            number = self._rule_for(record, name, before)
            if number is None:
                raw_names.append(name)
            else:
                raw_names += self._raw_names(record, self.rules[number].inputs, number)
        return list(dict.fromkeys(raw_names))

    def _column(self, name: str) -> str:
        if name in self.mapping:
            return self.mapping[name].column
        return name

    def _read_raw(self, record: Record, names: Sequence[str]) -> dict[str, Quantity]:
        columns = [self._column(name) for name in names]
        quantities = {}
        for name, column, values in zip(names, columns, record.read(columns), strict=True):
            unit = record.unit(column)
            mapped = self.mapping.get(name)
            if mapped is not None:
                values = values * mapped.scale + mapped.offset
                unit = mapped.unit or unit
            quantities[name] = Quantity(values, unit)
        return quantities
