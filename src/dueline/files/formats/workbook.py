"""The sheets of a workbook of any format as rows of text."""

from dueline.files.cells.table import Grid, make_file_error
from dueline.files.formats.ods import read_ods
from dueline.files.formats.package import Package
from dueline.files.formats.source import Source
from dueline.files.formats.xls import read_with_calamine, read_xls
from dueline.files.formats.xlsx import read_xlsx
from dueline.model.errors import InputError


def read_workbook(source: Source) -> list[Grid]:
    """Read each sheet of an xlsx, xlsb, xls or ods file as a grid. A damaged or locked file raises `InputError`."""
    locked = "EncryptedPackage".encode("utf-16-le") in source.content
    try:
        if not source.content.startswith(b"PK"):
            return read_xls(source)
        package = Package(source)
        if "content.xml" in package:
            locked = any(tag == "encryption-data" for tag, _ in package.list_tags("META-INF/manifest.xml"))
            return read_ods(source.label, package)
        locked = "encrypted-package" in package
        return read_with_calamine(source) if "xl/workbook.bin" in package else read_xlsx(source.label, package)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        locked = locked or "password" in str(error).lower()
        found = "is protected by a password" if locked else "is damaged, or is not a workbook"
        text = f" {found}. Open it and save a plain copy as .xlsx or CSV."
        raise make_file_error(source.label, text, code="password" if locked else "damaged-workbook") from None
