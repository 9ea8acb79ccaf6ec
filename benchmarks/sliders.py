"""How long a live slider takes to draw its picture."""

import itertools
import time

import numpy as np

from dmkdv_lib.book import explorers

from . import report


def run() -> None:
    """Visit every position of every explorer."""
    rows = []
    for name in explorers.__all__:
        start = time.perf_counter()
        explorer = getattr(explorers, name)()
        explorer.frame(*(slider.start for slider in explorer.sliders))
        moments = [time.perf_counter()]
        for position in itertools.product(*(range(len(s.values)) for s in explorer.sliders)):
            explorer.frame(*position)
            moments.append(time.perf_counter())
        waits = np.diff(moments)
        seconds = [f"{wait:.2f} s" for wait in (moments[0] - start, np.median(waits), waits.max())]
        rows.append([f"`{name}`", str(waits.size), *seconds])
    report.table(["Explorer", "Positions", "First picture", "Median move", "Slowest move"], rows)
