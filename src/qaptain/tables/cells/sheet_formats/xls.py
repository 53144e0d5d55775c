"""Surveying the sheets of xls files. The records are those of [MS-XLS]."""

import struct
from collections.abc import Iterator

from qaptain.tables.cells.sheet_formats.number_formats import format_codes
from qaptain.tables.cells.sheet_formats.packages import workbook_stream
from qaptain.tables.cells.sheet_formats.survey import ERROR_CODES, Cell, Survey

_BEGIN, _END, _SHEET, _FORMAT, _STYLE, _ENGINE = 0x809, 0xA, 0x85, 0x41E, 0xE0, 0x1C1
_FORMULA, _BOOL_OR_ERROR, _NUMBERS, _RUN_OF_NUMBERS, _MERGED = 6, 0x205, (0x203, 0x27E), 0xBD, 0xE5
_ROW, _COLUMNS = 0x208, 0x7D
_NO_NUMBER = b"\xff\xff"  # ends a formula's result whose first byte tells its type
_ERROR, _EMPTY_TEXT = 2, 3


class Xls:
    """The records of a workbook of Excel 95 to 2003."""

    def __init__(self, data: bytes) -> None:
        self._stream = workbook_stream(data)
        self._starts: list[int] = []
        modern = self._stream[4:6] == b"\x00\x06"
        # From Excel 2000 on, a spreadsheet names the engine that calculated. A library has none.
        self._calculated = not modern
        own, used = {}, []
        for kind, body in self._records(0):
            if kind == _SHEET:
                self._starts.append(struct.unpack_from("<I", body)[0])
            elif kind == _FORMAT and len(body) > 4:
                wide = modern and body[4] & 1
                code = body[5 if modern else 3 :].decode(
                    "utf-16-le" if wide else "cp1252", "ignore"
                )
                own[struct.unpack_from("<H", body)[0]] = code
            elif kind == _STYLE:
                used.append(struct.unpack_from("<H", body, 2)[0])
            elif kind == _ENGINE:
                self._calculated = True
        self._codes = dict(enumerate(format_codes(used, own)))

    def _records(self, at: int) -> Iterator[tuple[int, bytes]]:
        """Yield the records of one part, without those of any chart within it."""
        depth = 0
        while at + 4 <= len(self._stream):
            kind, size = struct.unpack_from("<2H", self._stream, at)
            depth += (kind == _BEGIN) - (kind == _END)
            if depth <= 0:
                return
            if depth == 1:
                yield kind, self._stream[at + 4 : at + 4 + size]
            at += 4 + size

    def survey(self, index: int) -> Survey:
        """Go through a sheet. The format has no room for too many cells."""
        survey = Survey()
        for kind, body in self._records(self._starts[index]):
            if kind in (_FORMULA, _BOOL_OR_ERROR, *_NUMBERS):
                row, column, style = struct.unpack_from("<3H", body)
                survey.note_format((row, column), self._codes.get(style, ""))
                if kind == _FORMULA:
                    self._note_formula(survey, (row, column), body[6:14])
                elif kind == _BOOL_OR_ERROR and body[7]:
                    survey.errors[row, column] = ERROR_CODES.get(body[6], "#ERROR!")
            elif kind == _RUN_OF_NUMBERS:
                row, first = struct.unpack_from("<2H", body)
                for column, (style, _) in enumerate(struct.iter_unpack("<HI", body[4:-2]), first):
                    survey.note_format((row, column), self._codes.get(style, ""))
            elif kind == _ROW and body[12] & 0x20:  # fDyZero
                (row,) = struct.unpack_from("<H", body)
                survey.hidden_rows.append(range(row, row + 1))
            elif kind == _COLUMNS and body[8] & 1:  # fHidden
                first, last = struct.unpack_from("<2H", body)
                survey.hidden_columns.append(range(first, last + 1))
            elif kind == _MERGED:
                for top, bottom, left, right in struct.iter_unpack("<4H", body[2:]):
                    survey.merged.append(((top, left), (bottom, right)))
        return survey

    def _note_formula(self, survey: Survey, cell: Cell, result: bytes) -> None:
        kind = result[0] if result.endswith(_NO_NUMBER) else None
        if kind == _ERROR:
            survey.errors[cell] = ERROR_CODES.get(result[2], "#ERROR!")
        else:
            survey.note_result(cell, kind == _EMPTY_TEXT or not any(result), self._calculated)
