"""Work that goes on over time: files, options and edits, their plan, and a history of every step.

`planner.Planner` is the entry point. It executes the commands of `commands.py` on the `state.Work` that it holds.
"""
