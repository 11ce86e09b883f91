"""What a file is, by its first bytes. A format that is not read is named, with a way out."""

import io
import re
import zlib
from zipfile import BadZipFile, ZipFile

from ...common.errors import InputError

#: The limit on all files together, unpacked. It bounds the memory and the time of one reading.
MAX_MEGABYTES = 25
MAX_BYTES = MAX_MEGABYTES * 2**20
TOO_LARGE = f"The file is larger than the limit of {MAX_MEGABYTES} MB."
#: The limit on the readings of a log, each of which takes some 140 bytes until it is fitted. It
#: is more than the largest file holds at four bytes a value, as text or in single precision.
MAX_READINGS = 7_000_000
#: A workbook's XML is about this many times as large as the same table as text.
XML_BYTES_PER_TEXT_BYTE = 8
#: How the lines start, once unzipped, that this package has packed for the page to send back.
PACKED = b"swipt-lines "
#: What makes zlib expect the header of gzip.
GZIP_WBITS = 16 + zlib.MAX_WBITS

# The bytes that are searched for a refused format. Touchstone's mark may follow long comments.
_SEARCHED_BYTES = 20_000
# So many compressed bytes are ample to hold `PACKED`.
_PACKED_START_BYTES = 1000

_TOUCHSTONE = rb"""(?xi:
    (\xef\xbb\xbf)?             # a byte-order mark
    (\s*![^\n]*\n)*             # comments
    \s*
    (
          \[version\]
        | \# ( \s+ ([kmg]?hz | [syzgh] | db | ma | ri | r\s+[\d.]+) ){3,} \s    # "# GHz S MA R 50"
    )
)"""
_AS_CSV = "Export the table as CSV."
# What to say of each format that is not read, by a pattern for the start of the file.
_NOT_READ = {
    rb"MATLAB 7\.3": "a MATLAB file of version 7.3. Save it again with save(..., '-v7').",
    rb"\x89HDF": "an HDF5 file. Save the array as .npy, or the table as CSV.",
    rb"PAR1|ARROW1": f"a Parquet or Arrow file. {_AS_CSV}",
    rb"\x80[\x02-\x05][\x95}\](c]": "a pickle, which could run code. Save the array as .npy.",
    rb"SQLite format": f"an SQLite database. {_AS_CSV}",
    rb"\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\n\r\r\n...\0": (
        "a packet capture. Export the address and the signal of each packet as CSV."
    ),
    rb"#ROSBAG": f"a ROS bag. {_AS_CSV}",
    rb"%PDF|\x89PNG|\xff\xd8\xff": (
        "a PDF or a picture, which is binary. To read a curve off a plot, use a plot digitiser, "
        "and export its points as CSV."
    ),
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd": "a 7z, RAR or Zstandard archive. Unpack it, or zip it.",
    rb".{0,200}<!DOCTYPE engauge": "a project of Engauge Digitizer. Export the curve as CSV.",
    _TOUCHSTONE: (
        "a Touchstone file. S21 is the complex coefficient of one link. Save it as .npy, or export "
        "|S21| in dB as CSV and give a transmit power of 0 dBm, with one file for each user."
    ),
}
# How each format starts that is read, apart from those that are zip files.
_SIGNATURES = {
    "workbook": rb"\xd0\xcf\x11\xe0",
    "arrays": rb"\x93NUMPY|MATLAB 5",
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh\d1AY",
    "xz": rb"\xfd7zXZ",
    "tar": rb".{257}ustar[\0 ]",
}
# The members that mark a zip file as .xlsx, .xlsb or .ods.
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def check_reading_count(count: int) -> None:
    """Raise an `InputError` if a log has too many readings, placeholders included."""
    if count > MAX_READINGS:
        raise InputError(
            f"The log has more than the limit of {MAX_READINGS:,} readings. Give a part of it."
        )


def format_of(data: bytes) -> str:
    """Return one of text, packed, workbook, arrays, zip, tar, gzip, bzip2 and xz.

    Raise an `InputError` for a format that is known but not read.
    """
    if _is_packed(data):
        return "packed"
    for signature, description in _NOT_READ.items():
        if re.match(signature, data[:_SEARCHED_BYTES], re.DOTALL):
            raise InputError(f"This is {description}")
    if data.startswith(b"PK\x03\x04"):
        return _zip_format(data)
    for name, signature in _SIGNATURES.items():
        if re.match(signature, data, re.DOTALL):
            return name
    return "text"


def _is_packed(data: bytes) -> bool:
    """Return whether the data come from `Source.packed`."""
    try:
        start = zlib.decompressobj(GZIP_WBITS).decompress(data[:_PACKED_START_BYTES], len(PACKED))
    except zlib.error:
        return False
    return start == PACKED


def _zip_format(data: bytes) -> str:
    """Tell a workbook and a .npz file from a plain zip archive, by the names of its members."""
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
    except (BadZipFile, OSError, ValueError, NotImplementedError):
        raise InputError("This is not a readable .xlsx workbook or zip file.") from None
    if _WORKBOOK_MEMBERS.intersection(names):
        return "workbook"
    if "word/document.xml" in names or any(name.endswith(".iwa") for name in names):
        raise InputError(f"This is a document of Word or of Apple's Numbers. {_AS_CSV}")
    if all(name.endswith(".npy") and "/" not in name for name in names):
        return "arrays"
    return "zip"
