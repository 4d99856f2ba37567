"""A moment of what run.py does for minutes."""

import pytest

from support.fuzzing import GROUPS, try_damaged


@pytest.mark.parametrize("group", GROUPS)
def test_damaged_files_end_in_a_model_or_a_located_error(group, tmp_path):
    accepted = {try_damaged(group, (seed, "?", b"\xff"), tmp_path) for seed in range(70)}
    assert accepted == {True, False}
