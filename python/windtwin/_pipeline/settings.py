"""What every section of the project file shares."""

from __future__ import annotations

from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

_T = TypeVar("_T")


class Settings(BaseModel):
    """A table of the project file. An unknown key, or a value of the wrong type, is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True, strict=True)


def _listed(value: object) -> object:
    return value if isinstance(value, list) else [value]


OneOrMore = Annotated[list[_T], BeforeValidator(_listed), Field(min_length=1)]
Files = OneOrMore[str]  # relative to the project file; globs expand
Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Efficiency = Annotated[float, Field(gt=0.5, le=1)]
Lean = Annotated[float, Field(ge=-20, le=20)]
Triple = Annotated[list[float], Field(min_length=3, max_length=3)]


class Stamped(Settings):
    """A section whose tables have time stamps."""

    timezone: str = "UTC"
    day_first: bool | None = None
    stamps: Literal["start", "end"] = "start"  # which end of its period a row is stamped with
