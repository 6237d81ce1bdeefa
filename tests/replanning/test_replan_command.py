import json
import re
from pathlib import Path

import pytest
from a_monday import HEAD, HOOD, HOURS, JSON, LID, MONDAY, NOON, ROOT, TRAY, WASH

import dueline


def starts(ran):
    return {job["name"]: job["start_at"][8:16] for job in json.loads(ran.out)["jobs"]}


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_a_plan_is_checked_and_taken_the_next_day(monday, run, suffix):
    ran = run("replan", "jobs.csv", f"mon.{suffix}", *WASH, *NOON, *JSON, "-o", f"noon.{suffix}")
    assert starts(ran) == {"Tray": "03T13:00", "Hood": "04T12:00"}
    assert 'changing to "cream", with 1 h left' in ran.err
    assert "Warning" not in ran.err
    assert run("check", "jobs.csv", f"noon.{suffix}", *WASH).out == "The plan is valid. It costs 0.\n"
    ran = run("replan", "jobs.csv", f"noon.{suffix}", *WASH, "--start", "2027-05-04 13:00", *JSON, "-o", f"t.{suffix}")
    changes = json.loads(ran.out)["changes"]
    assert (starts(ran), changes["done"], changes["new"]) == ({"Hood": "04T13:00"}, ["Tray"], [])
    assert run("check", "jobs.csv", f"t.{suffix}", *WASH).status == 0


def test_check_knows_the_changeover_that_the_plan_began_with(monday, run):
    run("replan", "jobs.csv", "mon.csv", *WASH, *NOON, "-o", "noon.csv")
    Path("noon.csv").write_text(Path("noon.csv").read_text("utf-8").replace("03 13:00:00", "03 12:00:00", 1), "utf-8")
    assert "before the machine is available" in run("check", "jobs.csv", "noon.csv", *WASH).out


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_options_carry_over_unless_given(files, run, suffix):
    files(jobs="Job,Duration,Due | Lid,90,2027-05-07")
    aims = ("--goal", "on-time", "--margin", "45", "--unit", "min", "--timezone", "Asia/Tokyo")
    run("solve", "jobs.csv", *MONDAY, *HOURS, *aims, "--days-off", "2027-05-05", "-o", f"mon.{suffix}")
    assert run("check", "jobs.csv", f"mon.{suffix}").out == "The plan is valid. It costs 0.\n"
    plan = dueline.replan("jobs.csv", f"mon.{suffix}", start="2027-05-04 09:00")
    clock = plan.problem.clock
    assert (clock.hours, clock.unit, clock.timezone, len(clock.days_off)) == (HOURS[1], "min", "Asia/Tokyo", 1)
    assert (plan.problem.late_cost[0], plan.problem.margin[0]) == (100, 45)
    later = dueline.replan("jobs.csv", plan, start="2027-05-04 10:00", goal="balanced", hours="Mon-Fri 06:00-14:00")
    assert (later.problem.late_cost[0], later.problem.margin[0]) == (1, 45)
    assert later.to_dict()["jobs"][0]["end_at"] == "2027-05-07T13:15:00+09:00"


def test_hours_that_went_to_the_machines_carry_over(files, run):
    files(jobs="Job,Duration (h),Due | Lid,3,2027-05-04", kit="Machine,Hours | Day, | Night,Mon-Fri 22:00-06:00")
    run("solve", "jobs.csv", *MONDAY, *HOURS, "--machines", "kit.csv", "-o", "mon.csv")
    plan = dueline.replan("jobs.csv", "mon.csv", start=NOON[1], machines="kit.csv", threads=1)
    assert plan.problem.machines[0].hours == HOURS[1]


@pytest.mark.parametrize(
    "given",
    [WASH, ("--machines", "2"), ("--calendar", "shifts.csv"), ("--downtime", "stops.csv"), ("--late-cost", "5")],
)
def test_what_is_not_given_again_is_warned_of(monday, files, run, given):
    files(
        shifts="Machine,Weekday,Start,End | M1,Mon-Fri,08:00,14:00", stops="From,To | 2027-05-05 08:00,2027-05-05 09:00"
    )
    run("solve", "jobs.csv", *MONDAY, *HOURS, *given, "-o", "plan.csv")
    ran = run("replan", "jobs.csv", "plan.csv", *NOON, *JSON)
    assert [given[0] in each for each in json.loads(ran.out)["warnings"]] == [True]
    assert run("replan", "jobs.csv", "plan.csv", *NOON, "--strict").status == 2
    assert "Warning" not in run("replan", "jobs.csv", "plan.csv", *NOON, *given).err


@pytest.mark.parametrize(("status", "left"), [("Status", "Remaining (min)"), ("Status", "Restzeit (min)")])
def test_status_and_remaining(monday, files, run, status, left):
    files(noon=f"{HEAD},{status},{left} | {LID},Running,30 | {TRAY},, | {HOOD},Cancelled,")
    ran = run("replan", "noon.csv", "mon.csv", *WASH, *NOON, *JSON)
    changes = json.loads(ran.out)["changes"]
    assert starts(ran) == {"Lid": "03T12:00", "Tray": "03T14:30"}
    assert (changes["newly_late"], changes["removed"]) == (["Lid", "Tray"], ["Hood"])
    assert "dueline replan" in run("solve", "noon.csv", *WASH, *NOON).err


def test_a_family_outlasts_its_last_row(monday, files, run):
    files(left=f"{HEAD} | Knob,1,2027-05-03 12:00,cream", washes="From,To,Time (h) | *,*,2")
    eleven = ("--start", "2027-05-03 11:00")
    assert starts(run("replan", "left.csv", "mon.csv", *WASH, *eleven, *JSON)) == {"Knob": "03T13:00"}
    files(left=f"{HEAD} | Tray,2,2027-05-03 13:00,cream")
    assert starts(run("solve", "left.csv", "--start-from", "mon.csv", *WASH, *eleven, *JSON)) == {"Tray": "03T13:00"}


def test_solve_takes_the_hours_of_its_start(monday, run):
    ran = run("solve", "jobs.csv", "--start-from", "mon.xlsx", *NOON, *JSON)
    assert (json.loads(ran.out)["clock"]["hours"], "Took the hours" in ran.err) == (HOURS[1], True)


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
@pytest.mark.parametrize(
    ("head", "first", "second"),
    [("Order,Step", "77,10", "77,20"), ("Job,After", "Prime,", "Finish,Prime")],
    ids=["steps", "links"],
)
def test_a_wait_outlasts_its_row_and_the_next_plan(files, run, suffix, head, first, second):
    head, first, second = f"{head},Duration (h),Wait (h),Due", f"{first},1,5,", f"{second},1,,2027-05-03 09:00"
    files(
        jobs=f"{head} | {first} | {second}",
        left=f"{head} | {second}",
        marked=f"{head},Status | {first},Done | {second},",
    )
    run("solve", "jobs.csv", *MONDAY, *HOURS, "-o", f"a.{suffix}")
    for today in ("jobs.csv", "left.csv", "marked.csv"):
        for old, new, hour in (("a", "b", 10), ("b", "c", 11)):
            ran = run(
                "replan", today, f"{old}.{suffix}", "--start", f"2027-05-03 {hour}:00", *JSON, f"-o{new}.{suffix}"
            )
            assert (list(starts(ran).values()), json.loads(ran.out)["changes"]["new"]) == (["03T14:00"], [])


def test_a_typed_plan_with_dates_alone(monday, files, run):
    files(typed="Job,Machine,Start | Lid,M1,2027-05-03 10:00 | Tray,M1,2027-05-03 15:00")
    ran = run("replan", "jobs.csv", "typed.csv", *HOURS, *WASH, *NOON, "--freeze", "4h", *JSON)
    assert starts(ran) == {"Lid": "03T12:00", "Tray": "03T15:00", "Hood": "04T12:00"}


def test_a_plan_with_no_clock_keeps_its_numbers(files, run):
    files(jobs="Job,Duration,Due | Lid,3,3 | Tray,4,7 | Hood,2,12")
    run("solve", "jobs.csv", "-o", "a.csv")
    plan = json.loads(run("replan", "jobs.csv", "a.csv", "--start", "5", *JSON, "-o", "b.csv").out)
    assert [(job["start"], job["end"]) for job in plan["jobs"]] == [(5, 7), (10, 12)]
    assert run("check", "jobs.csv", "b.csv").status == 0


def test_a_common_due_date_stays_where_it_was(files, run):
    files(jobs="Job,Duration (h) | Lid,3 | Tray,4")
    run("solve", "jobs.csv", *MONDAY, *HOURS, "--due", "2027-05-03 15:00", "--no-late", "-o", "a.csv")
    assert json.loads(run("replan", "jobs.csv", "a.csv", *NOON, *JSON).out)["due"] == 3


def test_bare_due_dates_on_a_clock_are_warned_of(files, run):
    files(jobs="Job,Duration (h),Due (h) | Lid,3,30")
    run("solve", "jobs.csv", *MONDAY, "-o", "a.csv")
    assert "Warning: Due dates that are plain numbers" in run("replan", "jobs.csv", "a.csv", *NOON).err


def test_a_json_problem_keeps_its_dates(monday, run):
    problem = dueline.read("jobs.csv", start=MONDAY[1], hours=HOURS[1], setups="washes.csv")
    Path("jobs.json").write_text(json.dumps(problem.to_dict()))
    ran = run("replan", "jobs.json", "mon.json", *NOON, *JSON, "-o", "noon.json")
    assert (starts(ran), "Warning" in ran.err) == ({"Tray": "03T13:00", "Hood": "04T12:00"}, False)
    assert run("check", "jobs.json", "noon.json").out == "The plan is valid. It costs 0.\n"


def test_when_all_is_done(monday, run):
    outputs = [f"--output=end.{suffix}" for suffix in ("csv", "json", "xlsx", "ics", "html")]
    assert "3 done" in run("replan", "jobs.csv", "mon.csv", *WASH, "--start", "2027-05-10 08:00", *outputs).out
    assert "0 new" in run("replan", "jobs.csv", "end.xlsx", *WASH, "--start", "2027-05-11 08:00").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--freeze", "soon"), "--freeze"),
        (("--freeze", "-2h"), "--freeze"),
        (("--start", "12"), "--start"),
        (("-o", "mon.csv"), "never overwritten"),
    ],
)
def test_bad_options(monday, run, arguments, words):
    ran = run("replan", "jobs.csv", "mon.csv", *WASH, *NOON, *arguments)
    assert (ran.status, ran.out, words in ran.err.partition("Error")[2]) == (2, "", True)


@pytest.mark.parametrize(
    "basis", [7, {"standing": {"done": [3]}}, {"options": {"goal": "fun"}}, {"revision": "x"}, [1]]
)
def test_a_damaged_basis_is_refused(monday, run, basis):
    Path("bad.json").write_text(json.dumps(json.loads(Path("mon.json").read_text()) | {"plan_basis": basis}))
    ran = run("replan", "jobs.csv", "bad.json", *NOON)
    assert (ran.status, ran.err.startswith("Error: bad.json")) == (2, True)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_basis_too_long_for_one_cell(suffix):
    names = [f"{'Long name ' * 30}{job}" for job in range(150)]
    problem = dueline.Problem(durations=[1] * 150, name=names, due=150, no_late=True)
    dueline.write(dueline.replan(problem, dueline.solve(problem), start=140, threads=1), f"plan.{suffix}")
    changes = dueline.replan(problem, f"plan.{suffix}", start=142, threads=1).changes
    assert (len(changes.done), changes.new) == (2, ())


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"status": {"Lod": "done"}}, "no job"),
        ({"status": {"Lid": "sort of"}}, "not known"),
        ({"remaining": {"Lid": -1}}, "negative"),
        ({"mashines": 2}, 'mean "machines"'),
        ({"machines": 2}, "only apply"),
        ({"start": "2027-05-03 12:00"}, "needs a problem with a clock"),
    ],
)
def test_bad_keywords(keywords, words):
    problem = dueline.Problem(durations=[1], name=["Lid"], due=5)
    with pytest.raises(dueline.InputError, match=words):
        dueline.replan(problem, dueline.solve(problem), **keywords)


def test_steadiness_is_paid_for_and_said(files, run):
    files(old="name,machine,start | Lid,M1,0 | Tray,M1,2", jobs="Job,Duration,Due,Late cost | Lid,2,0,10 | Tray,2,0,11")
    plans = [json.loads(run("replan", "jobs.csv", "old.csv", *JSON, *flags).out) for flags in ([], ["--steady", "0"])]
    found = [(plan["cost"], len(plan["changes"]["moved"]), plan["changes"]["steady_cost"]) for plan in plans]
    assert found == [(64, 0, 2), (62, 1, 0)]
    assert "Keeping it steady cost 2:" in run("replan", "jobs.csv", "old.csv").out


def test_amend_comes_before_the_rest_is_worked_out(monday):
    def with_a_stop(problem):
        assert problem.name == ("Lid", "Tray", "Hood")
        return problem.replace(machines=[dueline.Machine(closed=[(0, 2)])])

    plan = dueline.replan("jobs.csv", "mon.csv", start="2027-05-03 10:00", amend=with_a_stop, threads=1)
    assert (plan.schedule.start[0], plan.schedule.end[0]) == (2, 3)


def test_jobs_with_no_names_cannot_be_deleted_in_silence(files, run):
    files(jobs="Duration,Due | 1,1 | 2,3", left="Duration,Due | 2,3")
    run("solve", "jobs.csv", "-o", "a.csv")
    warned = ["no names" in run("replan", name, "a.csv", "--start", "1").err for name in ("jobs.csv", "left.csv")]
    assert warned == [False, True]


def test_a_family_that_the_plan_does_not_give_is_warned_of(monday, files, run):
    files(typed="Job,Machine,Start,End | Gone,M1,2027-05-03 08:00,2027-05-03 12:00 | Tray,M1,2027-05-03 14:00,")
    assert "a changeover may be missing" in run("replan", "jobs.csv", "typed.csv", *WASH, *NOON).err


def test_steps_with_no_family_raise_no_alarm(run):
    week = ROOT / "examples" / "week"
    shop = ("--machines", week / "machines.csv", "--setups", week / "changeovers.csv", "--goal", "on-time", *HOURS)
    first = run("solve", week / "monday.csv", *shop, "--start", "2027-03-01 08:00", "-o", "a.csv")
    second = run("replan", week / "tuesday.csv", "a.csv", *shop, "--start", "2027-03-02 08:00")
    assert (second.status, re.findall("Warning|No family", first.err + second.err)) == (0, [])


def test_a_fixed_start_may_be_past(files, run):
    files(jobs="Job,Duration (h),Due,Fixed start | Lid,5,2027-05-03,2027-05-03 08:00 | Tray,1,2027-05-04,")
    run("solve", "jobs.csv", *MONDAY, *HOURS, "-o", "a.csv")
    ran = run("replan", "jobs.csv", "a.csv", *NOON, *JSON, "-o", "b.csv")
    assert (starts(ran)["Lid"], "Warning" in ran.err, run("check", "jobs.csv", "b.csv").status) == (
        "03T12:00",
        False,
        0,
    )


def test_times_of_day_keep_their_day(files, run):
    files(jobs="Job,Duration (h),Release,Due,Status | Lid,1,09:00,11:00,Open | Tray,1,,18:00,")
    run("solve", "jobs.csv", *MONDAY, "-o", "a.csv")
    for old, new, start, lid in (
        ("a", "b", "03 12:00", "03T12:00"),
        ("b", "c", "03 13:00", "03T13:00"),
        ("c", "d", "04 08:00", "04T10:00"),
    ):
        ran = run("replan", "jobs.csv", f"{old}.csv", "--start", f"2027-05-{start}", *JSON, "-o", f"{new}.csv")
        assert starts(ran)["Lid"] == lid
        assert f"costs {json.loads(ran.out)['cost']:g}." in run("check", "jobs.csv", f"{new}.csv").out


def test_frames_on_both_sides(monday):
    pandas = pytest.importorskip("pandas")
    plan = dueline.replan(
        pandas.read_csv("jobs.csv"), pandas.read_csv("mon.csv"), start=NOON[1], setups="washes.csv", threads=1
    )
    assert (plan.changes.done, plan.problem.late_cost[0]) == (("Lid",), 100)
    assert dueline.to_frame(plan)["was_on"].tolist() == ["M1", "M1"]


def test_a_job_that_ends_on_the_dot_pays_no_fee_once_saved(files, run):
    files(jobs="Job,Duration (h),Due,Flat late fee | Lid,0.5,2027-05-03 08:40,500")
    run("solve", "jobs.csv", *MONDAY, "-o", "a.csv")
    assert run("check", "jobs.csv", "a.csv").out == "The plan is valid. It costs 0.\n"
