"""How quickly these are refused is measured by docs/measure/limits.py."""

import pytest

import nrpdsl
from nrpdsl.backends.kernel.folding import fold
from nrpdsl.compile import compile_ward
from support.oversize import CASES, command_for, numbered


@pytest.mark.parametrize("case", CASES)
def test_input_past_a_limit_is_refused_by_name(cli, desk, case):
    result = cli(command_for(case, 120_000, desk))
    assert result.exit_code == 2
    assert CASES[case][0] in result.stderr


def test_an_automaton_that_explodes_is_refused_before_it_fills_the_memory():
    rules = numbered("shift S{0} 8h\nat most 3{0} not S{0} in a row\n", 6)
    ward = nrpdsl.loads(f"period 364 days\nnurse Ana\n{rules}")
    with pytest.raises(nrpdsl.InputError, match=r"automaton states.*auto or cpsat"):
        fold(compile_ward(ward).problem)
