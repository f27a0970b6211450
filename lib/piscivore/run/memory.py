"""How many kernels fit into the memory that a run may take."""

from piscivore.settings.study import Study
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.daily_arrays import LARGE_CELLS, stored
from piscivore.study.predators.periods import predator_periods

_BYTES_FOR_KERNELS = 2_700_000_000
# Measured with 30,000 cohorts: a kernel's own size, and what it holds for each day of each period.
_KERNEL_BYTES, _BYTES_A_DAY = 250_000_000, 160
_COPIES_OF_THE_SCHEDULE = 3


def kernels_that_fit(study: Study) -> int:
    """Return how many of the study's notebooks may run at once, which is at least one."""
    days = sum(predator_periods(study, name)["days"].sum() for name in study.predators)
    needed = _KERNEL_BYTES + _BYTES_A_DAY * days
    if days > LARGE_CELLS:
        inputs = build_schedule(study).daily_inputs().values()
        needed += _COPIES_OF_THE_SCHEDULE * sum(stored(daily).nbytes for daily in inputs)
    return max(1, int(_BYTES_FOR_KERNELS // needed))
