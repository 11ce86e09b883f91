"""Run all benchmarks, or those named: ``python -m benchmarks core page``."""

import sys
from importlib import import_module

NAMES = ("core", "simulator", "sets", "optimal", "knowledge", "files", "page", "load")

chosen = sys.argv[1:] or NAMES
unknown = set(chosen) - set(NAMES)
if unknown:
    sys.exit(f"Unknown benchmark {', '.join(unknown)}. Choose from {', '.join(NAMES)}.")
for name in chosen:
    module = import_module(f"benchmarks.{name}")
    print(f"\n## {name}: {module.__doc__}", flush=True)
    module.run()
