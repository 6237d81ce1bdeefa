"""What the page is told of the planner. The large parts are sent only to a tab that lacks them."""

import threading
from collections.abc import Callable, Mapping
from typing import Any

import msgspec

from dueline.files.cells.size_limits import MOST_FILE_BYTES
from dueline.model.errors import collect_notices
from dueline.server.edits import Status
from dueline.server.examples import EXAMPLES
from dueline.server.plan_view import no_plan, plan_view
from dueline.server.planner import Planner
from dueline.server.reading_view import no_reading, reading_view
from dueline.server.search import Search, reported


class _Part:
    """A view that is made again only when what it shows has changed. `stamp` counts those times."""

    def __init__(self, failed: Callable[[str], Any]) -> None:
        self._failed = failed
        self.stamp, self.content = 0, msgspec.Raw(b"null")
        self._shown: object = None

    def update(self, shown: object, view: Callable[[], Any]) -> None:
        if shown != self._shown:
            try:
                with collect_notices([]):
                    self.content = msgspec.Raw(msgspec.json.encode(view()))
            except Exception as error:
                # The work is kept, so a fault that took the whole page down would be there again on each start.
                self.content = msgspec.Raw(msgspec.json.encode(self._failed(reported(error))))
            self.stamp, self._shown = self.stamp + 1, shown


class Display:
    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._parts = {"reading": _Part(no_reading), "plan": _Part(no_plan)}
        self._lock = threading.Lock()

    def state(self, stamps: Mapping[str, str]) -> bytes:
        """`stamps` are those of the parts that the tab has."""
        with self._lock:
            planner, parts = self._planner, self._parts
            # In this order, a search that is seen to have ended has its plan in the snapshot.
            search = planner.search
            is_running, best = search is not None and search.is_running, search and search.best
            version, work, result = planner.snapshot()
            parts["reading"].update((work.files, work.options, work.earlier), lambda: reading_view(work))
            if is_running and best:
                parts["plan"].update((planner.searches, best.cost, f"{best.gap:.2f}"), lambda: plan_view(best))
            else:
                parts["plan"].update(version, lambda: result and plan_view(result, work))
            state = {
                "stamps": {name: part.stamp for name, part in parts.items()},
                "version": version,
                "files": [file.name for file in work.files],
                "options": msgspec.structs.asdict(work.options),
                "edits": [
                    {"text": str(edit), "edit": edit}
                    for edit in work.edits
                    if not (isinstance(edit, Status) and edit.state == "open")
                ],
                "goesOn": work.earlier is not None,
                "undo": planner.steps[0],
                "redo": planner.steps[1],
                "search": self._running(search) if search and is_running else None,
                "failure": search.failure if search and not is_running else None,
                "searches": planner.searches,
                "quote": planner.promise and planner.promise.view,
                "examples": [
                    {"name": name, "title": each.title, "about": each.about} for name, each in EXAMPLES.items()
                ],
                "mostBytes": MOST_FILE_BYTES,
            }
            lacking = {name: part.content for name, part in parts.items() if stamps.get(name) != str(part.stamp)}
            return msgspec.json.encode(state | lacking)

    def _running(self, search: Search) -> dict[str, Any]:
        # Loading compiled code is reported as compiling too, but is over in a moment.
        waits = search.is_compiling and search.elapsed > 1.5
        return {"purpose": search.purpose, "label": search.label, "elapsed": search.elapsed, "compiling": waits}
