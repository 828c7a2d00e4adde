"""The `life` table of a critical point: its safe life, its limits and its inspections.

Equivalent hours are hours of the usage that would end the safe life in `safe_life_hours`. Where the
type's stresses are assumed, these keys hold published hours instead. Those are counted both in
flight hours and in reference hours, and the earlier date stands.
"""

from statistics import NormalDist
from typing import Annotated, Self

from pydantic import Field, model_validator

from sparlog._aircraft.fields import Block, Name, Positive

CRACK_INSPECTION = "assumed-crack inspection"
"""The name under which a fleet lists it, and by which it is recorded."""


class Inspection(Block):
    name: Name
    first_equivalent_hours: Positive
    repeat_equivalent_hours: Positive | None = None
    """Counted from the last time that it was done. None for an inspection that is done once."""


class Life(Block):
    given_scatter_factor: Annotated[Positive | None, Field(alias="scatter_factor", ge=1)] = None
    failure_probability: Annotated[Positive, Field(lt=0.5)] | None = None
    """With `sigma`, the standard deviation of lg life, it sets the scatter factor instead."""
    sigma: Annotated[Positive, Field(le=2)] | None = None
    safe_life_hours: Positive | None = None
    """Without it, equivalent hours are hours of the fleet's average flying."""
    max_hours: Positive | None = None
    """A limit on the part's airborne hours however gently they were flown, as is `max_landings`."""
    max_landings: Positive | None = None
    inspections: tuple[Inspection, ...] = ()

    @property
    def scatter_factor(self) -> float:
        if self.failure_probability is None or self.sigma is None:
            return self.given_scatter_factor or 1.0
        return float(10 ** (-NormalDist().inv_cdf(self.failure_probability) * self.sigma))

    @property
    def safe_damage(self) -> float:
        """The damage at which the safe life is used up."""
        return 1 / self.scatter_factor

    @model_validator(mode="after")
    def _scatter_is_given_once(self) -> Self:
        if (self.failure_probability is None) != (self.sigma is None):
            raise ValueError("failure_probability and sigma go together")
        if self.sigma is not None and self.given_scatter_factor is not None:
            raise ValueError("give scatter_factor or failure_probability, not both")
        return self

    @model_validator(mode="after")
    def _inspections_differ(self) -> Self:
        if len({item.name.casefold() for item in self.inspections}) < len(self.inspections):
            raise ValueError("two inspections have the same name")
        return self
