"""Multi-user scheduling with simultaneous wireless information and power transfer.

After R. Morsi, D. S. Michalopoulos and R. Schober, "Multi-user Scheduling Schemes for
Simultaneous Wireless Information and Power Transfer Over Fading Channels".

The names in ``__all__`` are the public API. The submodules are private.
"""

from .common.errors import ClosedFormError, ConvergenceError, InputError, UnreachableEnergyError
from .files.scenario_files import load_scenario, load_scheduler, save_scenario
from .methods.equal_throughput import Feasibility
from .methods.optimal.scoring import Solution
from .methods.performance import Performance
from .models.fading.base import Fading
from .models.fading.laws import Nakagami, Rayleigh, Rice, Weibull
from .models.fading.scipy_fading import ScipyFading
from .models.harvesters import (
    Harvester,
    LinearHarvester,
    LogisticHarvester,
    MeasuredHarvester,
    PiecewiseHarvester,
)
from .models.scenario import Scenario
from .scheduling.evaluation import evaluate, feasibility
from .scheduling.schedulers.conventional import EqualThroughput, RoundRobin
from .scheduling.schedulers.custom import CustomScheduler
from .scheduling.schedulers.optimal import Optimal
from .scheduling.schedulers.order_based import OrderET, OrderNSNR, OrderSNR
from .simulation.estimate import Estimate
from .simulation.replay import replay
from .simulation.run import simulate
from .site.fit_log import LogFit, fit_log
from .studies.boundary import Boundary, optimal_boundary
from .studies.sets.best import Recommendation, best_set
from .studies.sets.pareto import ParetoSets, pareto_sets
from .studies.sweeps.sweep import sweep

__version__ = "1.5.0"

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
