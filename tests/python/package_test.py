"""The package beside closed forms and the command."""
import json
import math
import os
import pickle
import signal
import subprocess
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from xml.dom import minidom

import numpy as np
import pandas
import pytest
from matplotlib import colors, pyplot

import lagcont

WRIGHT = dict(equations=["x' = r*x*(1 - x(t - tau))"], parameters={"r": 1, "tau": 1}, start={"x": 1},
              bounds={"x": (0.1, math.inf)}, vary={"r": np.array([0.5, 2.5])}, search="sweep")
# It takes many seconds.
SLOW = dict(equations=["u[i]' = 1e6*(u[max(i-1, 1)] - 2*u[i] + u[min(i+1, 9000)]) + r*u[i]*(1 - u[i](t - 1))"
                       " for i = 1..9000"], parameters={"r": 30}, start={"u": 1}, vary={"r": [1, 30]})


@pytest.fixture(name="model")
def wright():
    yield lagcont.Model(**WRIGHT)
    pyplot.close("all")


def command(model, *arguments):
    return subprocess.run([os.environ["LAGCONT"], arguments[0], "-", *arguments[1:]], input=json.dumps(model),
                          text=True, capture_output=True)


def test_results_have_the_closed_forms(model):
    diagram = model.with_values(tau=2).run(cycles=True)
    assert diagram.points[0].parameters["r"] == pytest.approx(math.pi / 4, rel=1e-12)
    assert diagram["PO1"].period[0] == pytest.approx(8)
    assert diagram.curves[0].parameters["r"][[0, -1]].tolist() == [0.5, 2.5]
    assert diagram.orbits[0].state["x"].shape == diagram.orbits[0].t.shape
    assert model.to_dict()["parameters"]["tau"] == 1
    roots = model.with_values({"r": "pi/2"}).roots()
    assert roots.roots[:2] == pytest.approx([0.5j * math.pi, -0.5j * math.pi])
    solution = model.simulate(at=np.linspace(0, 1, 5), history={"x": 0.5})
    assert solution.state["x"] == pytest.approx(0.5 * np.exp(solution.t / 2), rel=1e-8)
    assert model.check().point_delays == [1]


def test_every_key_of_the_json_is_an_attribute(model):
    diagram = model.run(vary={"r": [0.5, 2.5], "tau": [0.5, 2]}, search="box", cycles={"at": 2})
    printed = json.loads(command(diagram.model, "run", "--json").stdout)
    assert json.loads(diagram.to_json()) == printed
    for key in ("points", "curves", "orbits", "regions"):
        assert printed[key]
        for members, part in zip(printed[key], getattr(diagram, key), strict=True):
            assert all(hasattr(part, name) for name in members)


def test_errors_and_warnings_are_the_commands(model):
    bad = {"equations": ["x' = -a*x"]}
    with pytest.raises(ValueError) as caught:
        lagcont.Model(**bad).run()
    assert str(caught.value).removeprefix("model") in command(bad, "run").stderr
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), lagcont.InputError)
    for call in (lambda: model.with_values(q=1), lambda: model.with_values(r=[1, 2]), lambda: model.run(cycle=True),
                 lambda: model.simulate(), lambda: model.replace(name=print), lambda: lagcont.Model.load("absent"),
                 lambda: model.with_values(r=math.nan).run(), lambda: model.run().plot("q")):
        with pytest.raises(lagcont.InputError):
            call()
    with pytest.raises(lagcont.RunError):
        lagcont.Model(equations=["x' = 1 + x^2"]).roots()
    with pytest.warns(lagcont.ModelWarning, match="idle") as record:
        model.run(parameters={"r": 1, "tau": 1, "idle": 0})
    assert record[0].filename == __file__


def test_everything_pickles_draws_and_tabulates(model, tmp_path):
    diagram = pickle.loads(pickle.dumps(model)).run(cycles={"at": 2})
    for number, result in enumerate([diagram, model.roots(), model.simulate(20), diagram.orbits[0]]):
        copy = pickle.loads(pickle.dumps(result))
        assert repr(copy) == repr(result)
        assert copy.to_dataframe().equals(result.to_dataframe()) and len(copy.to_dataframe()) > 0
        assert minidom.parseString(result._repr_svg_()).documentElement.tagName == "svg"
        axes = pyplot.subplots()[1]
        assert result.plot(ax=axes, title="$5 and ^$") is axes and axes.lines
        axes.figure.savefig(tmp_path / "picture.png")
        if not isinstance(result, lagcont.Orbit):
            result.write(tmp_path / str(number))
            assert lagcont.load(tmp_path / str(number)).to_json() == result.to_json()
    assert list(diagram["PO1"].to_dataframe()) == ["r", "x", "unstable", "period", "min_x", "max_x"]
    assert [file.name for file in model.export("matcont", tmp_path)] == ["model.m"]


def test_matplotlib_gets_the_styles_of_the_svg():
    diagram = lagcont.Model.example("beretta_breda").run()
    axes = diagram.plot()
    svg = diagram.to_svg().lower()
    assert axes.patches and axes.get_xlim() == (0.5, 12)
    assert all(colors.to_hex(line.get_color()) in svg for line in axes.lines if line.get_linestyle() != "None")
    assert all(f">{text.get_text().lower()}<" in svg for text in axes.get_legend().get_texts())


@pytest.mark.parametrize("call", [lambda model: model.run(), lambda model: model.roots(),
                                  lambda model: model.simulate(1e6, history={"u": 0.5}),
                                  lambda model: lagcont.scan(model, [{}] * 5)])
def test_a_long_call_lets_threads_run_and_can_be_interrupted(call):
    # The signal can only be sent if the call has released the GIL.
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    began = time.process_time()
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        call(lagcont.Model(**SLOW))
    assert time.process_time() - began < 5


def check_scan(model, executor):
    taus = [1, "oops", 2, 0.8]
    outcomes = lagcont.scan(model, pandas.DataFrame({"tau": taus}), executor)
    assert isinstance(outcomes.pop(1), lagcont.InputError)
    assert [one["H1"].parameters["r"] for one in outcomes] == pytest.approx([math.pi / 2 / tau for tau in (1, 2, 0.8)])


def test_scan_on_threads_and_processes(model, capsys):
    check_scan(model, None)
    with ProcessPoolExecutor(2) as pool:
        check_scan(model, pool)
    assert lagcont.scan(model, []) == []
    assert capsys.readouterr().err == ""
    lagcont.scan(model, [{"r": 1}, {"q": 1}], progress=True)
    assert "2/2" in capsys.readouterr().err


def test_scan_on_a_dask_cluster(model):
    from distributed import Client, LocalCluster
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
                      scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"}) as cluster:
        with Client(cluster) as client:
            check_scan(model, client)
            check_scan(model, client.get_executor())
