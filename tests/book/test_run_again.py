"""The last cell that nbval runs in each chapter must notice a cell that cannot be run again."""

from pathlib import Path

import nbclient
import pytest
from nbformat.v4 import new_code_cell, new_notebook

pytestmark = pytest.mark.slow


def run(*sources):
    cells = [new_code_cell(code) for code in ("%load_ext scripts.run_again", *sources)]
    notebook = new_notebook(cells=[*cells, new_code_cell("%run_again")])
    return nbclient.execute(notebook, cwd=Path(__file__).parents[2])


def test_cells_that_leave_each_other_alone_pass():
    again = run("levels = [0]", "print(levels)", "print([*levels, 1])").cells[-1]
    assert "".join(output.text for output in again.outputs) == "[0, 1]\n[0]\n"


@pytest.mark.parametrize("output", ["print", "display"])
def test_a_cell_that_alters_what_another_shows_is_noticed(output):
    with pytest.raises(nbclient.exceptions.CellExecutionError, match="shows something else"):
        run("levels = [0]", f"{output}(levels)", "levels.append(1)")
