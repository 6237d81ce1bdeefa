"""A naive account of a small shop, to hold the work against. It shares no code with the product.

A step is known by its order and its place in the route, whatever the export or the page calls it.
"""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

MONDAY = datetime(2027, 3, 1, 8)
HOURS = "Mon-Fri 08:00-16:00"
MACHINES = {"Sanding": ["Sander"], "Painting": ["Booth 1", "Booth 2"], "Packing": ["Bench"]}
MACHINE_TABLE = "Machine,Work centre\n" + "".join(f"{m},{centre}\n" for centre, each in MACHINES.items() for m in each)
SETUP_TABLE = "From,To,Setup (min)\nwhite,white,15\nwhite,black,30\nblack,white,60\n"
# Does the export have a Status column, and does it keep the rows of finished steps?
STYLES = {"statuses": (True, True), "deletes": (False, False), "plain": (False, True)}


@dataclass
class Order:
    """`steps` are (work centre, hours, wait, colour). `states` is how far the order system has each."""

    steps: list
    due: datetime
    is_listed: bool = True
    states: dict = field(default_factory=dict)


@dataclass
class Ledger:
    """`marks` are the planner's (day, step, state), oldest first. `may_be_done` is all that ever counted as done."""

    style: str
    now: datetime = MONDAY
    day: int = 0
    has_fresh_export: bool = True
    orders: dict = field(default_factory=dict)
    marks: list = field(default_factory=list)
    may_be_done: set = field(default_factory=set)
    promises: dict = field(default_factory=dict)
    stops: list = field(default_factory=list)

    def list_steps(self):
        """The steps that the export or a rush order has, as the page can know them."""
        keeps_done = STYLES[self.style][1]
        return [
            (name, place)
            for name, order in self.orders.items()
            for place in range(len(order.steps))
            if keeps_done or order.states.get(place) != "done"
        ]

    def write_export(self):
        has_status = STYLES[self.style][0]
        lines = ["Order,Step,Work centre,Hours,Wait (h),Colour,Due" + ",Status" * has_status]
        for name, place in self.list_steps():
            if (order := self.orders[name]).is_listed:
                centre, hours, wait, colour = order.steps[place]
                cells = [name, 10 * (place + 1), centre, hours, wait or "", colour or "", f"{order.due:%Y-%m-%d %H:%M}"]
                lines.append(",".join(map(str, cells + [order.states.get(place, "open")] * has_status)))
        return "\n".join(lines) + "\n"

    def get_listed_state(self, step):
        order = self.orders[step[0]]
        return order.states.get(step[1], "open") if order.is_listed and STYLES[self.style][0] else None

    def judge(self, step):
        """Say "done" or "open" where what is known leaves no doubt, and else None."""
        name, place = step
        if self.get_listed_state(step) == "done":
            return "done"
        verdict = None
        for day, (order, at), state in self.marks:
            if order == name and at == place:
                verdict = "done" if state == "done" else "open" if day == self.day else "unsure"
            elif order == name and at > place and state != "open" and verdict != "done":
                is_latest = [each[2] for each in self.marks if each[1] == (order, at)][-1] == state
                verdict = "done" if is_latest and day == self.day else "unsure"
        if verdict is not None:
            return None if verdict == "unsure" else verdict
        if self.has_fresh_export and self.get_listed_state(step):
            return "open"
        return None if any((name, at) in self.may_be_done for at in range(place, 9)) else "open"


def add_working_time(moment, hours):
    """Move on by quarters of an hour, counting only those in which the shop is open."""
    for _ in range(round(4 * hours)):
        moment += timedelta(minutes=15)
        while moment.weekday() > 4 or not 8 <= moment.hour < 16:
            moment += timedelta(minutes=15)
    return moment
