import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sparlog._aircraft.load import load_type
from sparlog._damage.separation import separate
from sparlog._damage.stress import Coefficients, gust_cycles, manoeuvre_cycles
from sparlog._fatigue.mean_stress import MeanStress
from sparlog._fatigue.rainflow import cycles_between
from sparlog._units import KSI
from tests.support.reference import reference_case

EDGES_G = np.array([0.2, 0.4, 0.6, 0.8, 1.0])


def test_example_4_1_separates_as_turner_prints_it():
    split = separate(np.array([186, 39, 14, 1]), np.array([112, 17, 6, 0]), EDGES_G, 0.4)
    assert split.gust.tolist() == [81, 17, 6, 0]
    assert split.manoeuvre.tolist() == [105, 22, 8, 1]


@given(st.lists(st.integers(0, 200), min_size=8, max_size=8), st.floats(0, 1))
def test_every_peak_is_a_gust_or_a_manoeuvre_and_every_trough_is_accounted_for(counts, ratio):
    above, below = np.array(counts).reshape(2, 4)
    split = separate(above, below, EDGES_G, ratio)
    assert (split.gust + split.manoeuvre == above).all()
    assert (split.gust + split.unpaired_troughs + split.correction - split.shortfall == below).all()
    assert min(split.gust.min(), split.manoeuvre.min()) >= 0


@pytest.mark.parametrize(
    "name",
    [
        "turner-ex4-1",
        "turner-separation-excess-troughs",
        "turner-separation-shortfall",
        "turner-separation-uneven-bins",
    ],
)
def test_separation_matches_the_reference(shared, name):
    case = reference_case(shared, name)
    keys = ("peaks_above_1g", "peaks_below_1g", "increment_edges_g")
    split = separate(*(np.array(case.inputs[key]) for key in keys), case.inputs["K_M"])
    values = split._asdict() | {"troughs_in_dead_band": split.troughs_in_dead_band}
    del values["in_dead_band"]
    if name == "turner-ex4-1":
        increments = np.linspace(1, 0.2, 9)
        as_nz = Coefficients(np.ones(9), np.ones(9))
        cycles = manoeuvre_cycles(increments, np.ones(9), as_nz, 1, case.inputs["K_M"])
        values["trough n_z for peaks 2.0, 1.9 ... 1.2 g"] = cycles.mean - cycles.amplitude
    case.check_all(values)


def test_stress_formulas_match_the_reference(shared):
    case = reference_case(shared, "turner-stress-formulas")
    given, one = case.inputs, np.ones(1)
    stress = Coefficients(given["S_1g_ksi"] * KSI * one, given["dS_dn_ksi_per_g"] * KSI * one)
    increment_g = (given["n_z"] - 1) * one
    air, ground = (given[f"{where}_extreme_ksi"] * KSI * one for where in ("air", "ground"))
    kinds = {
        "manoeuvre": manoeuvre_cycles(increment_g, one, stress, given["gamma"], given["K_M"]),
        "gust": gust_cycles(increment_g, one, stress, given["gamma"] * given["nu"]),
        "GAG": cycles_between(air, ground, one),
    }
    goodman = MeanStress("goodman", given["S_u_ksi"] * KSI)
    curve = load_type("transport").curves["appendix-a"]
    values = {}
    for kind, cycles in kinds.items():
        reversed_amplitude = goodman.reversed_amplitude(cycles.amplitude, cycles.mean)
        stresses = np.concatenate((cycles.amplitude, cycles.mean, reversed_amplitude))
        values[f"{kind} [S_a, S_m, S_A]"] = stresses / KSI
        values[f"{kind} damage per cycle"] = curve.damage(cycles).damage[0]
    case.check_all(values)
