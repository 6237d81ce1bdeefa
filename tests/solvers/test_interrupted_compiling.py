"""What a run returns when Ctrl-C comes while it compiles."""

import pytest
from random_lists import ordinary_list
from random_workshops import busy_workshop

import dueline
from dueline.solvers import outcome
from dueline.solvers.core.kernel import load

SMALL = dueline.Problem(durations=[9, 1, 4], due=[1, 2, 30], late_cost=[50, 1, 1])
every_kind = pytest.mark.parametrize("problem", [SMALL, ordinary_list(0, 60, [1, 1]), busy_workshop(30)])


def pretend_to_compile(monkeypatch, presses=0):
    """Make each load report that it compiles, and meet that many presses of Ctrl-C. Returns the loads that ended."""
    ended = []

    def compile_slowly(*kernels, announce, on_ctrl_c, threads):
        for _ in range(presses):
            on_ctrl_c()
        announce(0.0)
        announce(0.25)
        load(*kernels, threads=threads)
        ended.append(kernels)
        return True

    monkeypatch.setattr(outcome, "load", compile_slowly)
    return ended


def stop_while_compiling(progress):
    if progress.stage == "compiling":
        raise KeyboardInterrupt


@every_kind
def test_ctrl_c_returns_the_first_plan(problem, monkeypatch, caplog):
    first, heard = dueline.solve(problem, time_limit=0), []
    pretend_to_compile(monkeypatch, presses=1)
    result = dueline.solve(problem, time_limit=float("inf"), on_progress=heard.append)
    assert (result.interrupted, result.schedule, heard[-1].schedule) == (True, first.schedule, first.schedule)
    assert dueline.check(problem, result.schedule) == dueline.Check(result.cost, [])
    assert "Ctrl-C again" in caplog.text


@every_kind
def test_on_progress_gets_a_plan_however_often_it_interrupts(problem, monkeypatch):
    pretend_to_compile(monkeypatch)
    result = dueline.solve(problem, time_limit=float("inf"), on_progress=stop_while_compiling)
    assert result.interrupted
    assert not dueline.check(problem, result.schedule).violations


def test_a_second_ctrl_c_does_not_wait(monkeypatch):
    ended = pretend_to_compile(monkeypatch, presses=2)
    with pytest.raises(KeyboardInterrupt):
        dueline.solve(SMALL)
    assert ended == []


def test_an_earlier_plan_that_is_better_is_kept(monkeypatch):
    problem = ordinary_list(0, 60, [1, 1])
    earlier = dueline.solve(problem, max_iterations=300)
    pretend_to_compile(monkeypatch, presses=1)
    assert dueline.solve(problem, start_from=earlier.schedule).cost <= earlier.cost


def test_a_stopped_run_does_not_compile_the_search_for_fewer_moves(monkeypatch):
    ended = pretend_to_compile(monkeypatch)
    earlier = dueline.Schedule(machine=[0, 0, 0], start=[1, 0, 10])
    result = dueline.solve(SMALL, start_from=earlier, on_progress=stop_while_compiling)
    assert (result.schedule.start.tolist(), len(ended)) == ([0, 9, 26], 1)


def test_a_stopped_quote_has_a_date(monkeypatch):
    pretend_to_compile(monkeypatch)
    quote = dueline.quote_order(SMALL, "3", on_progress=stop_while_compiling)
    assert (quote.date, quote.interrupted) == (14, True)
