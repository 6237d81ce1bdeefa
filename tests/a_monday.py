"""The list and options of the fixture `monday`, in replanning/conftest.py."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
HOURS = ("--hours", "Mon-Fri 08:00-16:00")
MONDAY, NOON = ("--start", "2027-05-03 08:00"), ("--start", "2027-05-03 12:00")
WASH, JSON = ("--setups", "washes.csv"), ("--format", "json")
HEAD = "Job,Duration (h),Due,Family"
LID, TRAY, HOOD = "Lid,3,2027-05-03 11:00,blue", "Tray,2,2027-05-03 15:00,cream", "Hood,4,2027-05-04,cream"
