"""Cases: a deck in a given wind, from a given start, with given changes."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from windtwin._errors import InputError
from windtwin.io import Record
from windtwin.openfast._deck import Deck
from windtwin.openfast._defaults import CHANNELS


@dataclass(frozen=True)
class Case:
    name: str
    deck: Deck
    turbsim: str = ""  # TurbSim's input, to be run first for wind.bts
    inputs: Sequence[Path] = field(default=())  # files outside the deck that the result depends on
    wind: Callable[[], Iterable[bytes]] | None = (
        None  # makes wind.bts instead; its repr must name what it makes
    )


def prepared(deck: Deck, *, beamdyn: bool = False) -> Deck:
    """With binary output of the channels that windtwin reads, and the blade model chosen."""
    if beamdyn and deck.get("main", "BDBldFile(1)") not in deck.files:
        raise InputError(f"{deck.main}: BeamDyn is asked for, but the deck has no BeamDyn blade")
    if beamdyn and deck.get("main", "CompElast") != "2":
        # A time step that suits ElastoDyn lets BeamDyn diverge, unless the modules are solved together.
        step = float(deck.get("main", "DT"))
        deck = deck.set(
            "main", {"ModCoupling": 3} if deck.version >= 5 else {"DT": step / np.ceil(step / 0.0005)}
        )
    deck = deck.set(
        "main", {"OutFileFmt": 2, "TStart": 0.0, "Linearize": False, "CompElast": 2 if beamdyn else 1}
    )
    blades = re.compile(r"Root|Defl")  # with BeamDyn, ElastoDyn has no blades to report on
    for module, channels in CHANNELS.items():
        deck = deck.with_channels(
            module, [name for name in channels if not (beamdyn and blades.search(name))]
        )
    return deck


def writing(deck: Deck, channels: Iterable[str]) -> Deck:
    """With these channels too, each in the module that its name points to."""
    homes = {
        r"B\d(Root|Tip)": deck.get("main", "BDBldFile(1)"),
        r"Rt|B\dN\d": "AeroDyn",
        r"Wind\d": "InflowWind",
        r"Gen(Pwr|Tq)|BlPitchC": "ServoDyn",
    }
    listed = {name.lower() for name in deck.channels()}
    for name in channels:
        if not re.fullmatch(r"\w+", name, re.ASCII):
            raise InputError(f"'{name}' is no channel of OpenFAST's; map it to one")
        if name.lower() not in listed:
            module = next((home for pattern, home in homes.items() if re.match(pattern, name)), "ElastoDyn")
            deck = deck.with_channels(
                module, [re.sub(r"^B\d(?=Root|Tip)", "", name)]
            )  # BeamDyn adds the blade
    return deck


def started(
    deck: Deck, *, seconds: float, rotor_rpm: float, pitch_deg: float, density_kg_m3: float | None = None
) -> Deck:
    pitches = {f"BlPitch({k})": float(pitch_deg) for k in (1, 2, 3)}
    deck = deck.set("main", {"TMax": float(seconds)}).set(
        "ElastoDyn", {"RotSpeed": float(rotor_rpm), **pitches}
    )
    if density_kg_m3 is None:
        return deck
    return deck.set("main", {"AirDens": float(density_kg_m3)}).set("AeroDyn", {"AirDens": "default"})


def in_steady_wind(deck: Deck, wind_m_s: float, hub_height_m: float, shear: float) -> Deck:
    return deck.set(
        "InflowWind",
        {"WindType": 1, "HWindSpeed": float(wind_m_s), "RefHt": float(hub_height_m), "PLExp": float(shear)},
    )


def in_wind_file(deck: Deck, name: str) -> Deck:
    return deck.set("InflowWind", {"WindType": 3, "FileName_BTS": name})


def in_mann_box(
    deck: Deck,
    files: Sequence[Path],
    points: Sequence[int],
    spacing_m: Sequence[float],
    *,
    wind_m_s: float,
    intensity: float,
    hub_height_m: float,
    shear: float,
) -> Deck:
    """InflowWind scales the box to the deviations of IEC 61400-1's Mann model, and adds the mean profile."""
    for path in files:
        if path.stat().st_size != 4 * np.prod(points):
            raise InputError(
                f"{path}: it holds {path.stat().st_size // 4} values, not {' × '.join(map(str, points))}"
            )
    values: dict[str, object] = {"WindType": 5, "ScaleMethod": 2, "WindProfile": 2, "URef": float(wind_m_s)}
    values |= {"RefHt_Hawc": float(hub_height_m), "PLExp_Hawc": float(shear)}
    for axis, part, path, count, step, share in zip(
        "xyz", "uvw", files, points, spacing_m, (1, 0.7, 0.5), strict=True
    ):
        values |= {f"FileName_{part}": path.resolve().as_posix(), f"n{axis}": count, f"d{axis}": float(step)}
        values[f"SigmaF{axis}"] = float(share * intensity * wind_m_s)
    return deck.set("InflowWind", values)


def turbsim_input(
    *,
    wind_m_s: float,
    intensity: float,
    shear: float,
    seed: int,
    seconds: float,
    hub_height_m: float,
    radius_m: float,
) -> str:
    """A periodic Kaimal field over the rotor, with points down the tower, scaled to the intensity at the hub."""
    size = min(2.3 * radius_m, 2 * hub_height_m - 2)
    outputs = dict.fromkeys(
        ("WrBHHTP", "WrFHHTP", "WrADHH", "WrADFF", "WrBLFF", "WrADTWR", "WrHAWCFF", "WrFMTFF", "WrACT"), False
    )
    default = '"default"'
    groups: list[dict[str, object]] = [
        {
            "Echo": False,
            "RandSeed1": seed,
            "RandSeed2": '"RanLux"',
            **outputs,
            "WrADFF": True,
            "WrADTWR": True,
            "ScaleIEC": 1,
        },
        {"NumGrid_Z": 21, "NumGrid_Y": 21, "TimeStep": 0.05, "AnalysisTime": seconds, "UsableTime": '"ALL"'}
        | {
            "HubHt": hub_height_m,
            "GridHeight": size,
            "GridWidth": 2.3 * radius_m,
            "VFlowAng": 0,
            "HFlowAng": 0,
        },
        {
            "TurbModel": '"IECKAI"',
            "UserFile": '"unused"',
            "IECstandard": '"1-ED3"',
            "IECturbc": 100 * intensity,
        }
        | {"IEC_WindType": '"NTM"', "ETMc": default, "WindProfileType": '"PL"', "ProfileFile": '"unused"'}
        | {"RefHt": hub_height_m, "URef": wind_m_s, "ZJetMax": default, "PLExp": shear, "Z0": default},
        {"Latitude": default, "RICH_NO": 0}
        | dict.fromkeys(("UStar", "ZI", "PC_UW", "PC_UV", "PC_VW"), default),
        dict.fromkeys(("SCMod1", "SCMod2", "SCMod3", "InCDec1", "InCDec2", "InCDec3", "CohExp"), default),
        {
            "CTEventPath": '"unused"',
            "CTEventFile": '"les"',
            "Randomize": False,
            "DistScl": 1,
            "CTLy": 0.5,
            "CTLz": 0.5,
            "CTStartTime": 10,
        },
    ]
    blocks = ("".join(f"{value!s:<20} {key} -\n" for key, value in group.items()) for group in groups)
    return "TurbSim input file\nWritten by windtwin\n" + "\n".join(f"----------\n{block}" for block in blocks)


def _edit_rows(
    text: str,
    count_key: str,
    skip: int,
    changes: Callable[[list[str]], Mapping[int, Callable[[float], float]]],
) -> str:
    """Change columns in each table whose rows `count_key` counts. `changes` is given the header's names."""
    lines = text.split("\n")
    for start in [
        k for k, line in enumerate(lines) if re.match(rf"\s*\d+\s+{count_key}\b", line, re.IGNORECASE)
    ]:
        rows = [k for k in range(start + 1 + skip, len(lines)) if re.match(r"\s*[-+.\d]", lines[k])]
        for k in rows[: int(lines[start].split()[0])]:
            cells = lines[k].split()
            for column, change in changes(lines[start + 1].lower().split()).items():
                cells[column] = f"{change(float(cells[column])):.9g}"
            lines[k] = "  ".join(cells)
    return "\n".join(lines)


def changed(deck: Deck, changes: Mapping[str, float]) -> Deck:
    """With the changes of `Turbine.changed`, but for the wind's scale."""
    chord, twist = changes.get("chord_scale", 1.0), changes.get("twist_offset_deg", 0.0)
    if (chord, twist) != (1, 0):

        def columns(names: list[str]) -> dict[int, Callable[[float], float]]:
            return {
                names.index("blchord"): lambda value: chord * value,
                names.index("bltwist"): lambda value: value + twist,
            }

        for name in {deck.get("AeroDyn", f"ADBlFile({k})") for k in (1, 2, 3)} & deck.files.keys():
            deck = deck.edit(name, lambda text: _edit_rows(text, "NumBlNds", 2, columns))
    if loss := changes.get("polar_degradation", 0.0):
        lift, drag = (int(deck.get("AeroDyn", key)) - 1 for key in ("InCol_Cl", "InCol_Cd"))
        worse = {lift: lambda value: (1 - loss) * value, drag: lambda value: (1 + loss) * value}
        deck = Deck(
            {name: _edit_rows(text, "NumAlf", 0, lambda _: worse) for name, text in deck.files.items()},
            deck.main,
        )
    if yaw := changes.get("yaw_misalignment_deg", 0.0):
        deck = yawed(deck, float(deck.get("ElastoDyn", "NacYaw")) + yaw)
    return deck


def yawed(deck: Deck, yaw_deg: float) -> Deck:
    """With the nacelle held at this angle, whatever it had."""
    return deck.set("ElastoDyn", {"NacYaw": float(yaw_deg)}).set("ServoDyn", {"YawNeut": float(yaw_deg)})


_MEANS = {
    "power_kw": ("GenPwr", "kW"),
    "pitch_deg": ("BldPitch1", "deg"),
    "rotor_rpm": ("RotSpeed", "rpm"),
    "thrust_kn": ("RtAeroFxh", "kN"),  # RotThrust would add the rotor's weight along the shaft
    "torque_knm": ("RtAeroMxh", "kN-m"),
    "tip_out_of_plane_m": ("OoPDefl1", "m"),
    "root_out_of_plane_knm": ("RootMyc1", "kN-m"),
    "base_fore_aft_knm": ("TwrBsMyt", "kN-m"),
    "base_side_side_knm": ("TwrBsMxt", "kN-m"),
}


def means(record: Record, last_s: float) -> dict[str, float]:
    """Over the whole revolutions within the last seconds."""
    time = record.time_s
    turned = np.unwrap(record["Azimuth"], period=360)
    first = int(np.searchsorted(time, time[-1] - last_s))
    if revolutions := (turned[-1] - turned[first]) // 360 if turned[-1] > turned[first] else 0:
        first += int(np.searchsorted(turned[first:], turned[-1] - 360 * revolutions))
    return {
        column: float(record.converted(*source)[first:].mean())
        for column, source in _MEANS.items()
        if source[0] in record
    }
