"""What date to promise: for jobs whose common due date is still to be chosen, or for one order among others."""

from dueline.quoting.accepting import accept_quote
from dueline.quoting.answers import Quote
from dueline.quoting.common_date import quote
from dueline.quoting.order_answers import OrderQuote
from dueline.quoting.order_search import quote_order

__all__ = ["OrderQuote", "Quote", "accept_quote", "quote", "quote_order"]
