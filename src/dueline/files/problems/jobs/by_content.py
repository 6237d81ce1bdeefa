"""Columns of jobs that their values give away: machines, families and units of time."""

import re
from collections.abc import Sequence

from dueline.files.cells.headers import SPANS, Vocabulary, has_word, to_key, tokenize
from dueline.files.cells.lexicon import get_phrases, get_words
from dueline.files.cells.table import BLANKS, Column, Table
from dueline.files.cells.unit_names import find_unit
from dueline.files.problems.machines.eligibility import find_machines
from dueline.files.problems.machines.fleet import Fleet
from dueline.files.problems.setups.setup_tables import SetupTable
from dueline.files.tables.columns import BY_HEADER, list_free
from dueline.files.tables.shapes import ROWS_SAMPLED, collect_keys, is_mostly, is_value, sample
from dueline.model.errors import InputError, warn
from dueline.model.notices import Remedy
from dueline.model.text import enquote, list_names

UNIT_OF = "unit of "
"""With a field after it, what a column of units also is."""

BY_MACHINES = "its values name machines"
_MOST_TRIED = 300


def match_machines(table: Table, fleet: Fleet, vocabulary: Vocabulary) -> None:
    """A column whose values all name machines, or their groups, says where a job runs."""
    if not fleet.stated:
        return
    known = fleet.index_names().keys() | fleet.down
    their_headers = {to_key(column.header) for column in fleet.columns}
    as_machines = Vocabulary(get_phrases("machines"))
    for column in list_free(table)[:_MOST_TRIED]:
        if not (values := sample(column)) or not (to_key(values[0]) in known or not is_value(values[0])):
            continue
        twin = next((each for each in fleet.columns if to_key(each.header) == to_key(column.header)), None)
        if twin and twin.field is None and not is_mostly(twin, is_value) and _is_a_group(twin, column):
            twin.take_for("group", f"the jobs name its values under {enquote(column.header)}")
        found, unknown = find_machines(column.select_rows([column.cells.index(cell) for cell in values]), fleet)
        if unknown or not any(found.values()):
            continue
        usual, theirs = vocabulary.look_up_usual(column.header), as_machines.look_up_usual(column.header)
        is_name = usual is not None and usual.field == "name"
        # Small numbers stand in many columns, and a job's own name may be that of its machine.
        fitting = (to_key(column.header) in their_headers or theirs is not None) and not is_name
        if is_mostly(column, is_value) and not fitting:
            continue
        if usual and (usual.field != "name" or usual.get_tier("jobs") not in ("operation", "product", "name")):
            continue
        by_name = all(to_key(cell) in fleet.name_spellings for cell in values)
        field = "machine" if by_name or not fleet.get_column("type") else "machine_type"
        if vocabulary.chosen.keys() & {field, "machine"} or table.get_filled("machine") or table.get_column(field):
            continue
        if usual:  # it may still name the steps or the product
            column.also += (field,)
        else:
            column.take_for(field, BY_MACHINES)


def _is_a_group(twin: Column, column: Column) -> bool:
    """Both tables have this column, it tells machines apart, and it is no remark."""
    harmless = not set(tokenize(twin.header)).isdisjoint(get_words("hints.harmless"))
    values = collect_keys(twin)
    return not harmless and len(values) > 1 and collect_keys(column) <= values


def warn_of_routes(table: Table, fleet: Fleet) -> None:
    """A cell of machines is a choice among them, but with arrows, or a time for each, it is meant as a route."""
    if (machine := table.get_filled("machine")) is None:
        return
    pairs = list(zip(machine.cells[:ROWS_SAMPLED], table.get_cells("duration"), strict=False))
    has_arrows = any(re.search(r"\w\s*(?:-*>|→)\s*\w", cell) for cell in sample(machine))
    has_times = any("," in time for _, time in pairs) and all(
        names.count(",") == time.count(",") and to_key(names) not in fleet.name_spellings
        for names, time in pairs
        if "," in names + time
    )
    if has_arrows or has_times:
        text = f"{machine.describe()} seems to list the steps of each job, but a row is "
        text += "planned as one step on one machine. Give each step its own row, with the columns Order and Step."
        warn(text, code="route-in-one-cell", place=machine.locate())


def match_units(table: Table, vocabulary: Vocabulary) -> None:
    """One column of units holds for all times of its row. Of several, each holds for the time on its left."""
    spans = [each for each in table.columns if each.field in SPANS or each.is_on_machine]
    left_of = {column.position + 1: column for column in spans}
    found = [(column, True) for column in table.columns if column.field == "time_unit"]
    for column in list_free(table)[:_MOST_TRIED] if "time_unit" not in vocabulary.chosen else ():
        usual, values = vocabulary.look_up_usual(column.header), sample(column)
        headed = usual is not None and usual.field == "time_unit"
        # "m" may be metres, and "S", "M" and "H" sizes.
        is_plain = any(len(each) > 1 or each == "h" or (headed and each == "H") for each in values)
        are_units = is_plain and all(map(find_unit, values))
        if values and headed and usual is not None and usual.rank < 1:
            column.take_for("time_unit", BY_HEADER)
        elif are_units and (headed or (usual is None and column.position in left_of)):
            column.take_for("time_unit", "its values are units of time")
        if column.field:
            found.append((column, headed))
    for column, headed in found:
        neighbour = left_of.get(column.position)
        served = spans if len(found) == 1 and headed else [neighbour] if neighbour else []
        column.also += tuple(UNIT_OF + str(span.field) for span in served if span.unit is None)
        if not served:
            column.leave_out("no time stands on its left", "units")


def match_family(tables: Sequence[Table], setups: list[SetupTable]) -> list[SetupTable]:
    """Find the column whose values the setups list. Returns the setups that have one."""
    listing = [each for each in setups if each.sources]
    if not listing or any(table.get_filled("family") for table in tables):
        return setups
    families = {family for each in listing for family in each.families}
    subject = {word for each in listing for word in each.subject}
    usable = (None, "name", "order", "product", "operation", "step")
    # A plain Setup may be the number of one, and not its time.
    for column in filter(None, (table.get_filled("setup_time") for table in tables)):
        if _can_name_setups(column, families):
            column.leave_out("")
            subject |= set(tokenize(column.header))
    merits = {}
    for column in (column for table in tables for column in table.columns[:_MOST_TRIED] if column.field in usable):
        values = collect_keys(column) if column.evidence != "--leave-out" else set()
        named = not subject.isdisjoint(tokenize(column.header))
        # Setups with a * need not list most families.
        if 2 * len(values & families) > len(values) or (named and values & families):
            # Numbers overlap by chance, so the share of both sides counts.
            merits[column] = (named, len(values & families) / len(values | families), column.field is None)
    best = [column for column in merits if merits[column] == max(merits.values())]
    if best and all(column.cells == best[0].cells for column in best):
        chosen = best[0]
        chosen.take_for("family", "the setups list its values")
        if not merits[chosen][0] and is_mostly(chosen, is_value) and (len(merits) > 1 or chosen.field != "family"):
            text = f"{chosen.origin}: the setups of {listing[0].table.origin} were matched to {enquote(chosen.header)} "
            text += "by its numbers alone. Say which column they are for with "
            warn(text, Remedy.for_column("family"), ".", code="family-guessed", place=chosen.locate())
        return setups
    if any(table.get_column("family") for table in tables) and not best:
        return setups
    advice = Remedy.for_column("family"), ", or plan without setups with ", Remedy.for_column("family", "")
    if all(each.table.evidence == "its headers" for each in listing):
        for each in listing:
            origin = each.table.origin
            text = f"{origin} looks like setups, but was left out, as no column of the jobs has its families."
            warn(text, " Name one with ", advice, code="setups-left-out", place=origin.location)
            each.table.kind, each.table.evidence = None, "no column has its families"
            for column in each.table.columns:
                column.leave_out("")
        return []
    rivals = f" It could be {list_names([column.header for column in best])}." if best else ""
    text = f"{tables[0].origin} has no Family column to go with the setups of {listing[0].table.origin}.{rivals}"
    raise InputError(text, " Name it with ", advice, code="no-family-column", place=tables[0].origin.location)


def _can_name_setups(column: Column, families: set[str]) -> bool:
    is_plain = column.evidence == BY_HEADER and column.unit is None and not has_word(column.header, "hints.times")
    return is_plain and collect_keys(column) <= families


def find_unit_column(table: Table, span: Column) -> Column | None:
    """The column that gives each of the span's cells its unit."""
    units = table.get_column(UNIT_OF + str(span.field))
    return None if units is None or span.unit is not None or BLANKS.issuperset(units.cells) else units
