"""Timestamps that are read in bulk come out as Python's own reading of each."""

from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sparlog._tables.read import read_table

ZONES = st.sampled_from([None, UTC]) | st.integers(-1439, 1439).map(
    lambda minutes: timezone(timedelta(minutes=minutes))
)
MOMENTS = st.datetimes(datetime(1800, 1, 1), datetime(2400, 1, 1), timezones=ZONES)
STAMPS = st.builds(
    datetime.isoformat,
    MOMENTS,
    st.sampled_from("T "),
    st.sampled_from(["auto", "seconds", "milliseconds"]),
)


def column_of(texts):
    rows = "".join(f"{text},1\n" for text in texts)
    return read_table("a.csv", f"time,nz\n{rows}".encode(), expect=("time", "nz")).find("time")


def seconds_of(moment):
    return np.nan if moment is None else moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


@given(st.lists(STAMPS, min_size=1, max_size=30))
def test_every_shape_and_zone_gives_the_same_float(texts):
    moments = [datetime.fromisoformat(text) for text in texts]
    seconds, has_zone = column_of(texts).instants()
    assert seconds.tolist() == [seconds_of(moment) for moment in moments]
    assert has_zone == any(moment.tzinfo for moment in moments)


@pytest.mark.parametrize(
    "text",
    [
        "2023-02-29T10:00:00Z",
        "2024-02-29T10:00:00Z",
        "2024-13-01T10:00:00",
        "2024-00-10T10:00:00",
        "2024-04-00T10:00:00",
        "2024-04-01T25:00:00",
        "2024-04-01T10:60:00",
        "2016-12-31T23:59:60Z",
        "2024-04-01T10:00:00+24:00",
        "x2024-04-01T10:00:00.000000+01:00",
        "23/06/2021 10:00",
        "",
    ],
)
def test_an_odd_cell_is_read_as_it_is_alone(text):
    column = column_of(["2024-04-01T10:00:00", text])
    moments = column.datetimes(lenient=True)
    seconds, has_zone = column.instants()
    np.testing.assert_array_equal(seconds, [seconds_of(moment) for moment in moments])
    assert has_zone == bool(moments[1] and moments[1].tzinfo)
