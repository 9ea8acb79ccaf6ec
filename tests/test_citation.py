"""One version, wherever it is stated."""

from pathlib import Path

import yaml

import dmkdv_lib as dm


def test_the_citation_names_the_version_that_a_run_records():
    citation = yaml.safe_load((Path(__file__).parents[1] / "CITATION.cff").read_text())
    run = dm.simulate("lattice", dm.Step(0, 0.1), t=1)
    assert citation["version"] == dm.__version__ == run.version
