"""The words by which a warning says that a figure may be too low.

Most warnings are read once, when their file is added. A fleet keeps those with one of these phrases
in view, beside the figures, until their cause is dealt with.
"""

MAY_BE_LOW = "the damage may be low"
HIDDEN_LANDINGS = "landings may be missing"
"""A form that gives the landings settles it."""
LOST_FLIGHT = "A flight may be missing"
"""Of a file as a whole."""
NO_ROWS = "there are no two rows with a time"
"""The one refusal that loses nothing. Avionics write such a log when switched on for a moment."""
