"""Amounts of money as a spreadsheet shows them, such as ₦9,400,000."""

import re

from harmattan.core.errors import HarmattanError, Mend

_SIGNS = {"₦": "ngn", "n": "ngn", "ngn": "ngn", "$": "usd", "us$": "usd", "usd": "usd"}
_CURRENCIES = {"ngn": "naira", "usd": "dollars"}
_AMOUNT = re.compile(
    r"(?P<sign>₦|ngn|n|us\$|usd|\$)?\s*(?P<number>([1-9]\d{0,2}(,\d{3})+|\d+)(\.\d+)?)", re.I
)


def plain_amount(key: str, text: str) -> str:
    """The text of a setting of money, without its currency's sign and its thousands' commas.

    Any other text is returned as it is. The other currency's sign is refused.
    """
    currency = next((word for word in re.split(r"[._]", key) if word in _CURRENCIES), None)
    found = _AMOUNT.fullmatch(text)
    if not (currency and found):
        return text
    typed = _SIGNS[found["sign"].lower()] if found["sign"] else currency
    if typed != currency:
        raise HarmattanError(
            f"{text} is in {_CURRENCIES[typed]}, but this box takes {_CURRENCIES[currency]}.",
            Mend(key),
        )
    return found["number"].replace(",", "")
