"""Which job of one list each job of another is: by order and step, which outlast a change of name, or by name."""

from collections import Counter
from collections.abc import Sequence
from unicodedata import normalize

import numpy as np

from dueline.model.basis import JobKey
from dueline.model.columns import Ints

NormalName = str | float


def match_job_keys(keys: Sequence[JobKey], among: Sequence[JobKey]) -> Ints:
    """Find the index of each of the `keys` `among` the others, or -1."""
    found = match_names([key.name for key in keys], [key.name for key in among])
    if not (any(key.step for key in keys) and any(key.step for key in among)):
        return found
    ours, theirs = list(map(_normalize_step, keys)), list(map(_normalize_step, among))
    for index, (step, other) in enumerate(zip(ours, found.tolist(), strict=True)):
        # An order's only step goes by the order's name, which its next step then takes over.
        if step and other >= 0 and theirs[other] not in (None, step) and step[0] == normalize_name(keys[index].name):
            found[index] = -1
    # Steps that run side by side share their order and step, so their names come first.
    in_ours, in_theirs, named = Counter(ours), Counter(theirs), set(found.tolist())
    places = {step: at for at, step in enumerate(theirs) if step and in_theirs[step] == 1}
    for index, step in reversed(list(enumerate(ours))):
        if step in places and (in_ours[step] == 1 or places[step] not in named):
            found[index] = places.pop(step)
    return found


def match_names(names: Sequence[str], among: Sequence[str]) -> Ints:
    """Find the index of each name `among` the others, or -1. A spreadsheet may have turned 007 into 7."""
    exact = {name: index for index, name in enumerate(among)}
    found = {name: exact.get(name, exact.get(name.strip(), -1)) for name in dict.fromkeys(names)}
    if -1 in found.values():
        loose: dict[NormalName, int] = {}
        for index, name in enumerate(among):
            loose[normalize_name(name)] = -1 if normalize_name(name) in loose else index
        found |= {name: loose.get(normalize_name(name), -1) for name, index in found.items() if index < 0}
    return np.fromiter(map(found.get, names), np.int64, len(names))


def normalize_name(name: str) -> NormalName:
    """Reduce a name to what its spellings share: its number, or its text without case and extra spaces."""
    try:
        return float(name.replace(",", "."))
    except ValueError:
        words = normalize("NFKC", name).casefold().removeprefix("'").split()
        return "".join(filter(str.isprintable, " ".join(words)))


def _normalize_step(key: JobKey) -> tuple[NormalName, NormalName] | None:
    return (normalize_name(key.order or key.name), normalize_name(key.step)) if key.step else None
