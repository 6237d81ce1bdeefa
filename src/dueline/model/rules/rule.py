"""What a rule is, and what it reports when a plan breaks it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from dueline.model.rules.placement import Breach, Placement


class Rule(NamedTuple):
    """Something that every valid plan keeps, with all the words for it.

    Attributes:
        name: What `Violation.rule` calls it.
        capabilities: The fields that it judges. `check` refuses a problem with a field that nothing judges.
        find_breaches: Finds the jobs of a plan that break it.
        objection: Why a job cannot be held where it was put, by freezing or on the page. It may use `{machine}`,
            and the `{other}` job and the `{limit}` of the breach. Empty where placing a job cannot break the rule.
        remedy: What to change where the rule leaves no plan at all.
    """

    name: str
    capabilities: tuple[str, ...]
    find_breaches: Callable[[Placement], Iterable[Breach]]
    objection: str = ""
    remedy: str = ""
