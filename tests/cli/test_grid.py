from sparlog.cli._grid import row_lines


def test_text_wraps_between_words_and_figures_keep_to_the_right():
    lines = row_lines(["1.5", "left wing spar"], [5, 9], [False, True])
    assert lines == ["  1.5  left wing", "       spar"]


def test_a_short_heading_stands_on_the_last_line():
    lines = row_lines(["Tail", "Life used"], [4, 4], [True, False], rising=True)
    assert lines == ["      Life", "Tail  used"]


def test_wide_letters_take_two_places():
    assert row_lines(["主翼 桁", "x"], [5, 1], [True, True]) == ["主翼   x", "桁"]
