"""Names that the docstring examples take for granted."""

import numpy as np
import pytest

import dmkdv_lib as dm


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace):
    doctest_namespace.update(dm=dm, np=np)
