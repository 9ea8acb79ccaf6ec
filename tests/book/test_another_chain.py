"""Chapter 21 promises the same study of any chain to a reader who changes its first cell."""

from pathlib import Path

import jupytext
import numpy as np
import pytest

CHAPTER = Path(__file__).parents[2] / "book/chapters/21-chain-of-beads.md"
CELLS = [cell for cell in jupytext.read(CHAPTER).cells if cell.cell_type == "code"]


def test_no_cell_is_folded():
    assert [cell.source for cell in CELLS if cell.metadata] == []


@pytest.mark.slow
def test_todas_force_gives_the_study_of_todas_chain(shown, monkeypatch):
    monkeypatch.chdir(CHAPTER.parent)  # where the checks find the displayed formulas
    first, *others = (cell.source for cell in CELLS)
    for old, new in ("sp.Max(u, 0) ** sp.Rational(3, 2)", "sp.exp(u)"), ("= 8, 1", "= 1.5, 0"):
        assert first.count(old) == 1
        first = first.replace(old, new)
    names = {}
    for source in (first, *others):
        exec(source, names)

    assert names["lefts"] == pytest.approx([0.375, 0.75, 1.125, 1.5])
    for left, study in zip(names["lefts"], names["studies"], strict=True):
        # Toda's Whitham equations have this closed form, and the height equals the jump.
        kappa = (np.exp(left / 2) - 1) / 2
        exact = np.sqrt(kappa * (1 + kappa)) / np.arcsinh(np.sqrt(kappa)), left, 1 - kappa
        scales = np.array([exact[0] - exact[2], left, exact[0] - exact[2]])
        for way, tol in ("lattice", 1e-4), ("full theory", 1e-4), ("measured", 0.03):
            assert (names["three"](study[way]) - exact) / scales == pytest.approx([0] * 3, abs=tol)
    assert sum("image/png" in output for output in shown) == 7
