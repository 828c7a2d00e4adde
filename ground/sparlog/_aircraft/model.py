"""An aircraft type: the keys of its file, held in SI."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from sparlog._aircraft.curves import CurveField
from sparlog._aircraft.fields import (
    Airspeed,
    Altitude,
    Area,
    Block,
    Length,
    Name,
    Number,
    Positive,
    Units,
    Weight,
)
from sparlog._aircraft.life import CRACK_INSPECTION, Life
from sparlog._aircraft.reference import Reference, ReferenceField
from sparlog._aircraft.stress import StressField
from sparlog._aircraft.stress_table import StressTable
from sparlog._aircraft.zone import Zone
from sparlog._units import FOOT

if TYPE_CHECKING:
    from sparlog._aircraft.crack import PointCrack
else:
    PointCrack = Any

FORMAT = 2
"""Format 2 adds keys to format 1, so both are read alike."""
MAX_LIMITS = 14
"""A word has four bits for a range, and one of their values means unknown."""
MAX_NAMES = 15
MAX_NAME_BYTES = 24
"""The Type 1 word carries every configuration and mission by name."""

Spar = Literal["aluminium", "steel", "wood", "composite"]

_WEIGHT_ROUNDING = 1e-4
_Item = TypeVar("_Item")


def least_true_weight(named: Sequence[float]) -> float:
    """The lightest that an aircraft can be, from some weights that its type names.

    Kilograms taken for pounds give 0.45 of the truth, and so always less than half the heaviest.
    A type that names a weight near or below that half does fly so light, and is given room.
    """
    return min(0.5 * max(named, default=0), 0.9 * min(named, default=0))


def _rising(limits: tuple[float, ...]) -> tuple[float, ...]:
    if any(low >= high for low, high in pairwise(limits)):
        raise ValueError("each limit must be above the one before it")
    return limits


def _distinct(names: tuple[str, ...]) -> tuple[str, ...]:
    if len({name.strip().casefold() for name in names}) < len(names):
        raise ValueError("a name stands twice")
    for name in names:
        if len(name.encode()) > MAX_NAME_BYTES:
            raise ValueError(f"{name!r} is longer than the recorder's {MAX_NAME_BYTES} bytes")
    return names


_Limits = Annotated[tuple[_Item, ...], Field(max_length=MAX_LIMITS), AfterValidator(_rising)]
_Names = Annotated[
    tuple[Name, ...], Field(min_length=1, max_length=MAX_NAMES), AfterValidator(_distinct)
]


class RangeLimits(Block):
    airspeed: _Limits[Airspeed]
    altitude: _Limits[Altitude]
    weight: _Limits[Weight]
    configurations: _Names
    missions: _Names


class FlightRules(Block):
    takeoff_airspeed: Airspeed
    landing_airspeed: Airspeed
    default_weight: Weight
    touch_and_go_airspeed: Airspeed | None = None
    """A pass at runway height is a landing below this airspeed. Default: `takeoff_airspeed`."""
    climb_height: Length = 100 * FOOT
    """The least descent before a touch-and-go, and the least climb after it."""
    full_stop_s: Positive = 60.0
    """This long on the ground ends the flight."""
    flaps_configuration: Name | None = None
    """Entered when flaps extend. Default: the configuration named flaps, if there is one."""

    @model_validator(mode="after")
    def _landing_is_slower(self) -> Self:
        if self.landing_airspeed >= self.takeoff_airspeed:
            raise ValueError("landing_airspeed must be below takeoff_airspeed")
        return self


class Loading(Block):
    """What turns a log's fuel into gross weight."""

    zero_fuel_weight: Weight
    """The aircraft with its usual crew and payload."""
    fuel_density_kg_per_l: Annotated[Positive, Field(gt=0.5, lt=1.0)] = 0.72


class OperatingLimits(Block):
    max_nz: Annotated[Number, Field(gt=1)] | None = None
    min_nz: Annotated[Number, Field(lt=1)] | None = None
    hard_landing_nz: Annotated[Number, Field(gt=1)] | None = None
    never_exceed_airspeed: Airspeed | None = None
    min_weight: Weight | None = None
    max_weight: Weight | None = None


class Wing(Block):
    area: Area
    mean_chord: Length
    lift_slope_per_rad: Positive


class RecorderSettings(Block):
    pitot_range_psi: Literal[1, 2, 5, 15, 30]
    lowpass_hz: Annotated[Number, Field(ge=1, le=40)]
    peak_threshold_g: Annotated[Positive, Field(le=1)]
    peak_release_g: Annotated[Number, Field(ge=0)]
    turning_point_gate_g: Annotated[Positive, Field(le=0.5)]
    sample_rate_hz: Literal[104, 208, 416] = 208
    flap_switch: bool = False
    weight_on_wheels: bool = False

    @model_validator(mode="after")
    def _release_is_inside(self) -> Self:
        if self.peak_release_g >= self.peak_threshold_g:
            raise ValueError("peak_release_g must be below peak_threshold_g")
        return self


class MethodSettings(Block):
    peak_bin_g: Annotated[Number, Field(ge=0.01, le=1)]
    manoeuvre_trough_ratio: Annotated[Number, Field(ge=0, le=1)]
    data_handling_factor: Positive
    missing_data_penalty: Annotated[Number, Field(ge=1)] = 1.5
    """Multiplies the damage filled in for time that was not recorded."""


def _crack(table: Any) -> PointCrack:
    """Few types have a crack, and its many blocks are slow to import."""
    from sparlog._aircraft import crack

    return crack.PointCrack.model_validate(table)


class Point(Block):
    """A critical point of the structure."""

    name: Name
    curve: Name
    air: StressField
    ground: StressField
    dynamic_factor: Positive = 1.0
    """Turner's nu, which scales the amplitude of gust cycles."""
    life: Life = Field(default_factory=Life)
    zone: Zone | None = None
    crack: Annotated[PointCrack, PlainValidator(_crack)] | None = None

    @property
    def inspection_names(self) -> list[str]:
        return [one.name for one in self.life.inspections] + [CRACK_INSPECTION] * bool(self.crack)

    @model_validator(mode="after")
    def _crack_keeps_its_name(self) -> Self:
        if [name.casefold() for name in self.inspection_names].count(CRACK_INSPECTION) > 1:
            raise ValueError(f"life: {CRACK_INSPECTION!r} is the crack's own. Use another name")
        return self


class AircraftType(Block):
    """An aircraft type, as `sparlog.load_type` returns it. Only `name` is public."""

    format: Literal[1, 2] = 1
    name: Name
    units: Units
    ranges: RangeLimits
    flight: FlightRules
    recorder: RecorderSettings
    method: MethodSettings
    curves: dict[Name, CurveField]
    points: Annotated[tuple[Point, ...], Field(min_length=1)]
    limits: OperatingLimits = Field(default_factory=OperatingLimits)
    loading: Loading | None = None
    wing: Wing | None = None
    illustrative: bool = False
    """Marks example data, which every report then says."""
    reference: ReferenceField = Reference()
    assumed_stresses: bool = False
    """No one has worked them out, so damage means something only as reference hours."""
    spar: Spar = "aluminium"

    @property
    def is_metal(self) -> bool:
        """Sparlog's curves are for metals, so it shows no damage for anything else."""
        return self.spar in ("aluminium", "steel")

    @property
    def has_absolute_life(self) -> bool:
        return self.is_metal and not self.assumed_stresses

    @property
    def has_cracks(self) -> bool:
        return any(point.crack for point in self.points)

    @property
    def flaps_configuration(self) -> str | None:
        if self.flight.flaps_configuration is not None:
            return self.flight.flaps_configuration
        return next((name for name in self.ranges.configurations if name.lower() == "flaps"), None)

    @property
    def least_weight(self) -> float:
        """A weight below this is a mistake, which would hide damage if it were believed."""
        named = (
            *self.ranges.weight,
            self.flight.default_weight,
            self.limits.max_weight,
            self.loading.zero_fuel_weight if self.loading else None,
        )
        return self.limits.min_weight or least_true_weight([one for one in named if one])

    def is_too_light(self, weight: float) -> bool:
        return weight < self.least_weight * (1 - _WEIGHT_ROUNDING)

    @model_validator(mode="after")
    def _weights_agree(self) -> Self:
        if self.least_weight > min(self.flight.default_weight, self.limits.max_weight or inf):
            raise ValueError("limits.min_weight: must not be above default_weight or max_weight")
        return self

    @model_validator(mode="after")
    def _inspections_have_a_scale(self) -> Self:
        for point in self.points if self.has_absolute_life else ():
            if point.life.inspections and point.life.safe_life_hours is None:
                raise ValueError(
                    f"points[{point.name}].life: inspections are set in equivalent hours, which "
                    "need safe_life_hours"
                )
        return self

    @model_validator(mode="after")
    def _cracks_can_be_grown(self) -> Self:
        for key in (f"points[{point.name}].crack" for point in self.points if point.crack):
            if not self.is_metal:
                raise ValueError(
                    f"{key}: the laws of growth are for metal, not a {self.spar} spar. Remove it"
                )
            if self.assumed_stresses:
                raise ValueError(
                    f"{key}: growth needs real stresses, and this type's are assumed. Remove the "
                    "crack, or enter stresses from an analysis and remove assumed_stresses"
                )
            if self.limits.max_nz is None:
                raise ValueError(
                    f"{key}: the cracked part must bear the limit load. Give limits.max_nz"
                )
        return self

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        names = [point.name for point in self.points]
        for point in self.points:
            if names.count(point.name) > 1:
                raise ValueError(f"points: two points are named {point.name!r}")
            if point.curve not in self.curves:
                raise ValueError(
                    f"points[{point.name}].curve: {point.curve!r} is not one of the file's "
                    f"curves ({', '.join(self.curves)})"
                )
            for model in (point.air, point.ground):
                if isinstance(model.coefficients, StressTable):
                    lists = (self.ranges.configurations, self.ranges.missions)
                    model.coefficients.check_covers(lists, self.units)
        if self.flaps_configuration not in (None, *self.ranges.configurations):
            raise ValueError("flight.flaps_configuration: not one of ranges.configurations")
        return self
