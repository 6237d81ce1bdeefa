"""The state that a tab polls for. scripts/types.js describes it."""

import threading
from collections.abc import Callable, Mapping
from typing import Any

import msgspec

from dueline.app.promises import describe_missed_promises
from dueline.app.values import MOST_FILE_BYTES, Notice, collect_notices
from dueline.app.work.examples import EXAMPLES
from dueline.app.work.overview import Overview, build_overview
from dueline.app.work.planner import PendingChange, Planner
from dueline.app.work.reading import inspect_work
from dueline.app.work.rush_orders import QuotedDates
from dueline.app.work.search import Search, describe_failure
from dueline.app.work.state import Work
from dueline.report import order_quote
from dueline.report.tables import list_rows
from dueline.server.plan_view import build_failed_plan_view, build_plan_view
from dueline.server.reading_view import build_empty_reading_view, build_reading_view

_MOST_NAMED = 3


class _CachedView:
    """A view that is made again only when what it shows has changed. `stamp` counts those times."""

    def __init__(self, failed: Callable[[Notice], Any]) -> None:
        self._failed = failed
        self.stamp, self.content = 0, msgspec.Raw(b"null")
        self._shown: object = None

    def update(self, shown: object, view: Callable[[], Any]) -> None:
        """Build the view again if `shown`, which stands for what it shows, has changed."""
        if shown != self._shown:
            try:
                with collect_notices([]):
                    self.content = msgspec.Raw(msgspec.json.encode(view()))
            except Exception as error:
                # The work is kept, so a fault that took the whole page down would be there again on each start.
                self.content = msgspec.Raw(msgspec.json.encode(self._failed(describe_failure(error))))
            self.stamp, self._shown = self.stamp + 1, shown


class StateView:
    """Turns a planner's state into JSON. The large parts are cached, and sent only to a tab that lacks them."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._parts = {"reading": _CachedView(build_empty_reading_view), "plan": _CachedView(build_failed_plan_view)}
        self._parts["overview"] = _CachedView(lambda _: Overview())
        self._quote = _CachedView(lambda _: None)
        self._notices: tuple[Notice, ...] = ()
        self._assumed: tuple[str, ...] = ()
        self._lock = threading.Lock()

    def encode(self, stamps: Mapping[str, str]) -> bytes:
        """Encode the state for a tab. `stamps` are those of the parts that it has already."""
        with self._lock:
            planner, parts = self._planner, self._parts
            # In this order, a search that is seen to have ended has its plan in the snapshot.
            search = planner.search
            is_running, best = search is not None and search.is_running, search and search.best
            version, work, result = planner.take_snapshot()
            parts["overview"].update(version, lambda: self._build_overview(work))
            parts["reading"].update((work.files, work.options, work.earlier), lambda: self._read(work))
            if is_running and best:
                shown = (planner.search_count, best.cost, f"{best.gap:.2f}")
                parts["plan"].update(shown, lambda: build_plan_view(best, None, self._notices))
            else:
                known = self._notices, self._assumed
                parts["plan"].update(version, lambda: result and build_plan_view(result, work, *known))
            quote, pending = planner.quote, planner.pending
            self._quote.update((planner.search_count, quote is None), lambda: quote and _build_quote_view(quote))
            state = {
                "stamps": {name: part.stamp for name, part in parts.items()},
                "version": version,
                "files": [file.name for file in work.files],
                "options": msgspec.structs.asdict(work.options),
                "canGoOn": work.has_schedule or work.earlier is not None,
                "reached": work.reached,
                "question": _build_question_view(pending) if pending and not is_running else None,
                "offered": [file.name for file in planner.offered],
                "undo": planner.undo_label,
                "redo": planner.redo_label,
                "search": _build_search_view(search) if search and is_running else None,
                "failure": search.failure.to_dict() if search and search.failure and not is_running else None,
                "searches": planner.search_count,
                "quote": self._quote.content,
                "examples": [
                    {"name": name, "title": each.title, "about": each.about} for name, each in EXAMPLES.items()
                ],
                "mostBytes": MOST_FILE_BYTES,
            }
            lacking = {name: part.content for name, part in parts.items() if stamps.get(name) != str(part.stamp)}
            return msgspec.json.encode(state | lacking)

    def _build_overview(self, work: Work) -> Overview:
        overview = build_overview(work)
        self._assumed = overview.assumed
        return overview

    def _read(self, work: Work) -> dict[str, Any]:
        if not work.files:
            return build_empty_reading_view(None)
        report = inspect_work(work)
        self._notices = report.notices
        return build_reading_view(report)


def _build_search_view(search: Search) -> dict[str, Any]:
    # Loading compiled code is reported as compiling too, but is over in a moment.
    waits = search.is_compiling and search.elapsed > 1.5
    return {"purpose": search.purpose, "label": search.label, "elapsed": search.elapsed, "compiling": waits}


def _build_question_view(pending: PendingChange) -> dict[str, Any]:
    causes = describe_missed_promises(pending.result)
    return {"change": pending.work.label, "orders": pending.orders, "lines": [causes[name] for name in pending.orders]}


def _build_quote_view(quoted: QuotedDates) -> dict[str, Any]:
    quote, (date, *earlier) = quoted.quote, quoted.dates
    rows = list_rows(order_quote.build_earlier_columns(quote, _MOST_NAMED)) if earlier else []
    return {
        "order": quote.order,
        "headline": order_quote.format_headline(quote),
        "lines": [order_quote.describe_certainty(quote), *order_quote.list_remarks(quote)],
        "date": date,
        "earlier": [{"date": day, "text": text, "harm": harm} for day, (text, harm) in zip(earlier, rows, strict=True)],
    }
