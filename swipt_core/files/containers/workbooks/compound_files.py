"""The streams of a compound file ([MS-CFB]), which is the container of an .xls workbook.

Such a file is cut into sectors. A table gives the successor of each, so a stream is a chain.
"""

import struct
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_HEADER = struct.Struct("<30xH16xI8xI4xI4x")
# The header ends with the numbers of the table's first sectors.
_HEADER_BYTES = 512
# An entry of the directory: a name in UTF-16, the first sector and the size.
_ENTRY = struct.Struct("<64s52xII4x")
# Numbers from here on are no sectors, but marks such as the end of a chain.
_FIRST_MARK = 0xFFFFFFFA
# A stream below this size is cut into short sectors, which lie within the first entry's stream.
_LONG_STREAM_BYTES = 4096
_SHORT_SECTOR_BYTES = 64


class _Sectors(NamedTuple):
    data: bytes
    size: int

    def joined(self, numbers: Iterable[int]) -> bytes:
        """Return the content of these sectors."""
        return b"".join(self.data[n * self.size : (n + 1) * self.size] for n in numbers)

    def stream(self, first: int, successors: Sequence[int]) -> bytes:
        """Return the content of the chain that starts at the sector ``first``."""
        chain: list[int] = []
        number = first
        while number < _FIRST_MARK:
            self.check_room(len(chain))
            chain.append(number)
            number = successors[number]
        return self.joined(chain)

    def check_room(self, count: int) -> None:
        """Raise if a list of so many sectors cannot go on, since it would have to repeat one."""
        if count * self.size > len(self.data):
            raise ValueError("The sectors run in a circle.")


def read_stream(data: bytes, names: Sequence[str]) -> bytes:
    """Return the stream with the first of these ``names``, in lower case, that the file has."""
    size_exponent, directory_start, short_table_start, list_start = _HEADER.unpack_from(data)
    sector_bytes = 2**size_exponent
    sectors = _Sectors(data=data[sector_bytes:], size=sector_bytes)
    table = _table(sectors, _numbers(data[_HEADER.size : _HEADER_BYTES]), list_start)
    entries = list(_ENTRY.iter_unpack(sectors.stream(directory_start, table)))
    # Of several with one name, the first is the file's own, and the others those of objects in it.
    by_name = {_name_in(name): (first, size) for name, first, size in reversed(entries)}
    first, size = next(by_name[name] for name in names if name in by_name)
    if size >= _LONG_STREAM_BYTES:
        return sectors.stream(first, table)[:size]
    _, short_start, _ = entries[0]
    short_sectors = _Sectors(data=sectors.stream(short_start, table), size=_SHORT_SECTOR_BYTES)
    short_table = _numbers(sectors.stream(short_table_start, table))
    return short_sectors.stream(first, short_table)[:size]


def _table(sectors: _Sectors, in_header: list[int], list_start: int) -> list[int]:
    """Return the successor of each sector.

    The header lists the table's own sectors. In a large file the list goes on from ``list_start``,
    in sectors that each end with the number of the next.
    """
    listed = list(in_header)
    number = list_start
    while number < _FIRST_MARK:
        sectors.check_room(len(listed))
        *more, number = _numbers(sectors.joined([number]))
        listed += more
    return _numbers(sectors.joined(number for number in listed if number < _FIRST_MARK))


def _numbers(data: bytes) -> list[int]:
    return [number for (number,) in struct.iter_unpack("<I", data)]


def _name_in(field: bytes) -> str:
    return field.decode("utf-16-le", "replace").partition("\0")[0].lower()
