"""What a user can do with dueline: read, plan, plan again, check, quote and write.

The command line, the page's server and the public functions that take files all call this layer, so a rule stands here
once and holds for all three. Its functions take and return plain values. They print nothing and know nothing of HTTP:
they refuse with `InputError`, and give notes and warnings through `dueline.model.errors`.
"""
