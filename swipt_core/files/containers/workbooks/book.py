"""A workbook as calamine reads it, with the errors that a survey has found put back."""

import io
import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...decisions import Decisions
from .survey import Survey, check_size, refusal_of

# The search for sheets with numbers opens at most this many, and reads so many rows of each.
_MOST_SHEETS = 64
_SEARCHED_ROWS = 60


class Workbook(ABC):
    """A workbook of any format.

    Calamine loads all sheets of an .xls or .ods file at once. The classes of those formats must
    therefore check the size of all sheets before they call this constructor.
    """

    def __init__(self, data: bytes) -> None:
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    @abstractmethod
    def _survey(self, name: str) -> Survey:
        """Return the survey of a sheet, without calamine having to read that."""

    def _number_of(self, name: str) -> int:
        """Return a sheet's place in the workbook, from 1."""
        return self._book.sheet_names.index(name) + 1

    def chosen_sheet(self, decisions: Decisions) -> str:
        """Return the name of the visible sheet with numbers. If there are several, ask."""
        sheets = [
            sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet
        ][:_MOST_SHEETS]
        visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        with_numbers = [name for name in visible if self._has_numbers(name)]
        if not with_numbers:
            return sheets[0].name
        if len(with_numbers) == 1:
            return with_numbers[0]
        return decisions.choose(
            key="sheet",
            label="Sheet",
            options={name: name for name in with_numbers},
            guess=None,
            question="Several sheets hold numbers. Which is to be read?",
        )

    def rows(self, name: str) -> Iterator[list]:
        """Yield all rows of a sheet, so that lines are numbered as the rows are.

        An error is the text that its cell shows.
        """
        survey = self._survey(name)
        check_size([survey])
        # Errors may stand below the last row that calamine finds filled.
        last_error_row = max(survey.errors, default=-1)
        padded_rows = zip_longest(self._values(name), range(last_error_row + 1))
        for index, (cells, _) in enumerate(padded_rows):
            row = cells or []
            for column, error in survey.errors.get(index, {}).items():
                row += [""] * (column + 1 - len(row))
                row[column] = error
            yield row

    def _values(self, name: str) -> Iterator[list]:
        """Yield the rows that calamine finds, from the sheet's very first.

        A name in a cell that is merged downwards belongs to all of that cell's rows.
        """
        sheet = self._book.get_sheet_by_name(name)
        if sheet.start is None:
            return
        _, first_column = sheet.start
        merges_by_top = defaultdict(list)
        for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
            if bottom > top:
                merges_by_top[top].append((column, bottom))
        # By column, the last row and the value of a merged cell that started further up.
        open_merges: dict[int, tuple[int, Any]] = {}
        for index, cells in enumerate(sheet.iter_rows()):
            row: list = [""] * first_column + cells
            # A row without numbers may be the second row of a header, and is left as it is.
            is_data = any(type(cell) in (int, float) for cell in row)
            for column, (bottom, value) in list(open_merges.items()):
                if bottom < index:
                    del open_merges[column]
                elif is_data:
                    row[column] = value
            for column, bottom in merges_by_top.get(index, ()):
                if column < len(row):
                    open_merges[column] = (bottom, row[column])
            yield row

    def _has_numbers(self, name: str) -> bool:
        """Return whether two of a sheet's first rows have a cell that starts like a number."""
        if refusal_of([self._survey(name)]):
            return True  # it cannot be opened, so the user may choose another
        rows = islice(self.rows(name), _SEARCHED_ROWS)
        numeric_rows = sum(any(re.match(r"[-−+]?\d", str(cell)) for cell in row) for row in rows)
        return numeric_rows >= 2
