"""A case of the built-in solver, as the same case for OpenFAST."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from windtwin import dynamics
from windtwin._errors import InputError
from windtwin.dynamics._wind import Place, box_of
from windtwin.openfast import _cases
from windtwin.openfast._cases import Case
from windtwin.openfast._deck import Deck
from windtwin.turbine import Turbine

_NEVER_S = 99999.0
_CONNECT_SPEED = 0.9  # of the running speed, at which a start connects the generator
_TOWER_GAUGES = 9  # the most that ElastoDyn has
_BLADES = (1, 2, 3)
_GAUGE_CHANNEL = re.compile(r"(Spn|TwHt)\d[A-Z]{2}[xyz][bt]", re.IGNORECASE)
_CHANNELS = [
    *("GenSpeed", "RotThrust", "RotTorq", "LSSGagMys", "LSSGagMzs", "YawBrTAxp", "YawBrTAyp"),
    *(f"{name}{k}" for name in ("BldPitch", "RootMxb", "RootMyb", "Spn1MLxb", "Spn1MLyb") for k in _BLADES),
    *(f"TwHt{k + 1}ML{axis}t" for k in range(_TOWER_GAUGES) for axis in "xy"),
]


@dataclass(frozen=True)
class _OwnTurbulence:
    """Makes the built-in solver's own field as a .bts file. Its repr names all that the field depends on."""

    wind: dynamics.Turbulence
    place: Place

    def __call__(self) -> Iterator[bytes]:
        return box_of(self.wind, self.place).bts()


def _gauge_nodes(deck: Deck) -> list[int]:
    count = int(deck.get("ElastoDyn", "TwrNodes"))
    return [1 + int((k + 1) * count / (_TOWER_GAUGES + 1)) for k in range(_TOWER_GAUGES)]


def gauge_heights_m(deck: Deck) -> list[float]:
    """Of the tower's base, of the gauges that `instrumented` sets, and of its top."""
    base, top = (float(deck.get("ElastoDyn", key)) for key in ("TowerBsHt", "TowerHt"))
    length = (top - base) / int(deck.get("ElastoDyn", "TwrNodes"))
    return [base, *(base + (node - 0.5) * length for node in _gauge_nodes(deck)), top]


def _without_own_gauges(text: str) -> str:
    """A deck's own gauges are replaced, so their channels go. An empty list of nodes gets a value to replace."""
    text = re.sub(r"^[ \t]+(?=(Twr|Bld)GagNd\b)", "0   ", text, flags=re.MULTILINE)
    kept = []
    for line in text.splitlines(keepends=True):
        entry = re.match(r'\s*"([^"]*)"', line)
        if not (entry and _GAUGE_CHANNEL.search(entry[1])):
            kept.append(line)
            continue
        names = [name for name in re.split(r"[\s,;]+", entry[1]) if name and not _GAUGE_CHANNEL.search(name)]
        kept += [f'"{name}"\n' for name in names]
    return "".join(kept)


def instrumented(deck: Deck, *, beamdyn: bool = False) -> Deck:
    """With the built-in solver's channels, and gauges along the tower and at the middle of the blades."""
    middle = (int(deck.get("ElastoDyn", "BldNodes")) + 1) // 2
    gauges = {"NTwGages": _TOWER_GAUGES, "TwrGagNd": _gauge_nodes(deck), "NBlGages": 1, "BldGagNd": middle}
    channels = [name for name in _CHANNELS if not (beamdyn and name.startswith(("Root", "Spn")))]
    deck = _cases.prepared(deck, beamdyn=beamdyn).edit("ElastoDyn", _without_own_gauges)
    return _cases.writing(deck.set("ElastoDyn", gauges), channels)


def _pitching(deck: Deck, *, from_s: float, rate_deg_s: float, to_deg: float) -> Deck:
    values = {"TPitManS": from_s, "PitManRat": rate_deg_s, "BlPitchF": to_deg}
    return deck.set(
        "ServoDyn", {f"{key}({k})": float(value) for key, value in values.items() for k in _BLADES}
    )


def _in_state(deck: Deck, turbine: Turbine, case: dynamics.Case) -> Deck:
    is_old = not deck.has("AeroDyn", "UA_Mod")
    if case._has_static_polars:
        deck = deck.set("AeroDyn", {"AFAeroMod": 1} if is_old else {"UA_Mod": 0})
    if case.state in ("idling", "parked"):
        deck = deck.set("AeroDyn", {"WakeMod" if is_old else "Wake_Mod": 0})
        deck = deck.set("ServoDyn", {"GenTiStr": True, "TimGenOn": _NEVER_S})
        deck = deck.set("ElastoDyn", {"GenDOF": case.state == "idling"})
        return _pitching(deck, from_s=0.0, rate_deg_s=1.0, to_deg=case.feather_deg)
    if case.state == "stop":
        deck = deck.set("ServoDyn", {"GenTiStp": True, "TimGenOf": float(case._generator_off_s)})
        return _pitching(
            deck, from_s=case._event_s, rate_deg_s=case._pitch_rate_deg_s, to_deg=case.feather_deg
        )
    if case.state == "derated":
        settings, share = deck.get("ServoDyn", "DLL_InFile"), case._power_share(turbine)
        keys = ("VS_RtPwr", "VS_RtTq", "VS_ArSatTq")
        return deck.set(settings, {key: share * float(deck.get(settings, key)) for key in keys})
    return deck


def _timed(deck: Deck, case: dynamics.Case) -> Deck:
    step = float(deck.get("main", "DT"))
    output_step = step * max(np.floor(case.output_step_s / step + 1e-6), 1)
    return deck.set("main", {"TStart": float(case.transient_s), "DT_Out": float(output_step)})


def _running_up(deck: Deck, case: dynamics.Case, running: pd.Series) -> Deck:
    """ServoDyn cannot hand the pitch back to a controller, so the blades go to their running angle and stay there."""
    connect_rpm = _CONNECT_SPEED * running["rotor_rpm"] * float(deck.get("ElastoDyn", "GBRatio"))
    deck = deck.set("ServoDyn", {"TPCOn": _NEVER_S, "GenTiStr": False, "SpdGenOn": float(connect_rpm)})
    return _pitching(
        deck, from_s=case._event_s, rate_deg_s=case._pitch_rate_deg_s, to_deg=running["pitch_deg"]
    )


def as_openfast_case(name: str, deck: Deck, turbine: Turbine, case: dynamics.Case) -> Case:
    """`deck` is that of `turbine`. Turbulence is the built-in solver's own, so both meet the same gusts."""
    air, wind, place = case.air or turbine.air, case.wind, case._place(turbine)
    speed = (
        box_of(wind, place).speed_m_s
        if isinstance(wind, dynamics.WindFile)
        else getattr(wind, "wind_m_s", 0.0)
    )
    rotor_rpm, pitch_deg = 0.0, case.feather_deg
    if case.state in ("running", "derated", "stop"):
        start = case._start(turbine, speed)
        rotor_rpm, pitch_deg = start["rotor_rpm"], start["pitch_deg"]
    deck = _cases.started(
        deck, seconds=case._end_s, rotor_rpm=rotor_rpm, pitch_deg=pitch_deg, density_kg_m3=air.density_kg_m3
    )
    deck = _cases.yawed(deck, air.yaw_deg).set("ElastoDyn", {"Azimuth": float(case.azimuth_deg)})
    deck = _timed(_in_state(deck, turbine, case), case)
    if case.state == "start":
        deck = _running_up(deck, case, case._start(turbine, speed))
    deck = deck.set("InflowWind", {"PropagationDir": 0.0, "VFlowAng": 0.0, "NWindVel": 1})
    deck = deck.set(
        "InflowWind", {"WindVxiList": 0.0, "WindVyiList": 0.0, "WindVziList": float(place.hub_height_m)}
    )
    match wind:
        case dynamics.SteadyWind():
            return Case(name, _cases.in_steady_wind(deck, speed, place.hub_height_m, air.shear_exponent))
        case dynamics.Turbulence():
            return Case(name, _cases.in_wind_file(deck, "wind.bts"), wind=_OwnTurbulence(wind, place))
        case dynamics.WindFile():
            path = Path(wind.path).resolve()
            return Case(name, _cases.in_wind_file(deck, path.as_posix()), inputs=[path])
        case dynamics.MannBox():
            files: Sequence[Path] = [Path(file) for file in wind.files]
            deck = _cases.in_mann_box(
                deck,
                files,
                wind.points,
                wind.spacing_m,
                wind_m_s=speed,
                intensity=wind.intensity or 0.0,
                hub_height_m=place.hub_height_m,
                shear=air.shear_exponent,
            )
            return Case(
                name,
                deck.set("InflowWind", {"ScaleMethod": 0}) if wind.intensity is None else deck,
                inputs=files,
            )
    raise InputError("OpenFAST needs a wind field as a file")
