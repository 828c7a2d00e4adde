"""The versions of everything that a fleet's derived figures depend on."""

from sparlog._damage.version import METHOD_VERSION
from sparlog._forecast import trend
from sparlog._spectra import statistics

RULES_VERSION = 2
"""Raise it when the duplicate rules, the matching of forms or the layout of totals change."""

METHOD = (METHOD_VERSION, RULES_VERSION, statistics.FORMAT, trend.FORMAT)
