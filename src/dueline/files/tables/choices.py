"""What the user chose for the columns of each kind of table: --column, --column-unit and --leave-out."""

from collections.abc import Sequence

from dueline.files.cells.headers import MOMENTS, RATES, SPANS, Vocabulary, to_key, tokenize
from dueline.files.cells.lexicon import get_phrases
from dueline.files.cells.table import Column, Table, make_option_error
from dueline.files.cells.unit_names import find_unit
from dueline.files.tables.options import KINDS, ReadOptions
from dueline.model.errors import InputError
from dueline.model.notices import Remedy
from dueline.model.text import suggest

# Their headers are among those of a name, and the rows decide which they are.
_KEYS = ("order", "operation", "product")
# These need no kind before them.
_SHORT = dict.fromkeys(("speed", "time_factor", "available_from", "rate", "efficiency", "count"), "machines")
_SHORT |= {"from": "setups", "to": "setups"}


def get_word_table(kind: str) -> str:
    """The table of the language files that has this kind's headers."""
    return "jobs" if kind == "routing" else kind


def list_fields(kind: str) -> list[str]:
    """List the fields that a column of this kind of table can be read as."""
    return [*get_phrases(get_word_table(kind)), *((*_KEYS, "rate") if get_word_table(kind) == "jobs" else ())]


def qualify_field(kind: str, field: str) -> str:
    """What --column calls a field of this kind of table."""
    short = _SHORT.get(field, "jobs") == kind
    return field if short else f"{kind}.{field}"


class Choices:
    """`columns` and `units` hold, for each kind of table, the header or unit of each field."""

    def __init__(self, options: ReadOptions) -> None:
        self.columns: dict[str, dict[str, str]] = {kind: {} for kind in KINDS}
        self.units: dict[str, dict[str, str]] = {kind: {} for kind in KINDS}
        self.left_out = {to_key(name) for name in options.leave_out}
        self._vocabularies: dict[tuple[str, ...], Vocabulary] = {}
        for given, header in options.columns.items():
            kind, field = _parse_field(given, "columns")
            self.columns[kind][field] = "" if header is None else str(header).strip()
        for given, name in options.column_units.items():
            kind, field = _parse_field(given, "column_units")
            if field not in (*SPANS, *MOMENTS, *RATES):
                raise make_option_error("column_units", given, "is not a time. Name a field such as duration or due.")
            if (unit := find_unit(str(name))) is None:
                raise make_option_error("column_units", name, "is not a unit. Use s, min, h or d.")
            self.units[kind][field] = unit

    def get_vocabulary(self, kind: str, machines: Sequence[str] = ()) -> Vocabulary:
        """Return the headers of a kind of table, with the user's choices and the names of the machines."""
        # A choice for the jobs also reaches their routing, as the two become one table.
        chosen = self.columns["jobs"] | self.columns[kind] if kind == "routing" else self.columns[kind]
        if (kind, *machines) not in self._vocabularies:
            self._vocabularies[kind, *machines] = Vocabulary(get_phrases(get_word_table(kind)), chosen, machines)
        return self._vocabularies[kind, *machines]

    def give_units(self, tables: Sequence[Table]) -> None:
        """Set the units that the user chose on their columns. A unit for no column raises `InputError`."""
        for kind, units in self.units.items():
            own = [table for table in tables if kind in (table.kind, get_word_table(str(table.kind)))]
            for field, unit in units.items():
                columns = [each for table in own for each in table.columns if _is_read_as(each, field)]
                if not columns:
                    name = qualify_field(kind, field)
                    text = f": no column is read as {name}. Name it with ", Remedy.for_column(name), "."
                    raise InputError(Remedy("column_units"), text, code="unit-without-column", field=name)
                for column in columns:
                    column.unit = unit


def _is_read_as(column: Column, field: str) -> bool:
    return column.field == field or (field == "duration" and column.is_on_machine)


def _parse_field(given: object, option: str) -> tuple[str, str]:
    known = {qualify_field(kind, field): (kind, field) for kind in KINDS for field in list_fields(kind)}
    known |= {f"{kind}.{field}": (kind, field) for kind, field in known.values()}
    name = ".".join("_".join(tokenize(part)) for part in str(given).split("."))
    if name in known:
        return known[name]
    # A field may go by any of its usual headers: --column deadline=Termin.
    if (meaning := Vocabulary(get_phrases("jobs")).look_up(str(given))) is None:
        raise make_option_error(option, given, f"is not a field. {suggest(name, known)}")
    return "jobs", meaning.field
