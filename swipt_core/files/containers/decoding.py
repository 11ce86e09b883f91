"""From the bytes of a text file to its text, in whatever encoding it was saved."""

import codecs
import re

import charset_normalizer

from ...common.errors import InputError
from ..decisions import Decisions
from .formats import MAX_BYTES, TOO_LARGE

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_OTHER_SCRIPTS = {
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
#: The encodings that a user can choose for a file that is not clean Unicode.
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    **_OTHER_SCRIPTS,
    "cp850": "DOS",
    "mac_roman": "Classic Mac",
    "utf-8": "UTF-8",
}

# So many bytes at the start of a file are searched for the zeros of UTF-16.
_UTF16_SAMPLE_BYTES = 400
# So many are searched for words in another script.
_SCRIPT_SAMPLE_BYTES = 100_000
# Text is UTF-8 with stray bytes if it has more than this many characters beyond ASCII for each
# stray byte, which counts as one of them.
_CHARACTERS_PER_STRAY_BYTE = 3
# Western words have a few accents; whole runs of them mean another script. A little of the line is
# taken on either side.
_RUN_BEYOND_ASCII = re.compile(rb"[^\n]{0,8}[\x80-\xff]{4,}[^\n]{0,8}")


def decode(data: bytes, decisions: Decisions) -> str:
    """Return the text of a text file. If it is not Unicode, a code page is guessed."""
    if len(data) > MAX_BYTES:
        raise InputError(TOO_LARGE)
    encoding = _unicode_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        is_surely_unicode = encoding != "utf-8" or data.startswith(codecs.BOM_UTF8)
        if is_surely_unicode:
            line = data[: error.start].decode(encoding, "ignore").count("\n") + 1
            raise InputError(f"Line {line}: the text is not valid {encoding.upper()}.") from None
        text = decode_code_page(data, decisions, guess=_likely_code_page(data))
    # Joined files have byte-order marks within them. Zeros or DOS's Ctrl-Z may pad the end.
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"Line {line} holds binary data. The file must be text, a workbook or an array."
        )
    return text


def decode_code_page(data: bytes, decisions: Decisions, guess: str) -> str:
    """Decode by the code page that the user names, or else by the guess.

    A code page leaves no mark in a file, so a guess is noted and is open to correction.
    """
    code_page = decisions.choose("encoding", "Text encoding", CODE_PAGES, guess)
    if "encoding" not in decisions.answers:
        decisions.notes.append(
            f"The file is not clean Unicode, and was read as {CODE_PAGES[code_page]} "
            f"({code_page}). If letters look wrong, choose another encoding."
        )
    return data.decode(code_page, errors="replace")


def _unicode_encoding(data: bytes) -> str:
    """Return the form of Unicode that the data have, if they are Unicode at all."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte: in more than half of the bytes at
    # even places and in far fewer of those at odd places, or the other way round.
    start = data[:_UTF16_SAMPLE_BYTES]
    even_zeros = start[0::2].count(0)
    odd_zeros = start[1::2].count(0)
    fewer, more = sorted([even_zeros, odd_zeros])
    if more > len(start) / 4 and fewer < more / 4:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return "utf-8"


def _likely_code_page(data: bytes) -> str:
    """Guess the encoding of a text that is not valid UTF-8."""
    as_utf8 = data.decode("utf-8", "replace")
    stray_bytes = as_utf8.count("\ufffd")
    beyond_ascii = len(as_utf8) - len(as_utf8.encode("ascii", "ignore"))
    if beyond_ascii > _CHARACTERS_PER_STRAY_BYTE * stray_bytes:
        return "utf-8"
    if words := _RUN_BEYOND_ASCII.findall(data[:_SCRIPT_SAMPLE_BYTES]):
        matches = charset_normalizer.from_bytes(
            b"\n".join(words), cp_isolation=list(_OTHER_SCRIPTS)
        )
        if best := matches.best():
            return best.encoding
    return "cp1252"
