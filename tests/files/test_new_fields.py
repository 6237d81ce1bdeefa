"""A row in the table of fields is all that files/ needs to read a job's field from a column and write it to a plan."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import dueline

ROWS = {
    "latest_start": "TIME, inf",
    "rest": "DURATION, 0",
    "scrap_fee": "MONEY, 0",
    "idle_cost": "RATE, 0",
    "crew": "AMOUNT, nan",
    "is_hot": "FLAG, False",
    "mould": "TEXT",
    "spare": "REFERENCE",
}
JOBS = """Job,Duration (h),Due,Latest start,Rest (min),Scrap fee,Idle cost per min,Crew,Is hot,Mould,Spare
A,1,2027-03-03,2027-03-01,90,$5,2,3,yes,Big,saw
B,2,2027-03-03,,,,,,,,
"""
# No solver takes the fields yet, so the plan is made without them.
READ_AND_WRITE = """
import dataclasses, io, json, sys, dueline
from dueline.files.plans.plan_csv import format_plan_csv

problem = dueline.read(io.StringIO(sys.argv[1]), start="2027-03-01 06:00", machines="Saw", strict=True)
plan = dueline.solve(problem.replace(**dict.fromkeys(sys.argv[2:])))
text = format_plan_csv(dataclasses.replace(plan, problem=problem))
assert dueline.read_plan(io.StringIO(text), problem).start.tolist() == plan.schedule.start.tolist()
print(json.dumps([problem.to_dict()["jobs"], text.splitlines()]))
"""


def insert_before(path, line, lines):
    text = path.read_text("utf-8")
    assert text.count(line) == 1
    path.write_text(text.replace(line, "".join(lines) + line), "utf-8")


def test_a_new_field_of_any_dimension_is_read_from_its_column_and_written_to_a_plan(tmp_path):
    model = shutil.copytree(Path(dueline.__file__).parent, tmp_path / "dueline") / "model"
    rows = [f'    Field("{name}", JOB, {rest}, version=2),\n' for name, rest in ROWS.items()]
    insert_before(model / "fields.py", '    Field("after", JOB', rows)
    insert_before(
        model / "problem.py", "        fixed_start: Column = None,", [f"        {name}=None,\n" for name in ROWS]
    )
    command = [sys.executable, "-c", READ_AND_WRITE, JOBS, *ROWS]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    (first, second), lines = json.loads(done.stdout)
    assert [first[name] for name in ROWS] == [18, 1.5, 5, 120, 3, True, "Big", "Saw"]
    assert not any(second.get(name) for name in ROWS)
    first, second = (dict(zip(lines[0].split(","), line.split(","), strict=False)) for line in lines[1:])
    assert [first[name] for name in ROWS] == ["2027-03-02 00:00:00", "1.5", "5", "120", "3", "1", "Big", "Saw"]
    assert not any(second[name] for name in ROWS)
