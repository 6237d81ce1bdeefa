import os
import warnings

import openpyxl
import pytest

import dueline


class Desk:
    """A scratch folder to put files in and read them from, which keeps the notices given."""

    def __init__(self, folder, caught):
        self.folder, self._caught = folder, caught

    @property
    def notices(self):
        return "\n".join(str(each.message) for each in self._caught)

    def put(self, content, name="jobs.csv"):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def book(self, name="book.xlsx", **sheets):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for title, rows in sheets.items():
            sheet = workbook.create_sheet(title)
            for row in rows:
                sheet.append(row)
        workbook.save(self.folder / name)
        return self.folder / name

    def read(self, content, **options):
        return dueline.read(self.put(content) if isinstance(content, str | bytes) else content, **options)

    def refusal(self, content, **options):
        with pytest.raises(dueline.InputError) as caught:
            self.read(content, **options)
        return str(caught.value).replace(f"{self.folder}{os.sep}", "")


@pytest.fixture
def desk(tmp_path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error")
        warnings.simplefilter("always", dueline.DuelineWarning)
        yield Desk(tmp_path, caught)
