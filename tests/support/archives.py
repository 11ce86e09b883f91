"""Archives as other programs write them, and a measure of the memory that reading takes."""

import io
import tracemalloc
import zipfile
from contextlib import contextmanager


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    """Return a zip file. The keys of ``files`` are names or `ZipInfo` records."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", compression) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


class RawName(zipfile.ZipInfo):
    """An entry whose name is written as these bytes, without the flag for UTF-8."""

    def __init__(self, stored):
        super().__init__(stored.decode("cp437"))
        self.stored = stored

    def _encodeFilenameFlags(self):
        return self.stored, self.flag_bits


def with_stated_size(packed, size):
    """Return a zip file whose last member claims to unpack to so many bytes."""
    changed = bytearray(packed)
    place = packed.rindex(b"PK\x01\x02") + 24  # in the member's entry in the directory
    changed[place : place + 4] = size.to_bytes(4, "little")
    return bytes(changed)


@contextmanager
def within_megabytes(most):
    """Fail if Python and NumPy hold more new memory than this at any time."""
    tracemalloc.start()
    try:
        yield
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < most * 2**20
