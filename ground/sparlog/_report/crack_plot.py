"""The size of an aircraft's assumed crack since its last inspection or new part."""

from collections.abc import Iterator

import numpy as np

from sparlog._aircraft.crack import CRACK_LENGTH
from sparlog._fatigue.cracks.model import END_TEXTS
from sparlog._fleet.answers.crack_history import CrackHistory
from sparlog._report.charts.model import (
    Axis,
    Chart,
    Line,
    Mark,
    Marker,
    Panel,
    Pen,
    across,
    band,
    day_numbers,
    upright,
)
from sparlog._report.document import Block
from sparlog._report.style import ALARM, DASHED, DOTTED, WIDE
from sparlog._report.usage_plots import END_PEN, FORECAST_PEN, INTERVAL

_END_IN_VIEW = 0.2
"""Below this share of the way, drawing the end would flatten the crack's own curve."""


def crack_block(history: CrackHistory) -> Block:
    """A plot, or else a sentence on why there is none."""
    crack = history.crack
    subject = f"The assumed crack at {crack.point}"
    if crack.course.is_critical:
        return f"{subject} is critical from the start, so {history.due.remark}."
    if not crack.known:
        return f"{subject} has no curve, since its growth is not known. See what needs attention."
    if not history.days:
        return f"{subject} has no curve, since no flight is dated: {history.due.remark}."
    return Chart(
        f"Size of the assumed crack at {crack.point}",
        _description(history),
        Axis(kind="days"),
        [Panel(Axis(f"Assumed size ({crack.course.crack.length_unit})"), list(_marks(history)))],
        (WIDE[0], 3.0),
    )


def _description(history: CrackHistory) -> str:
    crack = history.crack
    course, period = crack.course, crack.period
    start = "when the aircraft was new"
    if period.since:
        start = f"at the {'inspection' if period.inspection else 'new part'} of {period.since}"
    return (
        f"The crack is assumed, not found: {crack.size_text(course.sizes[0])} {start}. Growth ends "
        f"at {crack.size_text(course.sizes[-1])}, where {END_TEXTS[course.end]}. The inspection is "
        f"due after 1/{crack.safety_factor:g} of that life. Plan from the early date."
    )


def _marks(history: CrackHistory) -> Iterator[Mark]:
    course, due = history.crack.course, history.due
    length = CRACK_LENGTH[course.crack.length_unit]
    past, ahead = day_numbers(history.days), day_numbers(history.forecast_days)
    sizes, forecast = history.sizes / length, history.forecast / length
    yield Line(past, sizes[:, 0], label="Assumed crack")
    yield Line(past[-1:], sizes[-1:, 0], None, marker=Marker())
    if len(ahead):
        yield Line(ahead, forecast[:, 0], FORECAST_PEN, "At current usage")
    _, low, high = np.vstack((sizes, forecast)).T
    if (high > low).any():
        yield band(np.concatenate((past, ahead)), low, high, *INTERVAL)
    dates = (due.day, "Inspection due", DOTTED), (due.earliest, "As early as", DASHED)
    for day, label, dashes in dates:
        if day and len(ahead) and day <= history.forecast_days[-1]:
            yield upright(day.toordinal(), Pen(ALARM, 1.2, dashes), label)
    first, last = course.sizes[[0, -1]] / length
    if high.max() - first >= _END_IN_VIEW * (last - first):
        yield across(last, END_PEN, "End of growth")
