"""What a column that is left out may look like, and what the user can do about it."""

# For each topic: what the column looks like, and how to have it count among jobs and among machines.
TOPICS: dict[str, tuple[str, str, str]] = {
    "steps": ("steps or links between jobs", "Give --column step=HEADER or --column after=HEADER", ""),
    "lone steps": ("steps, though no order repeats", "Name their order with --column order=HEADER", ""),
    "repeated steps": ("steps that have several rows each", "Name their order with --column order=HEADER", ""),
    "routings": ("a choice between whole routings", "Keep the rows of one routing for each product", ""),
    "setups": ("setups", "Give --column setup_time=HEADER, or --setups", "Give --setups"),
    "waits": ("waits", "Give --column wait=HEADER", ""),
    "shifts": (
        "shifts or stops",
        "Give --hours, --calendar or --downtime",
        "Give an Hours column, --calendar or --downtime",
    ),
    "capacity": ("a capacity", "", "Give an Hours column, --calendar or --column count=HEADER"),
    "efficiency": ("an efficiency or a yield", "Count it in the durations", "Give --column efficiency=HEADER"),
    "status": ("a status or progress", "Give --column status=HEADER", "Give --column machines.status=HEADER"),
    "remaining": ("what is left of running jobs", "Plan with dueline replan", ""),
    "priority": ("a priority", 'Weigh it with --priority, as in --priority "urgent=10,high=3"', ""),
    "tools": ("tools, which jobs may have to share", "", ""),
    "operators": ("operators, whom jobs may have to share", "", ""),
    "pauses": ("whether a job may pause", "Give a column No pause, with yes for a job that may not", ""),
    "repeats": ("when its rows hold or come again", "", ""),
    "batches": ("batches", "", ""),
    "machines": ("machines", "Give --column machine=HEADER", ""),
    "dates": ("due dates", "Give --column due=HEADER", ""),
    "releases": ("a limit on when a job runs", "Give --column release=HEADER or --column latest_end=HEADER", ""),
    "costs": ("a cost", "Give --column late_cost=HEADER or --column late_fee=HEADER", ""),
    "times": ("a time that jobs take", "Give --column duration=HEADER, setup_time=HEADER or wait=HEADER", ""),
    "pieces": ("a time for each piece", "Give --column quantity=HEADER --column duration=", ""),
    "quantities": ("a quantity", "If the routing's times are for one piece, give --column piece_time=HEADER", ""),
    "made": ("a count that changes how much is left to make", "Give --column quantity=HEADER, or count it in", ""),
    "ended": ("the end of jobs that are done", "Give those jobs the Status Done", ""),
    "base quantities": ("the quantity that the times are for", "Give --column base_quantity=HEADER", ""),
    "units": ("units of time", "Give --column-unit", ""),
    "rates": ("rates that differ", "", "To plan by them and not by the piece, give --column piece_time="),
    "twins": ("another that was read, in a second language", "Choose between them with --column", ""),
    "sizes": ("either a size, or a cost or duration", "Give --column late_cost=HEADER or duration=HEADER", ""),
}
# The topic of a column that lost its field to another.
RIVALS = {
    **dict.fromkeys(("duration", "piece_time", "time", "margin"), "times"),
    "setup_time": "setups",
    "wait": "waits",
    "after": "steps",
    "before": "steps",
    "release": "releases",
    **dict.fromkeys(("machine", "machine_type", "other_machine"), "machines"),
    **dict.fromkeys(("status", "done", "working", "day_off"), "status"),
    **dict.fromkeys(("hours", "start", "end", "break", "break_start", "break_end"), "shifts"),
    "efficiency": "efficiency",
    "speed": "efficiency",
    "count": "capacity",
    "priority": "priority",
}
# What each kind of table is about anyway, or cannot be changed by.
BESIDE_THE_POINT = {
    "jobs": ("repeats",),
    "machines": ("machines", "dates", "releases", "costs", "steps"),
    "setups": ("setups", "dates", "releases", "costs", "steps", "priority", "status"),
    "calendar": ("shifts", "times", "dates", "releases", "costs", "steps", "priority"),
    "downtime": tuple(set(TOPICS) - {"machines", "capacity", "repeats"}),
}
