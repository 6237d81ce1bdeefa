"""Colours for pictures and pages. States differ in lightness and hatching too, so they survive grey print."""

# Early, on time, late, and a step with no date.
FILLS = ("#dcebf8", "#6fb0e2", "#fbcf8b", "#ece4d6")
EDGES = ("#6b9cc7", "#1f5f96", "#b8690b", "#857a66")
HATCH = "#e9a542"
SETUP = "#596573"
WAIT = "#7a3e9d"
KEPT = "#13753b"
MISSED = "#b3261e"
CLOSED = "#dfe2e6"
DOWN = "#efc4c0"
INK = "#17222e"
MUTED = "#596573"
RULE = "#e4e8ec"
