"""A Gantt chart in characters: one line for each machine, over working time."""

import numpy as np

from dueline.analysis.timetable import STATE_NAMES, UNDATED
from dueline.report.monospace import clip, measure_width, pad
from dueline.report.plan import ReportPlan
from dueline.report.wording import escape_text, shorten

MOST_LINES = 16
FILLS = "░▒█="
SETUP, CLOSED, BETWEEN, DUE = "~", "·", "▏", "┃"


def draw_text_chart(plan: ReportPlan, width: int) -> list[str]:
    """Draw the first machines, the time scale and the key, as lines of at most `width` cells."""
    shown = min(len(plan.problem.machines), MOST_LINES)
    names = [clip(escape_text(name), max(width // 5, 4)) for name in plan.problem.machine_names[:shown]]
    margin = max(map(measure_width, names)) + 1
    # One column is kept for the due line, so that it hides no job.
    cells = max(min(width, 160) - margin - 2, 10)
    first, last = plan.extent
    scale = cells / (last - first)
    due = plan.result.due
    due_cell = round((due - first) * scale) if due is not None and first <= due <= last else None
    lines = []
    for machine, name in enumerate(names):
        row = _draw_row(plan, machine, cells, due_cell)
        if due_cell is not None:
            row.insert(due_cell, DUE)
        lines.append((pad(name, margin) + "".join(row)).rstrip())
    if shown < len(plan.problem.machines):
        lines.append(f"... {len(plan.problem.machines) - shown:,} more machines")
    key = [f"{fill * 2} {name}" for fill, name in zip(FILLS, STATE_NAMES[:UNDATED], strict=False)]
    key += [f"{FILLS[UNDATED] * 2} earlier step"] if (plan.state == UNDATED).any() else []
    key += [f"{SETUP * 2} setup"] if plan.setup.any() else []
    key += [f"{CLOSED * 2} closed"] if plan.calendars else []
    key += [] if due_cell is None else [f"{DUE} due"]
    return lines + [(" " * margin + line).rstrip() for line in (_draw_scale(plan, cells, due_cell), "  ".join(key))]


def _draw_row(plan: ReportPlan, machine: int, cells: int, due_cell: int | None) -> list[str]:
    """Each cell shows what the machine is doing in the middle of its time."""
    jobs = plan.get_jobs_on(machine)
    row = [" "] * cells
    middles = np.interp(np.arange(cells) + 0.5, [0, cells], plan.extent)
    coming = np.searchsorted(plan.end[jobs], middles)
    bars: dict[int, list[int]] = {}
    closed = np.zeros(cells, dtype=bool)
    if machine in plan.calendars:
        closed = np.searchsorted(plan.calendars[machine].closed.ravel(), middles, side="right") % 2 == 1
        row = [CLOSED if shut else " " for shut in closed.tolist()]
    for cell in np.flatnonzero((coming < len(jobs)) & ~closed).tolist():
        job = int(jobs[coming[cell]])
        if middles[cell] >= plan.start[job]:
            row[cell] = FILLS[plan.state[job]]
            bars.setdefault(job, []).append(cell)
        elif middles[cell] >= plan.setup_span[0][job]:
            row[cell] = SETUP
    # A job shorter than a cell would vanish between two middles.
    at_work = np.where(plan.paused[jobs] > 0, plan.start[jobs], (plan.start[jobs] + plan.end[jobs]) / 2)
    own_cells = np.interp(at_work, plan.extent, [0, cells - 1e-9]).astype(int)
    for cell, first in zip(*np.unique(own_cells, return_index=True), strict=True):
        if row[cell] in (" ", CLOSED) and jobs[first] not in bars:
            row[cell] = FILLS[plan.state[jobs[first]]]
    crowded = sum(map(len, bars.values())) < 3 * len(bars)
    for job, bar in bars.items():
        if len(bar) > 1 and not crowded:
            row[bar[0]] = BETWEEN
        # A name is never split by a pause or the due line, and leaves some of the fill showing.
        bar = [cell for rank, cell in enumerate(bar) if cell == bar[0] + rank]
        name = shorten(plan.format_label(job), max(len(bar) - 2, 7))
        stop = bar[0] + 1 + len(name)
        if measure_width(name) == len(name) <= len(bar) - 2 and due_cell not in range(bar[0] + 2, stop):
            row[bar[0] + 1 : stop] = name
    return row


def _draw_scale(plan: ReportPlan, cells: int, due_cell: int | None) -> str:
    """The times of both ends, and of the due line where there is room."""
    first, last = plan.extent
    (left,) = plan.times.format_cells([first])
    right, due = plan.times.format_cells([last, plan.result.due or 0], ending=True)
    line = left + " " + right.rjust(cells - len(left) - (due_cell is None))
    if due_cell is not None:
        begin = due_cell - len(due) // 2
        if len(left) < begin < len(line) - len(right) - len(due):
            return line[:begin] + due + line[begin + len(due) :]
    return line
