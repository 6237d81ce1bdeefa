"""What a column that is left out may look like, and what the user can do about it."""

from dueline.model.notices import Part, Remedy

_column = Remedy.for_column
_OTHER_TIMES = _column("setup_time", bare=True), " or ", _column("wait", bare=True)
_CALENDARS = Remedy("calendar"), " or ", Remedy("downtime")
_WEIGHTS = Remedy("priority"), ", as in ", Remedy("priority", placeholder="urgent=10,high=3", quote='"')

# For each topic: what the column looks like, and how to have it count among jobs and among machines.
TOPICS: dict[str, tuple[str, Part, Part]] = {
    "steps": ("steps or links between jobs", ("Give ", _column("step"), " or ", _column("after")), ""),
    "lone steps": ("steps, though no order repeats", ("Name their order with ", _column("order")), ""),
    "repeated steps": ("steps that have several rows each", ("Name their order with ", _column("order")), ""),
    "routings": ("a choice between whole routings", "Keep the rows of one routing for each product", ""),
    "setups": ("setups", ("Give ", _column("setup_time"), ", or ", Remedy("setups")), ("Give ", Remedy("setups"))),
    "waits": ("waits", ("Give ", _column("wait")), ""),
    "shifts": ("shifts or stops", ("Give ", Remedy("hours"), ", ", _CALENDARS), ("Give an Hours column, ", _CALENDARS)),
    "capacity": ("a capacity", "", ("Give an Hours column, ", Remedy("calendar"), " or ", _column("count"))),
    "efficiency": ("an efficiency or a yield", "Count it in the durations", ("Give ", _column("efficiency"))),
    "status": ("a status or progress", ("Give ", _column("status")), ("Give ", _column("machines.status"))),
    "remaining": ("what is left of running jobs", "Plan with dueline replan", ""),
    "priority": ("a priority", ("Weigh it with ", _WEIGHTS), ""),
    "tools": ("tools, which jobs may have to share", "", ""),
    "operators": ("operators, whom jobs may have to share", "", ""),
    "pauses": ("whether a job may pause", "Give a column No pause, with yes for a job that may not", ""),
    "repeats": ("when its rows hold or come again", "", ""),
    "batches": ("batches", "", ""),
    "machines": ("machines", ("Give ", _column("machine")), ""),
    "dates": ("due dates", ("Give ", _column("due")), ""),
    "releases": ("a limit on when a job runs", ("Give ", _column("release"), " or ", _column("latest_end")), ""),
    "costs": ("a cost", ("Give ", _column("late_cost"), " or ", _column("late_fee")), ""),
    "times": ("a time that jobs take", ("Give ", _column("duration"), ", ", _OTHER_TIMES), ""),
    "pieces": ("a time for each piece", ("Give ", _column("quantity"), " ", _column("duration", "")), ""),
    "quantities": ("a quantity", ("If the routing's times are for one piece, give ", _column("piece_time")), ""),
    "made": ("a count that changes how much is left to make", ("Give ", _column("quantity"), ", or count it in"), ""),
    "ended": ("the end of jobs that are done", ("Plan with dueline replan, giving ", _column("actual_end")), ""),
    "actual times": ("when jobs really began or ended", "Plan with dueline replan, which reads that", ""),
    "base quantities": ("the quantity that the times are for", ("Give ", _column("base_quantity")), ""),
    "units": ("units of time", ("Give ", Remedy("column_units")), ""),
    "rates": ("rates that differ", "", ("To plan by them and not by the piece, give ", _column("piece_time", ""))),
    "twins": ("another that was read, in a second language", ("Choose between them with ", Remedy("columns")), ""),
    "sizes": (
        "either a size, or a cost or duration",
        ("Give ", _column("late_cost"), " or ", _column("duration", bare=True)),
        "",
    ),
}
# The topic of a column that lost its field to another.
TOPIC_OF_FIELD = {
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
IRRELEVANT_TOPICS = {
    "jobs": ("repeats",),
    "machines": ("machines", "dates", "releases", "costs", "steps"),
    "setups": ("setups", "dates", "releases", "costs", "steps", "priority", "status"),
    "calendar": ("shifts", "times", "dates", "releases", "costs", "steps", "priority"),
    "downtime": tuple(set(TOPICS) - {"machines", "capacity", "repeats"}),
}
