"""FORMAT, for .NET's common patterns in the en-US culture."""

import re

from ..compile.conversion import grouped_digits
from ..compile.date_text import timestamp
from ..datatypes import SqlType
from ..errors import UnsupportedError
from ..values import Value, let, quote_text
from .call import Call, function

_STANDARD = {"d": "M/d/yyyy", "D": "dddd, MMMM d, yyyy", "s": "yyyy-MM-ddTHH:mm:ss", "u": "yyyy-MM-dd HH:mm:ssZ"}
_FIELDS = {
    "yyyy": "%Y",
    "yy": "%y",
    "MMMM": "%B",
    "MMM": "%b",
    "MM": "%m",
    "M": "%-m",
    "dddd": "%A",
    "ddd": "%a",
    "dd": "%d",
    "d": "%-d",
    "HH": "%H",
    "H": "%-H",
    "hh": "%I",
    "h": "%-I",
    "mm": "%M",
    "m": "%-M",
    "ss": "%S",
    "s": "%-S",
    "fff": "%g",
    "ffffff": "%f",
    "fffffff": "%f0",
    "tt": "%p",
}
_PIECE = re.compile(r"""(?P<field>([yMdHhmsfFtzKg%])\2*)|'(?P<a>[^']*)'|"(?P<b>[^"]*)"|\\?(?P<c>.)""", re.DOTALL)
_CUSTOM_NUMBER = re.compile(r"(?P<group>#+,#*)?#*(?P<whole>0+)(?:\.(?P<places>0+))?")


def _date(value: Value, pattern: str) -> str | None:
    pieces = list(_PIECE.finditer(_STANDARD.get(pattern, pattern)))
    if len(pieces) == 1 == len(pattern) or any(piece["field"] not in (None, *_FIELDS) for piece in pieces):
        return None
    layout = "".join(
        _FIELDS[piece["field"]] if piece["field"] else (piece["a"] or piece["b"] or piece["c"] or "").replace("%", "%%")
        for piece in pieces
    )
    return f"strftime({timestamp(value)}, {quote_text(layout)})"


def _number(value: Value, pattern: str) -> str | None:
    if standard := re.fullmatch(r"([NFD])(\d?\d?)", pattern.upper()):
        letter, digits = standard.groups()
        if letter == "D" and value.type.family != "integer":
            return None
        grouped, width, places = (False, int(digits or 1), 0) if letter == "D" else (letter == "N", 1, int(digits or 2))
    elif custom := _CUSTOM_NUMBER.fullmatch(pattern):
        grouped, width, places = bool(custom["group"]), len(custom["whole"]), len(custom["places"] or "")
    else:
        return None
    if grouped and width > 1:
        return None

    def padded(x: str) -> str:
        size = f"greatest({width + places + bool(places)}, length(abs({x})::VARCHAR))::INTEGER"
        return f"CASE WHEN {x} < 0 THEN '-' ELSE '' END || lpad(abs({x})::VARCHAR, {size}, '0')"

    return let(grouped_digits if grouped else padded, f"{value.sql}::DECIMAL(38,{places})")


@function("FORMAT", 2, 3)
def _format(call: Call) -> Value:
    value, pattern = call.value(0), call.constant(1) or ""
    if call.has(2) and (call.constant(2) or "").lower() != "en-us":
        raise UnsupportedError(f"FORMAT with the culture '{call.constant(2)}'")
    if value.type.family in ("text", "binary", "guid", "bit", "null"):
        raise call.invalid(0)
    compile_pattern = _number if value.type.is_number else _date
    sql = compile_pattern(value, pattern) if pattern and value.type.family != "time" else None
    if sql is None:
        raise UnsupportedError(f"FORMAT of a {value.type.name} with the pattern '{pattern}'")
    return Value(sql, SqlType("nvarchar", 4000))
