"""The page acts on a notice's code, place and remedies, and never on its words."""

import re
from pathlib import Path

import pytest
from server.driving import expect, press
from serving import CHOICES, EXPORT, upload

import dueline
from dueline.app.work.options import WorkOptions

SCRIPTS = sorted(Path(dueline.__file__).parent.glob("*/scripts/*.js"))
# These patterns are for file names, pasted cells, field names and the words of a search.
PATTERNS = {"bringing.js": 2, "fields.js": 1, "table.js": 1}
# Turns the words of each notice into others before the page sees them.
REWORD = """{
  const { json } = Response.prototype;
  const reword = (key, value) => key === "parts" ? value.map((part) => part.option ? part : " bla ") : value;
  Response.prototype.json = async function () { return JSON.parse(JSON.stringify(await json.call(this)), reword); };
}"""


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: f"{path.parts[-3]}/{path.name}")
def test_no_script_searches_a_sentence_or_names_a_flag(script):
    code = re.sub(r"(?s)/\*.*?\*/|//[^\n]*", "", script.read_text("utf-8"))
    assert len(re.findall(r"RegExp|[(=,!>] ?/[^/ \n][^/\n]*/", code)) == PATTERNS.get(script.name, 0)
    assert re.findall(r"(?<!\w)--[a-z]+", code) == []


def test_questions_and_buttons_outlive_a_rewording(opened, served):
    served.send("bring", files=[upload("export.csv", EXPORT.replace("Zq1 (h)", "Zq1"))])
    tab = opened()
    tab.add_init_script(REWORD)
    tab.reload()
    verdict = tab.locator("#verdict")
    expect(verdict).to_contain_text("Which column says how long each job takes?")
    expect(verdict).to_contain_text("bla “Duration” in the picker above its column bla")
    press(tab, "Zq1")
    expect(verdict).to_contain_text("Read 3 orders")
    press(tab, "Leave it out")
    expect(tab.locator("#undo")).to_have_attribute("title", "Leave out Zq2")
    tab.get_by_label("Read Zq2 as").select_option("due")
    expect(verdict).to_contain_text("What unit are the numbers under “Zq1” in?")
    press(tab, "Hours")
    expect(verdict).to_contain_text("Read 3 orders")


def test_a_name_that_looks_like_a_flag_stays_a_name(opened, served):
    served.plan(EXPORT.replace("Gate", "--margin"))
    tab = opened()
    press(tab, "Rush order…")
    tab.get_by_label("Name", exact=True).fill("--margin")
    press(tab, "Add it with no promise")
    expect(tab.locator("#rush-dialog .caution")).to_contain_text('The name "--margin" is empty or taken')


@pytest.mark.parametrize(
    "option", [name for name in WorkOptions.__struct_fields__ if getattr(WorkOptions(), name) == ""]
)
def test_a_bad_option_is_named_by_a_remedy_and_not_in_words(served, option):
    served.send("bring", files=[upload("export.csv", EXPORT)])
    parts = served.do("choose", options=CHOICES | {option: "=?"})["reading"]["error"]["parts"]
    assert [part for part in parts if isinstance(part, str) and "--" in part] == []


def test_a_plans_warning_keeps_its_remedies(served):
    state = served.plan(columns={"duration": "Zq1 (h)"})
    assert state["plan"]["warnings"] == state["reading"]["warnings"] != []


def test_many_bad_cells_are_counted_and_explained_once(served):
    served.send("bring", files=[upload("export.csv", EXPORT.replace("Saw,2", "Saw,two"))])
    reading = served.do("choose", options=CHOICES)["reading"]
    assert reading["error"]["parts"][0].startswith("2 values cannot be used. They are red")
    assert [(cell["row"], cell["reason"] and cell["reason"]["code"]) for cell in reading["bad_cells"]] == [
        (2, "bad-cell"),
        (6, None),
    ]
