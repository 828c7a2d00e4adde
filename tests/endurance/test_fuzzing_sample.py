"""A few changed inputs for each parser, and proof that the fuzzing can see each kind of fault."""

import numpy as np
import pytest

from endurance import fuzzing, link_firmware
from endurance.parsers import PARSERS, Parser
from sparlog_protocol.blocks import find_blocks


@pytest.mark.parametrize("name", PARSERS)
def test_a_changed_input_ends_in_a_result_or_a_refusal(name, tmp_path):
    parser = PARSERS[name]
    parser.parse(parser.seeds()[0])
    assert fuzzing.blind(name, np.random.default_rng(1), 8, tmp_path).finding == ""


def test_an_error_other_than_a_refusal_is_a_fault():
    assert Parser(int, list).fault(b"x").startswith("ValueError at ")


def test_a_guided_turn_does_not_count_the_inputs_that_it_has_kept(tmp_path):
    pytest.importorskip("atheris")
    outcome = fuzzing.guided("type", np.random.default_rng(1), 0, tmp_path)
    assert (outcome.finding, outcome.count) == ("", 1)
    assert len(list(tmp_path.glob("type/corpus/seed-*"))) == len(PARSERS["type"].seeds())


def test_the_firmware_may_not_change_or_erase_a_word_unasked():
    blocks = list(find_blocks(link_firmware.parked_flash()["log/00000000"]))
    log, first = b"".join(blocks), len(blocks[0])
    link_firmware.check_kept((0, log[:first]), (0, log), 0)
    with pytest.raises(AssertionError, match="changed"):
        link_firmware.check_kept((0, log), (0, log[first:]), 0)
    with pytest.raises(AssertionError, match="unasked"):
        link_firmware.check_kept((0, log), (first, log[first:]), 0)
