"""The words by which a warning says that a figure may be too low.

Most warnings are read once, when their file is added. A fleet keeps those with one of these phrases
in view, beside the figures, until their cause is dealt with.
"""

MAY_BE_LOW = "the damage may be low"
HIDDEN_LANDINGS = "landings may be missing"
"""A form that gives the landings settles it."""
LOST_FLIGHT = "A flight may be missing"
"""Of a file as a whole, as are the next four."""
MISSED_FLIGHT = "a flight is missed"
CUT_SHORT = "the file is cut short"
STRAY_BYTES = "bytes are damaged or stray"
MISSING_RECORDINGS = "recordings are missing between"
LOST_BLOCKS, FULL_FLASH = "are lost with damaged or missing blocks", "the flash was full"
"""These stay with a recording's flights, and are the file's only where it has none."""
NO_ROWS = "there are no two rows with a time"
"""The one refusal that loses nothing. Avionics write such a log when switched on for a moment."""
