"""The page's longer sentences.

Single numbers are worded by `swipt_core.common.formatting`, and names by
`swipt_core.reporting.naming`.
"""
