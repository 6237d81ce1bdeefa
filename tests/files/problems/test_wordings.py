"""The same tables under the headers that other order systems give them."""

import pytest

ROWS = "71,10,Saw,3,20\n71,20,Mill,4,20\n72,10,Mill,2,30\n72,20,Saw,5,30\n"
JOBS = "Job,Duration (h),Due (h)\nA,4,8\nB,2,9\n"
START = "2027-04-05 06:00"


def assert_two_orders(problem):
    assert problem.name == ("71/10", "71/20", "72/10", "72/20")
    assert problem.after == ((), ("71/10",), (), ("72/10",))
    assert problem.machine_names == ("Saw", "Mill")
    assert problem.durations.min(axis=1).tolist() == [3, 4, 2, 5]
    assert problem.due[1::2].tolist() == [20, 30]


@pytest.mark.parametrize(
    "header",
    [
        "JobNum,OprSeq,ResourceID,EstProdHours,ReqDueDate",
        "Prod. Order No.,Operation No.,Work Center No.,Run Time,Due Date",
        "Works Order,Op Step,Station,Op Time,Cust Due Date",
        "prod_order,stage_idx,work_cell,proc_hours,due",
        "OrderID,OpSeq,WorkCenter,ProcTime,DueDate",
        "Project,Task no,Machine,Hours,Due",
        "OP,Seq.,Recurso,Tempo,Prazo",
        "OT,Operación,Máquina,Duración,Vencimiento",
    ],
)
def test_headers_of_steps(desk, header):
    problem = desk.read(f"{header}\n{ROWS}")
    assert_two_orders(problem)
    assert problem.warnings == ()


def test_a_short_form_gives_way_to_a_known_header(desk):
    assert desk.read("Job,Duration,Cust Due Date,Ship date\nA,1,5,9\n").due.tolist() == [9]


def test_an_unknown_order_beside_steps(desk):
    problem = desk.read(f"Traveller,Step,Machine,Duration,Due\n{ROWS}")
    assert_two_orders(problem)
    assert ['"Traveller" was taken for the order' in each for each in problem.warnings] == [True]


@pytest.mark.parametrize("header", ["Unit", "Where"])
def test_words_that_change_from_step_to_step_look_like_machines(desk, header):
    rows = ROWS.replace("Saw", "R1").replace("Mill", "F2")
    (warning,) = desk.read(f"Order,Step,{header},Duration,Due\n{rows}").warnings
    assert f'"{header}" looks like machines' in warning


def test_a_status_on_an_orders_first_row_only(desk):
    text = "Order,Status,Step,Duration\nA,Done,1,2\n,,2,3\nB,Open,1,4\n,,2,5\n"
    assert desk.read(text).name == ("B/1", "B/2")
    of_steps = "Order,Step,Status,Duration\nA,1,Done,2\n,2,,3\nB,1,Open,4\n,2,,5\n"
    assert desk.read(of_steps).name == ("A/2", "B/1", "B/2")


def test_a_sales_order_names_the_steps_of_its_product(desk):
    routing = desk.put("Item,Step,Duration\nP1,1,2\nP1,2,3\nP2,1,4\n", "routing.csv")
    assert desk.read("Sales order,Item\nS1,P1\nS2,P2\n", routing=routing).name == ("S1/1", "S1/2", "S2/1")


@pytest.mark.parametrize("header", ["Lot size,Cycle time,Setup", "Batch qty,Time per piece,Prep time"])
def test_pieces_and_their_setup(desk, header):
    problem = desk.read(f"Job,{header}\nA,10,2,5\nB,4,3,0\n")
    assert (problem.durations.tolist(), problem.warnings) == ([25, 12], ())


def test_machines_that_count_those_of_a_work_centre(desk):
    machines = desk.put("Work centre,Machines\nTurn,2\nMill,1\n", "machines.csv")
    assert desk.read(JOBS, machines=machines).machine_names == ("Turn 1", "Turn 2", "Mill")


@pytest.mark.parametrize("header", ["Outage start,Outage end", "start_ts,end_ts", "Stop from,Stop until"])
def test_headers_of_a_stop(desk, header):
    stops = desk.put(f"Asset,{header}\nX,2027-04-05 08:00,2027-04-05 10:00\n", "stops.csv")
    problem = desk.read(JOBS, machines="X,Y", downtime=stops, start=START)
    assert [machine.get("closed") for machine in problem.to_dict()["machines"]] == [[[2, 4]], None]


def test_headers_of_a_shift(desk):
    def read(header):
        days = desk.put(f"Machine,Date,{header}\nX,2027-04-05,06:00,14:00\n", "days.csv")
        return desk.read(JOBS, calendar=days, start=START).to_dict()

    assert read("Shift begins,Shift ends") == read("Start,End")


def test_setups_that_name_one_family_beside_a_wildcard(desk):
    setups = desk.put("from_colour,to_colour,time\nred,*,2\n", "setups.csv")
    problem = desk.read("Job,Duration,Due,Colour\nA,4,8,red\nB,2,9,blue\n", setups=setups)
    assert problem.to_dict()["setups"] == [{"from": "red", "to": "blue", "time": 2}]


def test_an_end_date_may_be_the_due_date(desk):
    (warning,) = desk.read("Job,Hours,Planned end date\nA,4,2027-04-06\n").warnings
    assert '"Planned end date" looks like due dates' in warning


@pytest.mark.parametrize(
    "columns", ["Size;H;M", "Customer,Pos;Acme,10;Acme,20", "PO number,Net value;4500,100;4500,120", "Week,Rev;7,1;7,2"]
)
def test_columns_that_only_seem_to_matter(desk, columns):
    header, first, second = columns.split(";")
    problem = desk.read(f"Job,Duration,{header}\nA,4,{first}\nB,2,{second}\n")
    assert (problem.durations.tolist(), problem.warnings) == ([4, 2], ())


@pytest.mark.parametrize(
    "text",
    [
        "Job,Order no,Stage,Duration\nA,S1,Design,1\nB,S1,Build,2\nC,S1,Build,3\n",
        "Item,Seq,Material,Duration\nA,1,oak,1\nB,2,oak,2\nC,3,oak,3\n",
    ],
)
def test_jobs_of_their_own_stay_apart(desk, text):
    problem = desk.read(text)
    assert (problem.name, problem.after) == (("A", "B", "C"), None)


def test_subtotals_of_orders_even_of_one_step(desk):
    text = "Order,Step,Duration\nA,1,4\nA Total,,4\nB,1,1\nB,2,2\nB Total,,3\n"
    assert desk.read(text).name == ("A/1", "B/1", "B/2")


@pytest.mark.parametrize("header", ["Hours per 100", "Run time (h/100)"])
def test_a_time_for_a_hundred(desk, header):
    assert desk.read(f"Job,Qty,{header}\nA,200,2\nB,50,2\n").durations.tolist() == [4, 1]


def test_a_stop_of_all_machines(desk):
    stops = desk.put("Machine,From,To\nAll machines,2,4\n", "stops.csv")
    machines = desk.read(JOBS, machines="X,Y", downtime=stops).to_dict()["machines"]
    assert [machine["closed"] for machine in machines] == [[[2, 4]]] * 2


@pytest.mark.parametrize("option", ["calendar", "machines"])
def test_a_shift_with_a_length_for_its_end(desk, option):
    def read(header, value):
        days = desk.put(f"Machine,Date,Start,{header}\nX,2027-04-05,22:00,{value}\n", "days.csv")
        return desk.read(JOBS, start=START, **{option: days})

    assert read("Hours", 7.5).to_dict() == read("End", "05:30").to_dict()
    assert read("Hours", 7.5).warnings == ()
