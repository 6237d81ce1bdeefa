"""Bring saved work of an earlier version up to the present one."""

from typing import Any

Document = dict[str, Any]


def migrate_work(document: Document) -> Document:
    """Return saved work in the present version.

    Version 1 had a list of `edits` where there is now a `log`, and no promises: the date of a rush order was only its
    due date. Such a date becomes a promise if the saved plan keeps it.
    """
    if document["version"] != 1:
        return document
    work = {key: value for key, value in document.items() if key != "edits"}
    plan, earlier = document.get("plan") or {}, document.get("earlier")
    day, as_of = int(earlier is not None), (plan.get("clock") or {}).get("start", "")[:19] or None
    done_before = _list_done(earlier or {})
    keys = {name: (order, step) for name, order, step in [*done_before, *_list_done(plan)]}
    keys |= {row["name"]: (row.get("order"), row.get("step")) for row in plan.get("jobs", ())}
    log: list[Document] = []

    def add(edit: Document, **more: Any) -> None:
        order, step = keys.get(edit.get("job", ""), (None, None))
        log.append(
            {"number": len(log) + 1, "edit": edit, "as_of": as_of, "day": day, "order": order, "step": step} | more
        )

    for name, *_ in done_before:
        add({"kind": "status", "job": name, "state": "done"}, source="assumed", day=0)
    promises = []
    for edit in document.get("edits", ()):
        add(_add_time_left(edit, plan))
        rows = [row for row in plan.get("jobs", ()) if edit.get("order") in (row.get("order") or row["name"],)]
        if (
            edit["kind"] == "rush"
            and edit.get("due") is not None
            and rows
            and not any(row["tardiness"] for row in rows)
        ):
            add({"kind": "promise", "order": edit["order"], "date": edit["due"]}, cause=len(log))
            promises.append(
                {"order": edit["order"], "date_at" if isinstance(edit["due"], str) else "date": edit["due"]}
            )
    if promises:
        work["plan"] = plan | {"promises": promises}
    return work | {"log": log, "day": day}


def _list_done(plan: Document) -> list[list[Any]]:
    return [[*key, None, None][:3] for key in plan.get("plan_basis", {}).get("standing", {}).get("done", ())]


def _add_time_left(edit: Document, plan: Document) -> Document:
    """Version 1 took a running job's machine and time left from the latest plan, which the log does not look at."""
    begun = plan.get("plan_basis", {}).get("standing", {}).get("begun", {}).get(edit.get("job"))
    if edit["kind"] != "status" or edit["state"] != "running" or begun is None:
        return edit
    return edit | {"remaining": begun[0], "machine": begun[1]}
