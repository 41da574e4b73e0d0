"""The section on running OpenFAST."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from windtwin._project.base import NotNegative, OneOrMore, Positive, Section


class Runs(Section):
    executable: str = "openfast"
    turbsim: str = "turbsim"
    controller_library: str | None = None  # else the deck's, or the rosco package's
    beamdyn: bool = False
    time_limit_s: Positive = 7200.0
    steady_s: Positive = 200.0
    average_s: Positive = 50.0
    turbulent_s: Positive = 600.0
    transient_s: NotNegative = 100.0
    seeds: OneOrMore[Annotated[int, Field(gt=0, lt=2**31)]] = [1]
    mann_box: Annotated[list[str], Field(min_length=3, max_length=3)] | None = (
        None  # u, v and w, in HAWC2's form
    )
    mann_points: Annotated[list[int], Field(min_length=3, max_length=3)] | None = None
    mann_spacing_m: Annotated[list[Positive], Field(min_length=3, max_length=3)] | None = None
