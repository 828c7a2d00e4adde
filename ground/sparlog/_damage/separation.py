"""Turner's Step 3: which peaks were gusts and which were manoeuvres."""

import numpy as np

from sparlog._arrays import Floats, Ints
from sparlog._damage.batch import Batch
from sparlog._damage.model import Separation, Sorted
from sparlog._damage.turner import BinnedCycles

ON_AN_EDGE_G = 1e-9
"""An increment that stands on an edge is in the outer bin, whatever rounding did to it."""


def bin_middles(edges_g: Floats) -> Floats:
    return (edges_g[:-1] + edges_g[1:]) / 2


def separate(above: Ints, below: Ints, edges_g: Floats, trough_ratio: float) -> Separation:
    """Pair peaks above 1 g with troughs below it, less the troughs that manoeuvres left.

    The bins mirror about 1 g, and a manoeuvre's trough is `trough_ratio` of its peak (Turner 1962,
    Example 4-1). He never meets a negative difference; here those are clamped and reported.
    The counts may have a row for each of several flights.
    """
    first_gust = np.minimum(above, below)
    first_manoeuvre = above - first_gust
    trough_bin = edges_g.searchsorted(trough_ratio * bin_middles(edges_g) + ON_AN_EDGE_G)
    troughs = np.zeros((*above.shape[:-1], len(edges_g)), np.int64)
    np.add.at(troughs.T, trough_bin, first_manoeuvre.T)
    correction = troughs[..., 1:]
    gust_troughs = np.maximum(below - correction, 0)
    gust = np.minimum(above, gust_troughs)
    return Separation(
        first_gust,
        first_manoeuvre,
        correction,
        gust,
        manoeuvre=above - gust,
        unpaired_troughs=gust_troughs - gust,
        shortfall=np.maximum(correction - below, 0),
        in_dead_band=troughs[..., :1],
    )


def separate_flights(
    whole: Sorted, batch: Batch, trough_ratio: float
) -> tuple[Separation, tuple[BinnedCycles, BinnedCycles]]:
    """A row for each flight's peaks in the air, and the batch's gusts and manoeuvres.

    One flight's counts are too thin to separate condition by condition, as Turner does for a fleet.
    So each bin's cycles are shared among the flight's conditions by their peaks.
    """
    above, below = (
        peaks * batch.is_air[:, None] for peaks in (whole.peaks_above, whole.peaks_below)
    )
    all_above, all_below = (np.add.reduceat(one, batch.first_conditions) for one in (above, below))
    separation = separate(all_above, all_below, whole.bin_edges_g, trough_ratio)

    def shared(cycles: Ints) -> BinnedCycles:
        shares = above * (cycles / np.maximum(all_above, 1))[batch.owner]
        condition, bins = shares.nonzero()
        return BinnedCycles(
            bin_middles(whole.bin_edges_g)[bins], shares[condition, bins], condition
        )

    return separation, (shared(separation.gust), shared(separation.manoeuvre))
