"""Saving a plan, editing it, and comparing what comes back."""

import csv
import io

import numpy as np

import dueline

FORMATS = [".json", ".csv", ".xlsx"]


def written(desk, result, suffix, **options):
    dueline.write(result, desk.folder / f"plan{suffix}", **options)
    return desk.folder / f"plan{suffix}"


def edit_csv(path, edit):
    rows = list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig"), newline="")))
    edit(rows)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0].keys())
        writer.writeheader()
        writer.writerows(rows)
    return path


def assert_same_plan(schedule, expected):
    assert schedule.machine.tolist() == expected.machine.tolist()
    assert schedule.position.tolist() == expected.position.tolist()
    assert np.allclose([schedule.start, schedule.end], [expected.start, expected.end], rtol=1e-12, atol=1e-8)
