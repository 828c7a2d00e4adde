"""What an hour of a type's reference usage costs, and the reference hours of any damage."""

from collections.abc import Mapping
from dataclasses import dataclass

from sparlog._aircraft.model import AircraftType
from sparlog._aircraft.reference import SHIPPED, ExceedanceCurve
from sparlog._rates.interval import Interval
from sparlog._reference.shipped import shipped_usage
from sparlog._reference.usage import Usage, damage_per_hour, usage_from
from sparlog._spectra.curves import Spectrum

_MOSTLY = 0.5


@dataclass(frozen=True)
class Yardstick:
    """A reference usage, as it acts on one type."""

    name: str
    basis: str
    """A sentence on what it rests on."""
    per_hour: Mapping[str, float]
    """Damage by point. Empty where there is nothing to compare with."""
    usage: Usage | None = None
    peaks: tuple[ExceedanceCurve, ...] = ()
    logged_peaks: tuple[ExceedanceCurve, ...] = ()
    """As slow logs would show them, where that is known."""

    def hours(self, point: str, damage: Interval) -> Interval | None:
        per_hour = self.per_hour.get(point)
        return damage.scaled(1 / per_hour) if per_hour else None

    def beside(self, spectrum: Spectrum) -> Spectrum:
        """The spectrum of nz, with this usage to compare it with."""
        if self.logged_peaks and any(one.slow_share > _MOSTLY for one in spectrum.curves[:1]):
            return spectrum._replace(
                reference=self.logged_peaks, reference_name="reference, at 1 Hz"
            )
        return spectrum._replace(reference=self.peaks, reference_name="reference")


def yardstick_of(aircraft: AircraftType) -> Yardstick:
    """A period of a fleet's own flying is known only to that fleet."""
    reference = aircraft.reference
    if reference.period:
        return Yardstick(reference.name, f"No flights are known of {reference.name}.", {})
    logged: tuple[ExceedanceCurve, ...] = ()
    if reference.name in SHIPPED:
        shipped, name = shipped_usage(reference.name), f"ordinary {reference.name}"
        usage = shipped.usage
        peaks: tuple[ExceedanceCurve, ...] = (shipped.peaks,)
        logged = (shipped.logged_peaks,)
        basis = (
            f"A reference hour is an hour of {name}, worked out from only {shipped.hours:.1f} h of "
            f"public logs of about {shipped.aircraft} light aircraft. It has no official standing."
        )
    else:
        name, peaks, landings = reference.name, reference.curves, reference.landings_per_hour
        usage = usage_from(peaks, landings)
        basis = f"A reference hour is an hour of {name}, with {landings:g} landings."
    points = aircraft.points if aircraft.is_metal else ()
    per_hour = {point.name: damage_per_hour(usage, aircraft, point) for point in points}
    return Yardstick(name, basis, per_hour, usage, peaks, logged)
