"""The fields that each kind of method honours. A method is never given a problem that uses any other."""

ONE_STEP = frozenset(
    {"durations", "due", "due_from", "early_cost", "late_cost", "release", "latest_end", "no_late", "family", "setups"}
    | {"machines", "a machine's speed", "a machine's time_factor", "a machine's available_from"}
)
WORKSHOP = (
    ONE_STEP
    | {"after", "wait", "no_pause", "late_fee", "margin", "fixed_machine", "fixed_start"}
    | {"a machine's closed", "a machine's hours", "a machine's family", "a machine's setups"}
)
