import pytest

from dueline.files.cells import lexicon, phrases
from dueline.files.cells.headers import Vocabulary, tokenize


@pytest.mark.parametrize(
    ("header", "field", "unit"),
    [
        ("ORDER NO.", "name", None),
        ("Job #", "name", None),
        ("jobId", "name", None),
        ("№ замовлення", "name", None),
        ("№ п/п", "name", None),
        ("PT", "duration", None),
        ("p_i", "duration", None),
        ("Duration (h)", "duration", "h"),
        ("Duration [min]", "duration", "min"),
        ("duration_minutes", "duration", "min"),
        ("processingTimeSeconds", "duration", "s"),
        ("Duration in days", "duration", "d"),
        ("Duration (h:mm)", "duration", None),
        ("Duration (mm:ss)", "duration", "mm:ss"),
        ("Est. run time (hrs)", "duration", "h"),
        ("estimated_hours", "duration", "h"),
        ("Hours required", "duration", "h"),
        ("Minutes", "duration", "min"),
        ("Тривалість виконання завдання", "duration", None),
        ("Тривалість, хв", "duration", "min"),
        ("Длительность (ч)", "duration", "h"),
        ("Deadline", "due", None),
        ("Due (d/m/y)", "due", None),
        ("due_date_hours", "due", "h"),
        ("Директивний строк", "due", None),
        ("Срок", "due", None),
        ("d", "due", None),
        ("Weight", "late_cost", None),
        ("Late cost (€/h)", "late_cost", "h"),
        ("penalty_per_day", "late_cost", "d"),
        ("Штраф за випередження", "early_cost", None),
        ("required_machine_type", "machine_type", None),
        ("Order due date/time", "due", None),
        ("Плановий час", "duration", None),
        ("Тривалість p_i", "duration", None),
        ("Завдання i", "name", None),
        ("Weight (w)", "late_cost", None),
        ("Due date d_j", "due", None),
        ("Not before", "release", None),
        ("Machine(s)", "machine", None),
        ("Duration(s)", "duration", "s"),
        ("Bake time (min)", "duration", "min"),
        ("Machine hours", "duration", "h"),
        ("Late cost EUR/h", "late_cost", "h"),
        ("Штраф за запізнення, грн/хв", "late_cost", "min"),
        ("Cost per minute early", "early_cost", "min"),
        ("Penalty per day of delay", "late_cost", "d"),
        ("Штраф за день просрочки", "late_cost", "d"),
        ("Tardiness cost per unit time", "late_cost", None),
        ("Заказ №", "name", None),
        ("Setup time", "setup_time", None),
        ("setup_minutes", "setup_time", "min"),
        ("Minutes per piece", "piece_time", "min"),
        ("Run time (s/pc)", "piece_time", "s"),
        ("processingTimePerUnit", "piece_time", None),
        ("Machine hours per 100 pcs", "piece_time", "h"),
        ("Cycle time (sec)", "piece_time", "s"),
        ("Wait (h)", "wait", "h"),
        ("Flat late fee", "late_fee", None),
        ("Late fee", "late_cost", None),
        ("Safety margin (h)", "margin", "h"),
        ("workcenter_id", "machine", None),
        ("Work Orders/Work Center/Name", "machine", None),
        ("Expected Time Required (In Mins)", "duration", "min"),
        ("Oper./Act.", "step", None),
    ],
)
def test_usual_headers(header, field, unit):
    found = Vocabulary(phrases.JOBS).look_up(header)
    assert (found.field, found.unit) == (field, unit)


@pytest.mark.parametrize(
    "header",
    [
        *("Customer", "Weight (kg)", "Вес, г", "Length (m)", "Order date", "Start"),
        *("Actual duration", "Cost", "Day", "Год", "Lead time", "Total", "Date"),
        *("Order time", "Customer name", "Customer ID", "Labour", "Labour per hour", "Total due EUR"),
        *("Late cost per unit", "Weight (g)", "Price per piece", "Hours per day worked", "Margin"),
    ],
)
def test_other_headers_are_never_guessed_at(header):
    assert Vocabulary(phrases.JOBS).look_up(header) is None


@pytest.mark.parametrize("phrases", [*map(lexicon.get_phrases, ("jobs", "machines", "setups")), phrases.PLAN])
def test_every_phrase_can_be_matched_and_has_one_meaning(phrases):
    listed = [phrase for tiers in phrases.values() for tier in tiers for phrase in tier.split(", ")]
    assert [phrase for phrase in listed if " ".join(tokenize(phrase)) != phrase] == []
    assert len(set(listed)) == len(listed)


def test_the_notice_says_which_column_became_what(desk):
    problem = desk.read("Order No,PT,Weight,priority,Customer,Customer\n007,2,3,high,North,N\n")
    assert '"Order No" as name, "PT" as duration, "Weight" as late_cost. Left out' in desk.notices
    assert problem.name == ("007",)
    assert dict(problem.extra) == {"priority": ("high",), "Customer": ("North",), "Customer (2)": ("N",)}


def test_rivals_are_ranked_or_refused(desk):
    assert desk.read("Time,Duration\n1,2\n").durations.tolist() == [2]
    assert desk.read("duration,Weight,Late cost\n1,2,3\n").late_cost.tolist() == [3]
    assert '"Duration" and "Processing time"' in desk.refusal("Duration,Processing time\n1,2\n")
    assert '"Due" and "Deadline"' in desk.refusal("Duration,Due,Deadline\n1,2,3\n")
    assert '"PT" and "PT"' in desk.refusal("PT,PT\n1,2\n")


def test_the_name_is_a_column_that_tells_jobs_apart(desk):
    assert desk.read("Order,Item,duration\n1,a,1\n1,b,2\n").name == ("a", "b")
    assert desk.read("Product,duration\nx,1\nx,2\n").name == ("1", "2")
    assert desk.read("job,duration\nA,1\n,2\nC,2\n").name == ("A", "row 3", "C")


def test_chosen_columns(desk):
    text = "Teil,Dauer (min),Duration,Weight\nWelle,5,9,4\n"
    problem = desk.read(text, columns={"name": "teil", "duration": "Dauer (min)", "late-cost": None})
    assert (problem.name, problem.durations[0], problem.unit, problem.late_cost[0]) == (
        ("Welle",),
        5,
        "min",
        1,
    )
    assert set(problem.extra) == {"Duration", "Weight"}
    assert 'names "Zeit" for duration' in desk.refusal(text, columns={"duration": "Zeit"})
    assert 'Did you mean "duration"' in desk.refusal(text, columns={"durration": "Teil"})
    assert "both" in desk.refusal(text, columns={"duration": "Weight", "due": "Weight"})


def test_a_row_of_units_below_the_header(desk):
    assert desk.read("job,duration (min)\n,min\nA,90\n").unit == "min"
    problem = desk.read("job,duration,late cost\n,min,EUR\nA,90,2\n", unit="h")
    assert (problem.durations[0], problem.late_cost[0]) == (1.5, 2)


def test_costs(desk):
    problem = desk.read("duration (min),late cost per hour,early cost\n1,$120,\n2,60 EUR,3\n")
    assert (problem.late_cost.tolist(), problem.early_cost.tolist()) == ([2, 1], [1, 3])
    assert '1 was taken for 1 empty cell in "early cost"' in desk.notices
    assert desk.read("duration,weight\n1,\n2,5\n", late_cost="2,5").late_cost.tolist() == [2.5, 5]
    desk.read("duration,weight\n1,4\n", late_cost=2)
    assert "--late-cost changes nothing" in desk.notices
