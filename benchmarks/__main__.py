"""Run all benchmarks, or those named: ``python -m benchmarks core page``."""

import sys
from importlib import import_module

NAMES = ("core", "simulator", "sets", "optimal", "knowledge", "files", "page", "load")

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"Unknown benchmark {', '.join(unknown)}. Choose from {', '.join(NAMES)}.")
for name in sys.argv[1:] or NAMES:
    module = import_module(f"benchmarks.{name}")
    print(f"\n## {name}: {module.__doc__}", flush=True)
    module.run()
