import json
import subprocess
import sys
from pathlib import Path

# A fresh process, because other tests have already compiled what they use.
PROBE = """
import importlib, json, pkgutil
from numba.core.dispatcher import Dispatcher
import engine
from engine.estimation.comparison import compare_methods
from engine.estimation.inference.surface import likelihood_profile
from engine.forecasting.baselines import baseline_forecast
from engine.warmup import warm_up
from tests.series import EXAMPLES

modules = [importlib.import_module(module.name) for module in pkgutil.walk_packages(engine.__path__, "engine.")]
kernels = {value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)}
loaded = lambda: {f"{kernel.__name__}{signature}" for kernel in kernels for signature in kernel.signatures}

warm_up()
warmed, reached, waiting = loaded(), set(), [kernel for kernel in kernels if kernel.signatures]
while waiting:  # a kernel loaded from the cache brings those that it calls inside its own machine code
    reached.add(kernel := waiting.pop())
    named = [kernel.py_func.__globals__.get(name) for name in kernel.py_func.__code__.co_names]
    waiting += [value for value in named if isinstance(value, Dispatcher) and value not in reached]

for name, period in (("uk_gas", 4), ("presidents", 4)):
    y = engine.read_series(EXAMPLES / f"{name}.csv")
    for method in ("css", "uls", "ml") if y.notna().all() else ("ml",):
        fit = engine.fit(y, engine.Model((1, 1, 1), (0, 1, 1), period), method)
        str(fit), str(engine.diagnose(fit)), engine.forecast(fit, 4)
    compare_methods(y, engine.Model((2, 0, 0)), None)
    likelihood_profile(engine.fit(y, engine.Model((1, 0, 1))), "ar1")
    baseline_forecast(y, "holt-winters-multiplicative", 4, period=period)
    engine.auto_forecast(y, 4)
print(json.dumps([len(kernels), sorted(kernel.__name__ for kernel in kernels - reached), sorted(loaded() - warmed)]))
"""


def test_warming_up_reaches_every_kernel_and_leaves_none_to_compile():
    probe = subprocess.run([sys.executable, "-c", PROBE], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert probe.returncode == 0, probe.stderr
    count, unreached, compiled_later = json.loads(probe.stdout)
    assert count > 30
    assert (unreached, compiled_later) == ([], [])
