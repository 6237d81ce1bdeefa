"""Orders with a routing, times for each piece, and the exports of order systems."""

from math import inf

import pandas as pd
import pytest

import dueline

ORDERS = [["Order", "Item", "Qty", "Due"], ["N1", "Gate", 2, 90], ["N2", "post", 5, 80]]
ROUTING = [
    ["Product", "Op no", "Work centre", "Setup (min)", "Min per piece"],
    ["Gate", 20, "Welding", 5, 10],
    ["Gate", 10, "Cutting", None, 3],
    ["Post", 10, "Cutting", 4, 2],
    ["Fence", 10, "Cutting", 1, 1],
]
MACHINES = [["Machine", "Work centre"], ["Saw 1", "Cutting"], ["Saw 2", "Cutting"], ["Torch", "Welding"]]


def csv(rows):
    return "".join(",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)


def frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def test_files_sheets_and_frames_give_the_same(desk):
    orders, routing, machines = (
        desk.put(csv(rows), f"{at}.csv") for at, rows in enumerate((ORDERS, ROUTING, MACHINES))
    )
    problem = desk.read(orders, routing=routing, machines=machines)
    assert (problem.name, problem.after) == (("N1/10", "N1/20", "N2/10"), ((), ("N1/10",), ()))
    assert problem.durations.tolist() == [[6, 6, inf], [inf, inf, 25], [14, 14, inf]]
    assert (problem.due[1:].tolist(), problem.unit, problem.warnings) == ([90, 80], "min", ())
    assert dict(problem.extra) == {"Item": ("Gate", "Gate", "post"), "Qty": ("2", "2", "5")}
    assert desk.read(desk.book(Orders=ORDERS, Routing=ROUTING, Machines=MACHINES)) == problem
    assert desk.read(desk.book(A=ROUTING, B=MACHINES, C=ORDERS)) == problem
    assert desk.read([machines, routing, orders]) == problem
    assert dueline.read(frame(ORDERS), routing=frame(ROUTING), machines=frame(MACHINES)) == problem


def test_steps_that_are_listed_order_by_order(desk):
    steps = [
        ["Order no", "Operation ID", "Seq", "Hours", "Status"],
        [1, "a", 1, 2, "Done"],
        [1, "b", 2, 3, None],
        [1, "c", 3, 1, None],
        [2, "d", 1, 4, None],
    ]
    orders = [["Order no", "Qty", "Due", "Status"], [1, 2, 9, "Open"], [2, 1, 8, "Cancelled"], [3, 1, 7, "Done"]]
    problem = desk.read(desk.book(Orders=orders, Operations=steps))
    assert (problem.name, problem.durations.tolist(), problem.due[1], problem.warnings) == (("b", "c"), [3, 1], 9, ())


def test_an_order_of_several_products(desk):
    problem = desk.read("Order,Item,Qty\nN1,Gate,1\nN1,Post,1\n", routing=desk.put(csv(ROUTING), "r.csv"))
    assert problem.name == ("N1 Gate/10", "N1 Gate/20", "N1 Post/10")


def test_a_routing_that_names_no_product_holds_for_all(desk):
    problem = desk.read("Order,Qty\nA,2\nB,3\n", routing=desk.put("Operation,Min per piece\nCut,1\nSew,5\n", "r.csv"))
    assert (problem.name, problem.durations.tolist()) == (("A/Cut", "A/Sew", "B/Cut", "B/Sew"), [2, 10, 3, 15])
    assert list(problem.extra) == ["Qty"]


def test_a_routing_in_unknown_words(desk):
    routing = desk.put("Vara,Rad,Tid\nGate,2,5\nGate,1,3\n", "r.csv")
    columns = {"step": "Rad", "piece_time": "Tid", "quantity": "Antal", "name": "Beställning"}
    problem = desk.read("Beställning,Sak,Antal\nN1,Gate,2\n", routing=routing, columns=columns)
    assert (problem.name, problem.durations.tolist()) == (("N1/1", "N1/2"), [6, 10])


def test_doubtful_routings_raise_a_warning(desk):
    routing = desk.put("Product,Machine,Time\nGate,Saw,3\nGate,Torch,5\nPost,Saw,1\n", "r.csv")
    doubtful = desk.read(csv(ORDERS), routing=routing)
    assert doubtful.name == ("N1/1", "N1/2", "N2/1")
    assert ["no column of steps" in doubtful.warnings[0], "piece_time" in doubtful.warnings[1]] == [True, True]
    choice = desk.read(csv(ORDERS), routing=routing, columns={"step": None, "piece_time": "Time"})
    assert (choice.name, choice.durations.tolist(), choice.warnings) == (("N1", "N2"), [[6, 10], [5, inf]], ())


@pytest.mark.parametrize(
    ("orders", "words"),
    [
        ("Order,Item,Qty\nN1,Gate,1\nN2,Door,1\n", 'jobs.csv, row 3, column "Item": "Door" has no steps in r.csv'),
        ("Order,Item,Qty\nN1,Door,1\n", "share no column"),
        ("Order,Item,Qty\nN1,Gate,\n", 'jobs.csv, row 2, column "Qty": an empty cell is not a quantity'),
        ("Order,Item,Qty\nN1,Gate,1\nN1,Gate,2\n", "is also in row 2"),
        ("Order,Item\nN1,Gate\n", "--column quantity=HEADER"),
    ],
)
def test_bad_orders(desk, orders, words):
    assert words in desk.refusal(orders, routing=desk.put(csv(ROUTING), "r.csv"))


def test_a_step_that_nearly_matches_raises_a_warning(desk):
    routing = desk.put("Product,Step,Time\nGate.,1,4\nGate,2,5\nPost,1,6\n", "r.csv")
    (warning,) = desk.read("Order,Product\n1,Gate\n", routing=routing).warnings
    assert 'row 2, column "Product": "Gate." matches no order' in warning


def test_a_bad_cell_of_a_routing_is_told_once(desk):
    routing = desk.put("Product,Step,Time\nGate,1,slow\n", "r.csv")
    assert desk.refusal("Order,Product\n1,Gate\n2,Gate\n", routing=routing).startswith('r.csv, row 2, column "Time"')


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("Qty,Run time (min/pc)\n100,2\n", [200]),
        ("Qty,Cycle time (s),Setup (h)\n10,30,0.5\n", [35]),
        ("Qty,Hours per 100 pcs\n50,1\n", [30]),
        ("Qty,Base quantity,Minutes per piece\n50,10,2\n", [10]),
        ("Qty,Pieces per hour\n50,100\n", [30]),
        ("Qty,Min/pc,Duration (min)\n5,2,\n5,,7\n", [10, 7]),
        ("Qty,Min/pc,Setup (min),Duration (min)\n5,2,3,13\n", [13]),
        ("Setup time,Run time,Time unit\n5,10,MIN\n1,2,Hours\n", [15, 180]),
        ("Setup time,Unit,Run time,Unit\n30,MIN,2,H\n", [150]),
        ("Duration,Qty,Unit\n90,4,m\n", [90]),
        ("Duration,Setup\n90,left jaw\n", [90]),
    ],
)
def test_the_time_of_a_step(desk, text, minutes):
    assert desk.read(text, unit="min").durations.tolist() == pytest.approx(minutes)


def test_times_that_disagree_raise_a_warning(desk):
    assert "is not the quantity times" in desk.read("Qty,Min/pc,Duration (min)\n5,2,99\n").warnings[0]
    assert '"Cycle time" looks like a time for each piece' in desk.read("Duration,Cycle time\n5,2\n").warnings[0]
    assert '"ells" is no unit of time' in desk.refusal("Duration,Time unit\n5,ells\n")


@pytest.mark.parametrize(
    "text",
    [
        "Order;Sequence;Oper./Act.;Work center;Operation short text;Setup time;Unit;Processing time;Unit;"
        "System Status\n"
        "7;0;0010;SAW;Cut;0;MIN;1;H;CNF REL\n7;0;0020;SAW;Trim;15;MIN;0,25;H;REL\n"
        "7;0;0030;MILL;Face;15;MIN;0,5;H;REL PRT\n",
        "AUFNR;VORNR;ARBPL;MGVRG;BMSCH;VGW01;VGE01;VGW02;VGE02\n7;0010;SAW;20;10;10;MIN;10;MIN\n7;0020;MILL;20;1;5;MIN;120;S\n",
        "Manufacturing Order,Work Order,Work Center,Expected Duration,Real Duration,Status\n"
        "WH/MO/7,Cut,SAW,30,0,Ready\nWH/MO/7,Face,MILL,45,0,Waiting for another WO\nWH/MO/8,Cut,SAW,9,9,Finished\n",
        "production_id,name,workcenter_id,duration,duration_expected,state\n7,Cut,SAW,0,30,ready\n7,Face,MILL,0,45,pending\n"
        "8,Cut,SAW,0,9,cancel\n",
        "Reference,Work Orders/Operation,Work Orders/Work Center/Name,Work Orders/Expected Duration\n"
        "WH/MO/7,Cut,SAW,30\n,Face,MILL,45\n",
        "ID,Work Order,Operation,Sequence Id,Workstation,Qty To Manufacture,Expected Time Required (In Mins),Status\n"
        "JC-2,WO-7,Face,2,MILL,4,45,Open\nJC-1,WO-7,Cut,1,SAW,4,30,Work In Progress\n",
        "demand,operation,resource,quantity,duration,duration per unit\nD7,Cut,SAW,4,00:10:00,00:05:00\n"
        "D7,Face,MILL,4,00:05:00,00:10:00\n",
    ],
    ids=["SAP list", "SAP fields", "Odoo list", "Odoo fields", "Odoo nested", "ERPNext", "frePPLe"],
)
def test_exports_of_order_systems(desk, text):
    problem = desk.read(text, unit="min", machines="SAW,MILL")
    assert problem.durations.tolist() == [[30, inf], [inf, 45]]
    assert problem.after == ((), (problem.name[0],))


def test_whole_alternative_routings_raise_a_warning(desk):
    routing = desk.put("Product,Alternative,Step,Machine,Duration\nGate,1,10,Saw,1\nGate,2,10,Laser,5\n", "routing.csv")
    (text,) = desk.read(desk.put("Order,Product,Due\nN1,Gate,90\n"), routing=routing).warnings
    assert '"Alternative" looks like a choice between whole routings' in text
