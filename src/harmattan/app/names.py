"""Names that are safe for a file or folder on any system."""

import re
import unicodedata

_MOST_BYTES = 150
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def safe_name(text: str) -> str:
    """The text with a space for each sign that a path, GDAL or a shell could act on. May be empty.

    It has no folders in it, and starts with no dot or dash. A long name keeps its ending.
    """
    kept = (
        sign if unicodedata.category(sign)[0] in "LMN" or sign in "_-.,()+₦" else " "
        for sign in unicodedata.normalize("NFC", text)
    )
    name = " ".join("".join(kept).split()).encode()[-_MOST_BYTES:].decode(errors="ignore")
    name = name.lstrip(". -").rstrip(". ")
    return f"_{name}" if _DEVICES.fullmatch(name) else name
