"""How quickly these are refused is measured by docs/measure/limits.py."""

import pytest

from support.oversize import CASES, command_for


@pytest.mark.parametrize("case", CASES)
def test_input_past_a_limit_is_refused_by_name(cli, desk, case):
    result = cli(command_for(case, 120_000, desk))
    assert result.exit_code == 2
    assert CASES[case][0] in result.stderr
