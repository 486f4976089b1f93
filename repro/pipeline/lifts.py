"""The two steps from a solution of the convex relaxation to a scheme that can be run."""

import numpy as np

from repro.pipeline.plant import Plant, Setting
from repro.pipeline.preprocessing import Tightened
from repro.pipeline.relaxation import Relaxed

WHOLE = 1e-6


def restore_friction(plant: Plant, relaxed: Relaxed, tightened: Tightened) -> Setting:
    """Lemma 2: where the true friction would leave a head too high, throttle by Mⱼ instead.

    In the sum that defines Mⱼ, the temperature's index jr is read as jt.
    """
    s, setting = plant.sections, relaxed.setting
    outlet_head = setting.outlet_head.copy()
    for j, outlet_temp in enumerate(setting.outlet_temp):
        points = s.points(j)
        heads = outlet_head[j] - s.loss(j, outlet_temp)
        r1 = (heads - s.max_head[points]).argmax()
        if heads[r1] > s.max_head[points][r1]:
            outlet_head[j] -= heads[r1] - max(
                relaxed.heads[points][r1], tightened.heads[points][r1]
            )
    return setting._replace(outlet_head=outlet_head)


def round_pumps_up(plant: Plant, setting: Setting) -> Setting:
    """Proposition 2, with a tolerance: a solver's 2.0000001 pumps are two."""
    fixed, variable = (np.ceil(pumps - WHOLE) + 0.0 for pumps in (setting.fixed, setting.variable))
    head = np.clip(setting.variable_head, variable * plant.least_head, variable * plant.most_head)
    return setting._replace(fixed=fixed, variable=variable, variable_head=head)
