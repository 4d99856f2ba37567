"""A moment of what run.py does for minutes."""

import pytest

from support.fuzzing import GROUPS, refusal


@pytest.mark.parametrize("group", GROUPS)
def test_damaged_files_end_in_a_model_or_a_located_error(group, tmp_path):
    seeds = range(15 if group == "workbooks" else 50)
    accepted = {refusal(group, (seed, "?", b"\xff"), tmp_path) is None for seed in seeds}
    assert accepted == {True, False}
