"""Rounds transit times to a common step, and says what that changes."""

from collections.abc import Mapping
from math import inf
from warnings import warn

import numpy as np

from repro._support.arrays import setting
from repro.errors import InputWarning
from repro.flows.discretisation.timeline import rounded, rounding_effect
from repro.flows.schema import SCHEMA
from repro.schema import declared_faults


def with_rounded_transit(arcs: Mapping[str, np.ndarray], step: float) -> dict[str, np.ndarray]:
    """The columns of the arcs, with transit times at multiples of ``step`` unless that is 0."""
    step = setting(step, "transit_step")
    declared_faults(SCHEMA, {}, {"transit_step": step}).raise_any()
    transit = np.array(arcs["transit_time"], float)
    if step:
        # A time that is not valid stays as it is, to be refused with the other faults.
        valid = (transit > 0) & (transit < inf)
        transit[valid] = rounded(transit[valid], step)
        if effect := rounding_effect(arcs, transit):
            warn(f"transit_step={step:g} {effect}", InputWarning, stacklevel=3)
    return {**arcs, "transit_time": transit}
