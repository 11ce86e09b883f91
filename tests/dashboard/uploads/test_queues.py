"""An upload is read by the workers for its true size, and so waits behind no far larger one."""

import gzip
import io

import numpy as np
import pytest

from components.results import workers
from components.results.tasks import LARGE_FILE, MEDIUM_FILE, PROMPT
from components.uploads.reading import read_upload
from swipt_core.files.containers.source import Source
from tests.support.archives import zipped
from tests.support.workbooks import sheet_of, xlsx

HEADER = b"node,rssi\n"
ROWS = b"door,-51\ndesk,-62\ndoor,-53\ndesk,-65\n"


@pytest.fixture
def pools(monkeypatch):
    """The pools that are given a task, in order. The tasks run in this process."""
    used = []

    def result(task):
        used.append(task.pool)
        return task.function(*task.arguments)

    monkeypatch.setattr(workers, "result", result)
    return used


def log(size):
    return HEADER + ROWS * (size // len(ROWS))


def packed_lines(size):
    lines = log(size).decode().split("\n")
    return Source(lines).packed(lines)


def compressed_array(size):
    file = io.BytesIO()
    np.savez_compressed(file, h=np.zeros(size, np.int8))
    return file.getvalue()


def test_an_ordinary_workbook_is_read_at_once(pools):
    levels = np.random.default_rng(0).normal([-50, -60, -70], 4, (3000, 3)).round(4)
    workbook = xlsx(sheet_of([["door", "desk", "hall"], *levels]))
    assert len(workbook) > 64_000
    assert read_upload(workbook, {"tx_dbm": "0"}, "")["found"]
    assert pools == [PROMPT]


@pytest.mark.parametrize(
    ("body", "part", "expected"),
    [
        (lambda: log(500_000), "", [PROMPT]),
        (lambda: log(600_000), "", [MEDIUM_FILE]),
        (lambda: log(5_000_000), "", [LARGE_FILE]),
        (lambda: zipped({"a.csv": log(600_000)}), "", [PROMPT, MEDIUM_FILE]),
        (lambda: gzip.compress(log(5_000_000)), "", [PROMPT, LARGE_FILE]),
        (lambda: gzip.compress(log(600_000)), "whole", [PROMPT, MEDIUM_FILE]),
        (lambda: compressed_array(5_000_000), "", [PROMPT, LARGE_FILE]),
        (lambda: packed_lines(600_000), "whole", [PROMPT, MEDIUM_FILE]),
        (lambda: packed_lines(600_000), "sample", [PROMPT]),
    ],
)
def test_the_size_once_unpacked_chooses_the_workers(pools, body, part, expected):
    assert "question" in read_upload(body(), {}, part)
    assert pools == expected
