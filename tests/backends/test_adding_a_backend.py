import tomllib

import nrpdsl
from support.scoring import blocks, page

WARD = """
period 3 days from Monday
shift D 8h
nurse Ana, Ben
cover D exactly 1
request Ana D
"""


def test_the_manuals_minimal_backend_solves_a_ward(tmp_path, monkeypatch):
    text = page("adding-a-backend.md")
    groups = tomllib.loads(blocks(text, "toml")[0])["project"]["entry-points"]
    ((group, entries),) = groups.items()
    ((name, target),) = entries.items()
    (tmp_path / "guessing.py").write_text(blocks(text, "python")[0])
    info = tmp_path / "guessing-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: guessing\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[{group}]\n{name} = {target}\n")
    monkeypatch.syspath_prepend(tmp_path)

    result = nrpdsl.solve(nrpdsl.loads(WARD), name, iterations=2000, parameters={"change": 0.8})
    assert result.score.feasible
    assert result.score.cost == 0
