"""JSON text to plain values."""

import json
import re
from collections import Counter
from typing import Any

from msvrp.errors import InputError, quoted

_OPENING = re.compile(r"""\s*(\{\s*(["'}]|$|\w+\s*:)|\[\s*([\[{\]"]|$))""")


def is_json(name: str, text: str) -> bool:
    by_name = name.lower().endswith((".json", ".geojson", ".jsonl"))
    return bool(_OPENING.match(text)) or (by_name and bool(re.search(r"[\[{]", text[:999])))


def parse_json(name: str, text: str) -> Any:
    """Several objects, one to a line, become a list."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"{name}: an object has the key {quoted(key)} twice; keep one")
        return found

    decoder, space = json.JSONDecoder(object_pairs_hook=unique), re.compile(r"\s*")
    values: list[Any] = []
    position = 0
    try:
        while (position := space.match(text, position).end()) < len(text):  # type: ignore[union-attr]
            if values and text[position] != "{":
                raise json.JSONDecodeError("Extra data", text, position)
            value, position = decoder.raw_decode(text, position)
            values.append(value)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: broken JSON: {error.msg}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{name}: broken JSON: a value is too deep or too long") from None
    return values[0] if len(values) == 1 else values
