"""The members of a zip file: their true names, and their content at no more than its stated size.

Archives, .npz files and most workbooks are zip files, and all are unpacked here.
"""

import bz2
import copy
import lzma
import struct
import zlib
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZIP_LZMA, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from .names import decoded_name

# From PKWARE's APPNOTE.TXT. Without this flag a name is meant to be in code page 437, but macOS and
# Linux write UTF-8 all the same.
_UTF8_FLAG = 0x800
_DOS_CODE_PAGE = "cp437"
# An entry's extra fields each start with their id and their length. The one with this id has a
# version, a checksum of the entry's own name, and then that name in UTF-8.
_FIELD_HEADER = struct.Struct("<HH")
_UNICODE_NAME_ID = 0x7075
_UNICODE_NAME_HEADER = struct.Struct("<BI")

# An LZMA member starts with a version and a length, and then has the coder's properties. A .lzma
# file starts with the properties, and then has its unpacked size.
_LZMA_PROPERTIES = slice(4, 9)
_UNKNOWN_LZMA_SIZE = b"\xff" * 8


def member_name(entry: ZipInfo) -> str:
    """Return a member's name as its author saw it, with "/" between its folders."""
    if entry.flag_bits & _UTF8_FLAG:
        stored = entry.orig_filename.encode()
    else:
        stored = entry.orig_filename.encode(_DOS_CODE_PAGE)  # as which `ZipFile` has decoded it
    name = decoded_name(_unicode_name(entry, stored) or stored, otherwise=_DOS_CODE_PAGE)
    return name.replace("\\", "/")


def _unicode_name(entry: ZipInfo, stored: bytes) -> bytes | None:
    """Return the name in UTF-8 that some programs add to the ``stored`` one, if there is one."""
    header = _UNICODE_NAME_HEADER.pack(1, zlib.crc32(stored))
    position = 0
    while position + _FIELD_HEADER.size <= len(entry.extra):
        field_id, length = _FIELD_HEADER.unpack_from(entry.extra, position)
        position += _FIELD_HEADER.size
        field = entry.extra[position : position + length]
        position += length
        if field_id == _UNICODE_NAME_ID and field.startswith(header):
            return field.removeprefix(header)
    return None


def stated_size(archive: ZipFile) -> int:
    """Return the bytes that all members unpack to, by the archive's own account."""
    return sum(entry.file_size for entry in archive.infolist())


def read_member(archive: ZipFile, entry: ZipInfo) -> bytes:
    """Unpack a member whose stated size the caller has accepted.

    `ZipFile.read` would unpack all that is there, and only then cut it to that size. Raise
    `BadZipFile` if the member is not what its entry says, and `RuntimeError` if it has a password
    or an unknown compression.
    """
    packed = _packed_bytes(archive, entry)
    most_bytes = entry.file_size + 1  # one more shows that there is more
    if entry.compress_type == ZIP_STORED:
        data = packed
    elif entry.compress_type == ZIP_DEFLATED:
        data = zlib.decompressobj(-zlib.MAX_WBITS).decompress(packed, most_bytes)
    elif entry.compress_type == ZIP_BZIP2:
        data = bz2.BZ2Decompressor().decompress(packed, most_bytes)
    elif entry.compress_type == ZIP_LZMA:
        as_file = packed[_LZMA_PROPERTIES] + _UNKNOWN_LZMA_SIZE + packed[_LZMA_PROPERTIES.stop :]
        # Without a mark at its end, such a stream may give a byte too many.
        data = lzma.LZMADecompressor(lzma.FORMAT_ALONE).decompress(as_file, entry.file_size)
    else:
        raise NotImplementedError(f"compression {entry.compress_type}")
    if len(data) > entry.file_size or zlib.crc32(data) != entry.CRC:
        raise BadZipFile(f"{entry.filename} is not what its entry says")
    return data


def _packed_bytes(archive: ZipFile, entry: ZipInfo) -> bytes:
    """Return a member's bytes as they lie in the archive, by reading it as a stored one."""
    as_stored = copy.copy(entry)
    as_stored.compress_type = ZIP_STORED
    as_stored.file_size = entry.compress_size
    del as_stored.CRC  # which is that of the unpacked bytes, and would be checked
    return archive.read(as_stored)
