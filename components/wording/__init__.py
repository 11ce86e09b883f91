"""The page's sentences. Single numbers and names are worded by `swipt_core.wording`."""
