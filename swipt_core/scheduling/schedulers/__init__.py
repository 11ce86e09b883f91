"""The schedulers, and the list of those that links, flags and files can name."""

from ...common.parameters import by_key
from .base import Scheduler
from .conventional import EqualThroughput, RoundRobin
from .optimal import Optimal
from .order_based import OrderET, OrderNSNR, OrderSNR

SCHEDULERS: dict[str, type[Scheduler]] = by_key(
    OrderSNR, OrderNSNR, OrderET, Optimal, RoundRobin, EqualThroughput
)
