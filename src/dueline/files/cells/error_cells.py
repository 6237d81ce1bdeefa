"""Cells in which a spreadsheet shows an error in place of a value. They stay errors when it is saved as CSV."""

from dueline.files.cells.table import Column, Faults

UNCALCULATED = "#formula with no saved result"

_UNKNOWN = "#ERROR!"
_ERRORS = (
    "#N/A #REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #CALC! #FIELD! #BLOCKED! #GETTING_DATA",
    "#NV #BEZUG! #WERT! #ZAHL!",
    "#N/D #¡REF! #¡VALOR! #¡DIV/0! #¿NOMBRE? #¡NUM! #VALOR! #NOME? #NÚM! #VALEUR! #NOM? #NOMBRE! #RIF! #VALORE!",
    "#N/B #VERW! #WAARDE! #DEEL/0! #NAAM? #GETAL! #N/D! #ADR! #ARG! #DZIEL/0! #NAZWA? #LICZBA!",
    "#YOK #BAŞV! #DEĞER! #SAYI/0! #AD? #SAYI! #Н/Д #ССЫЛКА! #ЗНАЧ! #ДЕЛ/0! #ИМЯ? #ЧИСЛО!",
    _UNKNOWN,
)
REASONS = {
    **dict.fromkeys(" ".join(_ERRORS).split(), "is a spreadsheet's error. Mend its formula, or type a value."),
    UNCALCULATED: "has never been calculated. Open the workbook in Excel or LibreOffice, recalculate it and save it.",
}


def format_error_cell(shown: str) -> str:
    """The text of a cell that its workbook marks as an error."""
    return shown if shown in REASONS else _UNKNOWN


def report_errors(column: Column, faults: Faults) -> None:
    """Refuse errors in a column of text, where each would pass for a name."""
    if not REASONS.keys().isdisjoint(column.cells):
        faults.add_values(column, REASONS)
