"""Text in a CSV file that a spreadsheet would run as a formula gets a leading apostrophe."""

import re

_FORMULA = re.compile(r"(?!-[\d.,]+(?:e[-+]?\d+)?$)'*(?:\s*[-+=@]|[\t\r])")


def as_inert(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def as_written(text: str) -> str:
    """The inverse."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text[1:]) else text
