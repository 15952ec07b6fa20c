import copy
import math
import re
import subprocess
import sys
import threading
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import loopwright as lw

LAG = """
parameters: {tau: 2, gain: 1}
blocks:
  u: 1
  y: {type: transfer_function, in: u, tf: gain / (tau*s + 1)}
simulation: {stop: 4, rtol: 1e-10, atol: 1e-12}
record: {every: 1}
measures:
  last: {type: value, of: y}
checks: [last < 1]
cases:
  strong: {set: {gain: 3}}
"""

# It would take hours.
ENDLESS = """
parameters: {k: 1}
blocks:
  x: {type: integrator, in: sin(k * t + range(2000)) - x}
  y: sum(x)
simulation: {stop: 1000, solver: rk4, step: 1e-6}
record: {signals: [y]}
"""


def test_a_run_has_the_bits_and_the_text_of_the_program(program):
    Path("lag.yaml").write_text(LAG)
    printed = program("run", "lag.yaml", "--csv", "lag.csv").stdout
    results = lw.load(Path("lag.yaml")).run()
    table = pd.read_csv("lag.csv", dtype=str).map(float).set_index("t")
    pd.testing.assert_frame_equal(results.to_pandas(), table, check_exact=True)
    np.testing.assert_allclose(results.signals["y"], 1 - np.exp(-np.arange(5) / 2), atol=1e-9)
    assert repr(results) == printed
    assert [(check.check, check.passed) for check in results.checks] == [("last < 1", True)]


def test_the_versions_agree(program, source):
    assert program("--version").stdout == f"loopwright {lw.__version__}\n"
    assert f'\nversion = "{lw.__version__}"' in (source / "pyproject.toml").read_text()


def test_changes_stay_with_one_copy_and_a_wrong_one_changes_nothing():
    plain = lw.parse(LAG)
    changed = plain.copy()
    changed.set_case("strong")
    changed.set({"tau": np.float32(0.5), "simulation.stop": np.int64(1)})
    with pytest.raises(lw.InputError, match="did you mean 'gain'"):
        changed.set({"tau": 9, "gian": 1})
    assert changed.run().measures["last"] == pytest.approx(3 * (1 - math.exp(-2)))
    assert not changed.run().passed
    assert not changed.run()
    with pytest.raises(TypeError, match="give seconds"):
        changed.set({"simulation.stop": np.timedelta64(5, "ns")})
    copy.deepcopy(plain).set({"gain": 3})
    assert plain.run().passed
    with pytest.raises(TypeError, match="for a file"):
        lw.BlockDiagram("lag.yaml")
    with pytest.raises(lw.InputError, match="for text"):
        lw.load(LAG)
    with pytest.raises(TypeError, match="a list of files"):
        lw.parse(LAG, plugins="a.so")


def test_a_diagram_keeps_its_files_when_the_working_folder_changes(monkeypatch):
    for folder, value in (("own", 1), ("other", 99)):
        Path(folder).mkdir()
        Path(folder, "x.csv").write_text(f"t,x\n0,{value}\n")
    monkeypatch.chdir("own")
    Path("a.yaml").write_text("blocks: {x: {type: data, file: x.csv}}\nsimulation: {stop: 1}")
    diagram = lw.load("a.yaml")
    monkeypatch.chdir("../other")
    assert diagram.run().signals["x"][-1] == 1


def test_a_dict_may_hold_what_yaml_could():
    Path("a b.csv").write_text("t,y\n0,5\n")
    parameters = {"m": np.eye(2), "r": range(2), "s": pd.Series([7], index=["a"]), "b": True}
    spec = {
        "parameters": parameters,
        "blocks": {"y": {"type": "data", "file": Path("a b.csv")}},
        "simulation": {"stop": 1},
        "measures": {"sum": {"type": "value", "of": "y + sum(r) + s + b + m[1][1]"}},
        "cases": {"plain": {}},
    }
    assert lw.build(spec).run().measures["sum"] == 15
    for wrong in (1j, b"1", {1, 2}, object()):
        with pytest.raises(TypeError, match="numbers, text, lists and dicts"):
            lw.build({"parameters": {"k": wrong}})
    parameters["self"] = parameters
    with pytest.raises(ValueError, match="holds itself"):
        lw.build(spec)


@pytest.mark.parametrize(
    ("rate", "kind"), [("levl", lw.InputError), ("x^2 + 1", lw.SimulationError)]
)
def test_errors_have_the_text_of_the_program(program, rate, kind):
    text = f"blocks:\n  x: {{type: integrator, in: {rate}}}\nsimulation: {{stop: 2}}"
    Path("a.yaml").write_text(text)
    with pytest.raises(kind) as raised:
        lw.load("a.yaml").run()
    assert f"{raised.value}\n" == program("run", "a.yaml").stderr


def test_warnings_reach_the_caller():
    Path("a.csv").write_text("t,y\n0,1\n1,broken\n2,1\n")
    diagram = lw.parse("blocks: {y: {type: data, file: a.csv}}\nsimulation: {stop: 2}")
    with pytest.warns(RuntimeWarning, match="1 row skipped") as caught:
        diagram.run()
    assert caught[0].filename == __file__


def test_a_sweep_takes_arrays_and_gives_a_table():
    taus = np.linspace(1, 3, 9)
    sweep = lw.parse(LAG).sweep({"tau": taus}, jobs=2, checks=["last.maximum < 0.9"])
    table = sweep.to_pandas()
    assert list(table) == ["tau", "last", "run.note"]
    np.testing.assert_allclose(table["last"], 1 - np.exp(-4 / taus), atol=1e-9)
    assert sweep.statistics["last.mean"] == pytest.approx(table["last"].mean())
    assert not sweep.passed
    with pytest.raises(lw.InputError, match="has no sweep"):
        lw.parse(LAG).sweep()
    with pytest.raises(TypeError, match="no table"):
        lw.parse(LAG).sweep(pd.DataFrame({"tau": [1, 2], "gain": [3, 4]}))


def test_keys_change_the_diagrams_own_sweep():
    own = "sweep: {over: {tau: {uniform: [1, 2]}}, draws: 3, checks: [last.minimum > 1]}"
    sweep = lw.parse(LAG + own).sweep(draws=7)
    assert len(sweep.notes) == 7
    assert not sweep.passed


def test_arrays_feed_a_fit():
    diagram = lw.parse(LAG.replace("  u: 1", "  u: 1\n  seen: {type: data}"))
    t = np.linspace(0, 4, 82)[::2]
    diagram.set_data("seen", t, pd.Series(3 * (1 - np.exp(-t / 0.7))))
    fitted = diagram.fit({"tau": (0.1, math.inf), "gain": [0, 10]}, "y - seen")
    assert fitted.parameters == pytest.approx({"tau": 0.7, "gain": 3}, rel=1e-6)
    assert fitted.measures["fit.points"] == 41
    diagram.set_data("seen", [1.7e9, 1.7e9 + 4], [0, 1])
    with pytest.warns(RuntimeWarning, match="long after the run"):
        diagram.run()
    with pytest.raises(lw.InputError, match="real numbers"):
        diagram.set_data("seen", pd.date_range("2020-01-01", periods=2), [1, 2])
    with pytest.raises(lw.InputError, match="masked"):
        diagram.set_data("seen", [0, 1], np.ma.masked_equal([1, -999], -999))
    with pytest.raises(lw.InputError, match="one dimension"):
        diagram.set_data("seen", [[0, 1]], [1, 2])
    with pytest.raises(lw.InputError, match="no 'fit' section"):
        diagram.fit()


def test_tuning_stops_at_its_constraint():
    tuned = lw.parse(LAG).tune({"gain": [0, 10]}, "-gain", subject_to=["last <= 2"])
    assert tuned.found == pytest.approx({"gain": 2 / (1 - math.exp(-2))}, rel=1e-4)


def test_a_suite_tells_each_line_apart():
    Path("lag.yaml").write_text(LAG + "  plain: {}")
    Path("wrong.yaml").write_text("blocks: [")
    suite = lw.run_suite(".")
    assert [line.status for line in suite.lines] == ["check_failed", "passed", "wrong_input"]
    assert not suite.passed
    with pytest.raises(lw.InputError, match="needs a path"):
        lw.run_suite()
    assert lw.run_suite(".", filter="plain", time_limit=60).lines[0].passed
    assert lw.run_suite(lw.DIAGRAMS / "relay-under-load/03_relay_under_load.yaml").passed


def test_a_diagram_draws_itself_or_says_what_is_missing(monkeypatch):
    diagram = lw.parse(LAG)
    picture = ElementTree.fromstring(diagram._repr_svg_())
    assert picture.tag == "{http://www.w3.org/2000/svg}svg"
    assert "y" in picture.itertext()
    monkeypatch.setenv("PATH", "")
    with pytest.raises(lw.InputError, match="needs Graphviz"):
        diagram.draw()
    with pytest.warns(RuntimeWarning, match="needs Graphviz"):
        assert diagram._repr_svg_() is None


def test_a_plugin_loads(build, source):
    tank = lw.load(source / "docs/plugin/tank.yaml", plugins=[build / "tests/example_plugin.so"])
    assert tank.run().measures["full"] == pytest.approx(4, abs=1e-4)
    with pytest.raises(lw.InputError, match="version 0 of the block API"):
        lw.parse(LAG, plugins=[build / "tests/old_version.so"])


# The second thread can send the signal only while the first has let go of the GIL, and a switch
# interval this long keeps it from running any earlier.
INTERRUPTED = """
import os, signal, sys, threading, time
import loopwright as lw

def interrupt():
    begun = time.process_time()
    while time.process_time() < begun + 0.3:
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
diagram = lw.load("endless.yaml")
sys.setswitchinterval(1000)
threading.Thread(target=interrupt).start()
try:
    {call}
except KeyboardInterrupt:
    diagram.set({{"simulation.stop": 1e-5}})
    print(diagram.run().steps)
"""


@pytest.mark.parametrize(
    "call",
    [
        "diagram.run()",
        "diagram.start().step_to(1000)",
        "diagram.sweep({'k': [1, 2, 3]}, jobs=2)",
        "diagram.fit('k', 'y', at=[1000])",
        "lw.run_suite('.')",
    ],
)
def test_the_gil_is_released_and_ctrl_c_works(call):
    Path("endless.yaml").write_text(ENDLESS)
    command = [sys.executable, "-B", "-c", INTERRUPTED.format(call=call)]
    assert subprocess.check_output(command, text=True, timeout=120) == "10\n"


@pytest.mark.parametrize("stop", [1000, 1e-4])
def test_python_can_exit_while_a_daemon_thread_runs(stop):
    Path("endless.yaml").write_text(ENDLESS)
    script = f"""
import threading, time
import loopwright as lw
diagram = lw.load("endless.yaml")
diagram.set({{"simulation.stop": {stop}}})
def work():
    while True:
        diagram.run()
threading.Thread(target=work, daemon=True).start()
time.sleep(0.3)
"""
    assert subprocess.call([sys.executable, "-B", "-c", script], timeout=120) == 0


def test_threads_share_a_diagram():
    diagram, found = lw.parse(LAG), {}

    def work(tau):
        own = diagram.copy()
        own.set({"tau": tau})
        found[tau] = own.run().measures["last"]

    threads = [threading.Thread(target=work, args=(tau,)) for tau in range(1, 9)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == pytest.approx({tau: 1 - math.exp(-4 / tau) for tau in range(1, 9)})


def test_the_examples_of_the_manual_run(source):
    examples = re.findall("```python\n(.*?)```", (source / "docs/python.md").read_text(), re.DOTALL)
    assert len(examples) > 3
    exec("\n".join(examples), {})  # noqa: S102


def test_verify_counts_digits_and_fails_a_coarse_step(tmp_path):
    diagram = lw.parse(LAG)
    assert diagram.verify().verified["last"] >= 8
    diagram.set({"simulation.solver": "euler", "simulation.step": 0.5})
    coarse = diagram.verify()
    assert not coarse
    assert coarse.verified == {"last": 1}
    assert f"but {1 - math.exp(-2):.8g}" in coarse.doubts[0]
    (tmp_path / "lag.yaml").write_text(LAG)
    assert lw.run_suite(tmp_path, verify=True).lines[0].verified["last"] >= 8


def test_a_warning_of_the_run_is_raised_once():
    ball = lw.parse("""
blocks:
  ball:
    type: equations
    states: {h: 1, v: 0}
    derivatives: {h: v, v: -9.81}
    events: [{when: h < 0, set: {v: 0}}]
simulation: {stop: 3}
""")
    with pytest.warns(RuntimeWarning, match="ball") as caught:
        results = ball.run()
    assert [str(each.message) for each in caught] == results.warnings
    assert len(caught) == 1
