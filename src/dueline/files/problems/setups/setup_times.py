"""Setup times for all machines and for each, with `*` spelled out."""

from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np

from dueline.files.cells.headers import split_unit, to_key, tokenize
from dueline.files.cells.lexicon import get_words
from dueline.files.cells.phrases import ANY_MACHINE, BEFORE_FIRST_JOB
from dueline.files.cells.size_limits import MOST_SETUPS
from dueline.files.cells.table import DASHES, Faults, make_file_error
from dueline.files.problems.machines.eligibility import find_machines, report_unknown
from dueline.files.problems.machines.fleet import Fleet
from dueline.files.problems.setups.setup_tables import SetupTable
from dueline.files.tables.timescale import Timescale
from dueline.model.errors import InputError, notify, warn
from dueline.model.notices import Remedy
from dueline.model.setups import Pair
from dueline.model.text import format_number, list_names

# No family is empty, so this can stand for every other one.
_ANY = ""
# Of a larger table, the problem gets only the setups between the families in use.
_MOST_KEPT_WHOLE = 100_000
_WILDCARDS = ANY_MACHINE | set(get_words("cells.other"))

Times = dict[Pair, float]


def read_setups(
    tables: Sequence[SetupTable], fleet: Fleet, timescale: Timescale, families: Iterable[str | None], faults: Faults
) -> dict[int | None, Times]:
    """By the index of their machine, and under None those of all. Families are spelled as the jobs spell them."""
    spelled = {to_key(family): family for family in dict.fromkeys(families) if family}
    stated: dict[int | None, Times] = {}
    tables = [table for table in tables if table.sources]
    for table, machines in zip(tables, _find_row_machines(tables, fleet, faults), strict=True):
        _gather(table, machines, spelled, timescale, stated, faults)
    listing = set().union(*(table.families for table in tables))
    has_wildcard = any(_ANY in pair for times in stated.values() for pair in times)
    if tables and not has_wildcard and (unlisted := sorted(spelled[each] for each in spelled.keys() - listing)):
        # Where no family at all is listed, the setups are surely meant for something else.
        tell = notify if len(unlisted) < len(spelled) else warn
        origin = tables[0].table.origin
        text = f"{origin} lists no setups for the families {list_names(unlisted)}, so they need none."
        tell(text, code="families-without-setups", place=origin.location, count=len(unlisted))
    if has_wildcard and len(spelled) ** 2 * len(stated) > MOST_SETUPS:
        origin = tables[0].table.origin
        text = f"{origin}: its * stands for over the limit of {MOST_SETUPS:,} setups. Group the jobs in fewer "
        text += "families, or give each job its own in a column Setup time."
        raise InputError(text, code="too-many-setups", place=origin.location, limit=MOST_SETUPS)
    in_use = list(spelled.values())
    return {machine: _expand_wildcards(times, in_use) for machine, times in stated.items()} if has_wildcard else stated


def _gather(
    table: SetupTable,
    machines: Sequence[Sequence[int | None]],
    spelled: dict[str, str],
    timescale: Timescale,
    stated: dict[int | None, Times],
    faults: Faults,
) -> None:
    arrivals = {name: to_key(name) for names in table.targets for name in set(names)}
    real = {*arrivals.values(), *spelled}

    def family(name: str) -> str:
        return spelled.get(to_key(name)) or (_ANY if to_key(name) in _WILDCARDS else name)

    firsts = {name for name in set(table.sources) if name in DASHES or to_key(name) in BEFORE_FIRST_JOB - real}
    origins = {name: None if name in firsts else family(name) for name in set(table.sources)}
    sources, ends = [origins[name] for name in table.sources], {name: family(name) for name in arrivals}
    is_large, in_use = len(sources) * len(table.times) > _MOST_KEPT_WHOLE, {None, _ANY, *spelled.values()}
    wanted = np.array([source in in_use or not is_large for source in sources])
    for column, targets in zip(table.times, table.targets, strict=True):
        times = timescale.to_numbers(column)
        filled, values = np.flatnonzero(~np.isnan(times) & wanted).tolist(), times.tolist()
        clashes = {}
        for at in filled:
            pair = (sources[at], ends[targets[at % len(targets)]])
            if is_large and pair[1] not in in_use:
                continue
            for machine in machines[at]:
                if (earlier := stated.setdefault(machine, {}).setdefault(pair, values[at])) != values[at]:
                    clashes[at] = (
                        f"differs from this pair's earlier {format_number(earlier)}. "
                        "Keep one, or give each its Machine."
                    )
        faults.add(column, list(clashes), clashes.__getitem__)


def _find_row_machines(tables: Sequence[SetupTable], fleet: Fleet, faults: Faults) -> list[list[Sequence[int | None]]]:
    """For each row of each table its machines: by a column, by a caption, or else all."""
    found: list[list[Sequence[int | None]]] = []
    general = []
    for each in tables:
        if column := each.table.get_filled("machine"):
            named, unknown = find_machines(column, fleet)
            if fleet.stated or fleet.is_default:
                report_unknown(column, unknown, fleet, faults)
            elif unknown:
                text = f"{column.origin}: left out the setups of {list_names(list(unknown))}, which no job names."
                notify(text, code="setups-of-unknown-machine", place=column.locate())
            found.append([[None] if (own := named[cell]) is None else own for cell in column.cells])
        else:
            machines = _match_captions(each.captions, fleet)
            general += [each.table.origin] * (machines is None and len(each.times) > 1)
            found.append([[None] if machines is None else machines] * len(each.sources))
    if len(general) > 1:
        file, sheets = general[0].file, [each.sheet or each.file for each in general]
        text = f": the sheets {list_names(sheets)} could each hold the setups. Name each after its machine, one of "
        advice = f"{list_names(fleet.names)}, or choose with ", Remedy("sheets", key="setups", placeholder="NAME"), "."
        raise make_file_error(file, text, advice, code="several-setup-sheets", sheets=sheets)
    return found


def _match_captions(captions: Sequence[str], fleet: Fleet) -> list[int] | None:
    """The machines that a sheet's name, a title or a corner names, as in "Setups Booth 2 (min)"."""
    named = {word: list[int]() for word in fleet.down}.items()
    known = {"".join(tokenize(word)): machines for word, machines in (*named, *fleet.index_names().items())}
    phrases = (*get_words("sheets.setups"), *get_words("setups.time"), *get_words("words.on_machine"))
    fillers = {*" ".join(phrases).split(), "for", "matrix", "times"}
    for caption in captions if not fleet.is_default else ():
        for wording in (tokenize(caption), split_unit(caption)[0]):
            for name in ("".join(wording), "".join(word for word in wording if word not in fillers)):
                if name and name in known and not (name.isdigit() and name not in fleet.names):
                    return known[name]
    return None


def _expand_wildcards(times: Times, families: Sequence[str]) -> Times:
    """A pair of its own comes first. Of a `*` before and a `*` after, the longer holds; `*` to `*` is the rest."""
    result = {pair: time for pair, time in times.items() if _ANY not in pair}
    for source, target in product([None, *families], families):
        if source != target and (source, target) not in result:
            pairs = [(source, _ANY)] if source is None else [(source, _ANY), (_ANY, target)]
            found = [times[pair] for pair in pairs if pair in times]
            if found or (source is not None and (_ANY, _ANY) in times):
                result[source, target] = max(found) if found else times[_ANY, _ANY]
    return result
