"""The two ways of counting damage."""

from typing import Literal

Method = Literal["rainflow", "turner"]
METHOD_NAMES = {"rainflow": "rainflow", "turner": "Turner"}
