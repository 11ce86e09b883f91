"""The data files within archives and compressed files, unpacked with a bounded effort."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

from ...common.errors import InputError
from ..decisions import Decisions
from . import zips
from .formats import MAX_BYTES, MAX_MEGABYTES
from .names import data_names, decoded_name

#: Archives may lie this deep within each other. A .tar.gz counts as two.
MOST_NESTED = 4
TOO_MUCH = f"Unpacked and together, the files are larger than the limit of {MAX_MEGABYTES} MB."

# These limits hold for all archives of one input together, and count what is passed over too.
# The bytes allow for data of the full size at each depth, and the archives for as many for each of
# the most files. The entries leave room for a hidden folder such as .git, and take about a second.
_MOST_BYTES = (MOST_NESTED + 1) * MAX_BYTES
_MOST_ARCHIVES = 4000
_MOST_ENTRIES = 50_000

_DECOMPRESSORS: dict[str, Callable[..., Any]] = {
    "gzip": gzip.open,
    "bzip2": bz2.open,
    "xz": lzma.open,
}
# What a damaged archive raises. It may also ask for a dictionary of gigabytes, and not get that.
_DAMAGE = (
    BadZipFile,
    tarfile.TarError,
    lzma.LZMAError,
    zlib.error,
    OSError,
    EOFError,
    ValueError,
    MemoryError,
)
# A tar file does not state the encoding of its names. Before UTF-8, this was the usual one.
_OLD_TAR_ENCODING = "latin-1"

#: A file's name, with its folders, and its content.
Member = tuple[str, bytes]


class Unpacker:
    """Opens the archives of one input, and refuses it once they have been too much work."""

    def __init__(self, decisions: Decisions) -> None:
        self._decisions = decisions
        self._archives = 0
        self._entries = 0
        self._bytes = 0

    def members(self, name: str, data: bytes, kind: str) -> Iterator[Member]:
        """Yield the data files directly within an archive, or the one in a compressed file.

        ``kind`` is its `format_of`. The names start with the archive's own.
        """
        self._count_archive()
        packed = io.BytesIO(data)
        prefix = f"{name}/" if name else ""
        try:
            if kind in _DECOMPRESSORS:
                inner_name = re.sub(r"(?i)\.(gz|bz2|xz)$", "", name)
                yield inner_name, self._read(_DECOMPRESSORS[kind](packed))
            elif kind == "zip":
                yield from self._zip_members(packed, prefix)
            else:
                yield from self._tar_members(packed, prefix)
        except InputError:
            raise
        except RuntimeError:
            raise InputError("The archive has a password or an unusual compression.") from None
        except _DAMAGE:
            raise InputError("The archive is damaged, and cannot be unpacked.") from None

    def _zip_members(self, packed: IO[bytes], prefix: str) -> Iterator[Member]:
        with ZipFile(packed) as archive:
            entries = {}
            for entry in archive.infolist():
                self._count_entry()
                name = zips.member_name(entry)
                if not name.endswith("/"):
                    entries[name] = entry
            for name in data_names(entries, self._decisions):
                self._count_bytes(entries[name].file_size)
                yield prefix + name, zips.read_member(archive, entries[name])

    def _tar_members(self, packed: IO[bytes], prefix: str) -> Iterator[Member]:
        with tarfile.open(fileobj=packed, mode="r:", encoding="utf-8") as archive:
            entries = {}
            for entry in archive:
                self._count_entry()
                stored = entry.name.removeprefix("./").encode(errors="surrogateescape")
                if entry.isfile():
                    entries[decoded_name(stored, otherwise=_OLD_TAR_ENCODING)] = entry
            for name in data_names(entries, self._decisions):
                stream = archive.extractfile(entries[name]) or io.BytesIO()
                yield prefix + name, self._read(stream)

    def _read(self, stream: IO[bytes]) -> bytes:
        """Read and close a stream, without unpacking more of it than the limit allows."""
        with stream:
            data = stream.read(MAX_BYTES + 1)
        self._count_bytes(len(data))
        return data

    def _count_archive(self) -> None:
        self._archives += 1
        if self._archives > _MOST_ARCHIVES:
            raise InputError(f"There are more than the limit of {_MOST_ARCHIVES:,} archives.")

    def _count_entry(self) -> None:
        self._entries += 1
        if self._entries > _MOST_ENTRIES:
            raise InputError(
                f"The archives list more than the limit of {_MOST_ENTRIES:,} files and folders. "
                "Pack only the data."
            )

    def _count_bytes(self, size: int) -> None:
        self._bytes += size
        if size > MAX_BYTES or self._bytes > _MOST_BYTES:
            raise InputError(TOO_MUCH)
