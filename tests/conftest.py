"""Fixtures for every Python test."""

import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("agreement", "setups")  # which tests of several folders import


@pytest.fixture(scope="session")
def reference_data():
    """The folder of public benchmark data, which is no part of the project."""
    folder = os.environ.get("AMPLUX_REFERENCE_DATA")
    if not folder:
        pytest.skip("set AMPLUX_REFERENCE_DATA to the folder of reference data")
    assert Path(folder).is_dir(), f"AMPLUX_REFERENCE_DATA={folder} is not a folder"
    return Path(folder)


def pytest_configure(config):
    config.addinivalue_line("markers", "validation: too long for `make test`; see `make validate`")
