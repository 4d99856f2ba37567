import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

from nrpdsl.batch import warming


def test_one_compiles_while_the_other_waits(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    compiling, asking, cache, found = threading.Event(), threading.Event(), [], []

    def first(notify):
        notify("compiling")
        compiling.set()
        asking.wait()
        # Time for the other to get past its notice, if nothing held it back.
        threading.Event().wait(0.2)
        cache.append("kernels")

    def second(notify):
        compiling.wait()
        asking.set()
        notify("compiling")
        found.extend(cache)

    monkeypatch.setattr(warming, "find_backend", lambda load: SimpleNamespace(load=load))
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(warming.warm_up, [first, second]))
    assert found == ["kernels"]
