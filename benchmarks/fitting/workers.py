"""Running trials on every core, each on maps that have not seen it."""

from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import pandas as pd
from threadpoolctl import threadpool_limits

from felt_inverse.forward.ground import AverageGround, Ground
from felt_inverse.inversion.model.parameters import Parameters
from felt_inverse.inversion.model.seismicity import Seismicity
from felt_inverse.inversion.problem import Problem
from fitting.ground import Kriged, StationTerms
from fitting.seismicity import Maps
from fitting.trials import Trial

_shared: dict[str, Any] = {}


class Task(NamedTuple):
    """A trial by its number, and how it is to be located."""

    trial: int
    mode: str
    parameters: Parameters
    flat: bool = False
    ground: str = "mapped"
    """Or ``apart``, as if no station stood at any site; or ``average``, with no map."""


def _begin(trials: list[Trial], maps: Maps, terms: StationTerms) -> None:
    threadpool_limits(1)
    _shared.update(trials=trials, maps=maps, terms=terms)


@cache
def _map_without(time: pd.Timestamp | None) -> Seismicity:
    return _shared["maps"].map(time)


@cache
def _stations_without(*source: Any) -> pd.DataFrame:
    return _shared["terms"].without(*source)


def _ground(trial: Trial, kind: str) -> Ground:
    if trial.time is None or kind == "average":
        return AverageGround()
    stations = _stations_without(trial.time, trial.latitude, trial.longitude, trial.magnitude)
    return Kriged(stations, _shared["terms"].law, apart=kind == "apart")


def _run(job: tuple[Callable[[Problem, Trial, Task], Any], Task]) -> Any:
    function, task = job
    trial = _shared["trials"][task.trial]
    chosen = {
        "parameters": task.parameters,
        "flat": task.flat,
        "ground": _ground(trial, task.ground),
    }
    problem = replace(trial.problem(task.mode), seismicity=_map_without(trial.time), **chosen)
    return function(problem, trial, task)


class Workers(ProcessPoolExecutor):
    """Processes that each hold the trials."""

    def __init__(self, trials: list[Trial], maps: Maps, terms: StationTerms) -> None:
        super().__init__(initializer=_begin, initargs=(trials, maps, terms))
        self.trials = trials

    def run(
        self, function: Callable[[Problem, Trial, Task], Any], tasks: Iterable[Task]
    ) -> list[Any]:
        """The function's answer for each task."""
        return list(self.map(_run, [(function, task) for task in tasks], chunksize=2))
