"""The building blocks of a type file's schema. Values are converted to SI as they are checked."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo

from sparlog import _units


class Block(BaseModel):
    """A table of a type file. A key that it does not know is an error, never ignored."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def unit_name(known: Mapping[str, float]) -> BeforeValidator:
    """Accepts the names in `known`, in any letter case."""

    def check(name: Any) -> str:
        for candidate in known:
            if candidate.lower() == str(name).strip().lower():
                return candidate
        raise ValueError(f"{name!r} is not one of {', '.join(known)}")

    return BeforeValidator(check)


class Units(Block):
    """The units of the file and of every result shown for it. Wing sizes use the altitude's."""

    airspeed: Annotated[str, unit_name(_units.AIRSPEED)]
    altitude: Annotated[str, unit_name(_units.LENGTH)]
    weight: Annotated[str, unit_name(_units.WEIGHT)]
    stress: Annotated[str, unit_name(_units.STRESS)]

    @property
    def airspeed_size(self) -> float:
        return _units.AIRSPEED[self.airspeed]

    @property
    def altitude_size(self) -> float:
        return _units.LENGTH[self.altitude]

    @property
    def weight_size(self) -> float:
        return _units.WEIGHT[self.weight]

    @property
    def stress_size(self) -> float:
        return _units.STRESS[self.stress]


class Context(NamedTuple):
    """What validators get as `info.context`."""

    units: Units
    folder: Path
    """Where the tables that the file names are found."""
    tables: list[str]
    """Collects the names of those tables."""


def context_of(info: ValidationInfo) -> Context:
    assert isinstance(info.context, Context)
    return info.context


def _in_si(size: Callable[[Units], float]) -> AfterValidator:
    def convert(value: float, info: ValidationInfo) -> float:
        return value * size(context_of(info).units)

    return AfterValidator(convert)


# Strict, so that `true` is not read as 1. Whole numbers still pass.
Number = Annotated[float, Field(strict=True)]
Positive = Annotated[Number, Field(gt=0)]
Name = Annotated[str, Field(min_length=1)]
Airspeed = Annotated[Positive, _in_si(lambda units: units.airspeed_size)]
Altitude = Annotated[Number, _in_si(lambda units: units.altitude_size)]
Length = Annotated[Positive, _in_si(lambda units: units.altitude_size)]
Area = Annotated[Positive, _in_si(lambda units: units.altitude_size**2)]
Weight = Annotated[Positive, _in_si(lambda units: units.weight_size)]
Stress = Annotated[Number, _in_si(lambda units: units.stress_size)]


def named_table(written: str, context: Context) -> tuple[str, bytes]:
    """A table lies in or below the type file's folder, so that the two can be copied together."""
    from sparlog._tables.read import read_file

    name = PurePosixPath(written.replace("\\", "/"))
    if name.is_absolute() or PureWindowsPath(written).drive or ".." in name.parts:
        raise ValueError(f"the table {written!r} must lie in or below the type file's folder")
    path = context.folder / name
    if not os.path.isfile(path):  # Unlike Path.is_file, it also takes a name that no file can have.
        raise ValueError(f"the table {written!r} is not in the type file's folder")
    context.tables.append(str(name))
    return str(name), read_file(path)
