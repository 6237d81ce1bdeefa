"""What all methods use: compiling, the shop as arrays, timing, and the run that holds limits, plan and bound."""
