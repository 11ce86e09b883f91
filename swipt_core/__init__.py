"""Multi-user scheduling with simultaneous wireless information and power transfer.

After R. Morsi, D. S. Michalopoulos and R. Schober, "Multi-user Scheduling Schemes for
Simultaneous Wireless Information and Power Transfer Over Fading Channels".

The names in ``__all__`` are the public API. The submodules are private.
"""

from .boundary import Boundary, optimal_boundary
from .equal_throughput import Feasibility
from .errors import ClosedFormError, ConvergenceError, InputError, UnreachableEnergyError
from .evaluation import evaluate, feasibility
from .fading import Fading, Nakagami, Rayleigh, Rice, Weibull
from .files.scenarios import load_scenario, load_scheduler, save_scenario
from .harvesters import (
    Harvester,
    LinearHarvester,
    LogisticHarvester,
    MeasuredHarvester,
    PiecewiseHarvester,
)
from .optimal.scoring import Solution
from .results import Performance
from .scenario import Scenario
from .schedulers import (
    CustomScheduler,
    EqualThroughput,
    Optimal,
    OrderET,
    OrderNSNR,
    OrderSNR,
    RoundRobin,
)
from .scipy_fading import ScipyFading
from .sets.best import Recommendation, best_set
from .sets.pareto import ParetoSets, pareto_sets
from .simulation.estimate import Estimate
from .simulation.replay import replay
from .simulation.run import simulate
from .site.fit import LogFit, fit_log
from .sweeps.table import sweep

__version__ = "1.3.0"

__all__ = [
    "Boundary",
    "ClosedFormError",
    "ConvergenceError",
    "CustomScheduler",
    "EqualThroughput",
    "Estimate",
    "Fading",
    "Feasibility",
    "Harvester",
    "InputError",
    "LinearHarvester",
    "LogFit",
    "LogisticHarvester",
    "MeasuredHarvester",
    "Nakagami",
    "Optimal",
    "OrderET",
    "OrderNSNR",
    "OrderSNR",
    "ParetoSets",
    "Performance",
    "PiecewiseHarvester",
    "Rayleigh",
    "Recommendation",
    "Rice",
    "RoundRobin",
    "Scenario",
    "ScipyFading",
    "Solution",
    "UnreachableEnergyError",
    "Weibull",
    "best_set",
    "evaluate",
    "feasibility",
    "fit_log",
    "load_scenario",
    "load_scheduler",
    "optimal_boundary",
    "pareto_sets",
    "replay",
    "save_scenario",
    "simulate",
    "sweep",
]
