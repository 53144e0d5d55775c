"""Workbooks as spreadsheets and libraries write them."""

import datetime
import io
import re
import struct
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableColumn, TableRow
from odf.text import P

import qaptain
from qaptain.tables.cells.sheet_formats.number_formats import code_showing, number_format, show_date
from qaptain.tables.cells.workbooks import Workbook

FLOW = [[0, 5, 2], [1, 0, 3], [7, 4, 0]]


def matrix(**changes):
    rows = [["", "A", "B", "C"], *([name, *row] for name, row in zip("ABC", FLOW, strict=True))]
    for reference, value in changes.items():
        rows[int(reference[1]) - 1]["ABCD".index(reference[0])] = value
    return rows


def rooms(*names):
    return [["room", "x", "y"], *([name, x, 0] for x, name in enumerate(names))]


def cells_of(rows):
    """A cell is a value, or a value with its format and the text that this shows."""
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            yield i, j, *(cell if isinstance(cell, tuple) else (cell, "General", str(cell)))


def with_openpyxl(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "veryHidden" if name.endswith("old") else "visible"
        for i, j, value, code, _ in cells_of(rows):
            sheet.cell(i + 1, j + 1, value).number_format = code
    book.save(path)


def with_xlsxwriter(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.hidden = name.endswith("old")
            for i, j, value, code, _ in cells_of(rows):
                if str(value).startswith("#"):
                    sheet.write_formula(i, j, "=1/0", None, value)
                else:
                    sheet.write(i, j, value, book.add_format({"num_format": code}))


def with_xlwt(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name.endswith("old"))
        for i, j, value, code, _ in cells_of(rows):
            if str(value).startswith("#"):
                sheet.row(i).set_cell_error(j, value)
            else:
                value = xlwt.Formula(value[1:]) if str(value).startswith("=") else value
                sheet.write(i, j, value, xlwt.easyxf(num_format_str=code))
    book.save(path)


def with_odfpy(path, sheets):
    from odf.style import Style, TableProperties

    book, hidden = OpenDocumentSpreadsheet(), Style(name="hidden", family="table")
    hidden.addElement(TableProperties(display="false"))
    book.automaticstyles.addElement(hidden)
    for name, rows in sheets.items():
        table = Table(name=name, **({"stylename": hidden} if name.endswith("old") else {}))
        for _, j, value, _, shown in cells_of(rows):
            if j == 0:
                table.addElement(row := TableRow())
            if shown.startswith(("=", "#")):
                cell = TableCell(formula="of:=1/0")
            elif isinstance(value, datetime.date):
                cell = TableCell(valuetype="date", datevalue=value.isoformat())
            elif isinstance(value, str):
                cell = TableCell(valuetype="string")
            else:
                cell = TableCell(valuetype="float", value=value)
            if not shown.startswith("="):
                cell.addElement(P(text=shown))
            row.addElement(cell)
        book.spreadsheet.addElement(table)
    book.save(str(path))


def record(kind, body=b""):
    """A record of [MS-XLSB]. Its type and its length take seven bits a byte."""
    numbers = ([x] if x < 128 else [x & 127 | 128, x >> 7] for x in (kind, len(body)))
    return b"".join(map(bytes, numbers)) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def binary_cell(column, style, value, strings):
    place = struct.pack("<2I", column, style)
    if isinstance(value, datetime.date):
        value = float((value - datetime.date(1899, 12, 30)).days)
    if isinstance(value, int):
        return record(2, place + struct.pack("<i", value << 2 | 2))
    if isinstance(value, float):
        return record(5, place + struct.pack("<d", value))
    if value.startswith("="):
        pytest.skip("only spreadsheets write formulas in xlsb, and they calculate them")
    if value == "#DIV/0!":
        return record(11, place + b"\x07" + bytes(10))
    return record(7, place + struct.pack("<I", strings.setdefault(value, len(strings))))


def with_records(path, sheets, hidden_rows=(), hidden_columns=(), cell=binary_cell):
    parts, strings, codes, book = {}, {}, {"General": 0}, record(131) + record(143)
    links = {"styles": "styles.bin", "sharedStrings": "sharedStrings.bin"}
    for k, (name, rows) in enumerate(sheets.items(), 1):
        book += record(
            156, struct.pack("<2I", name.endswith("old"), k) + wide(f"r{k}") + wide(name)
        )
        links[f"r{k}"] = f"worksheets/sheet{k}.bin"
        size = struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1)
        sheet = record(129) + record(148, size) + record(390)
        for j in hidden_columns:
            sheet += record(60, struct.pack("<4IH", j, j, 2000, 0, 1))
        sheet += record(391) + record(145)
        for i, j, value, code, _ in cells_of(rows):
            if j == 0:
                sheet += record(
                    0, struct.pack("<2IH3BI", i, 0, 300, 0, 16 * (i in hidden_rows), 0, 0)
                )
            sheet += cell(j, codes.setdefault(code, len(codes)), value, strings)
        parts[f"xl/{links[f'r{k}']}"] = sheet + record(146) + record(130)
    own = [record(44, struct.pack("<H", 164 + k) + wide(code)) for code, k in codes.items() if k]
    styles = [record(47, struct.pack("<2H12x", 0, k and 164 + k)) for k in codes.values()]
    texts = [record(19, b"\0" + wide(text)) for text in strings]

    def listed(kind, items, counts=1):
        return (
            record(kind, struct.pack("<I", len(items)) * counts)
            + b"".join(items)
            + record(kind + 1)
        )

    def related(targets):
        kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
        each = (
            f'<Relationship Id="{link}" Target="{target}" '
            f'Type="{kind}/{"worksheet" if link[0] == "r" else link}"/>'
            for link, target in targets.items()
        )
        return f"<Relationships>{''.join(each)}</Relationships>"

    parts["xl/workbook.bin"] = book + record(144) + record(132)
    parts["xl/styles.bin"] = listed(615, own) + listed(626, styles[:1]) + listed(617, styles)
    parts["xl/sharedStrings.bin"] = listed(159, texts, 2)
    parts["xl/_rels/workbook.bin.rels"] = related(links)
    parts["_rels/.rels"] = related({"officeDocument": "xl/workbook.bin"})
    with zipfile.ZipFile(path, "w") as package:
        for name, content in parts.items():
            package.writestr(name, content)


def rewritten(change):
    def write(path, sheets):
        with_openpyxl(original := io.BytesIO(), sheets)
        with zipfile.ZipFile(original) as old, zipfile.ZipFile(path, "w") as new:
            for name in old.namelist():
                xml = old.read(name).decode()
                new.writestr(name, change(xml) if "worksheets/" in name else xml)

    return write


WRITERS = {
    "openpyxl.xlsx": with_openpyxl,
    "xlsxwriter.xlsx": with_xlsxwriter,
    "xlwt.xls": with_xlwt,
    "odfpy.ods": with_odfpy,
    "records.xlsb": with_records,
    "prefixed.xlsm": rewritten(
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")
    ),
    "unreferenced.xlsx": rewritten(lambda xml: re.sub(r' r="\w+"', "", xml)),
    "reordered.xlsx": rewritten(
        lambda xml: re.sub(r'<c r="(\w+)"([^>/]*)', r"<c\2 r='\1'", xml).replace("><", ">\n<")
    ),
}


@pytest.fixture(params=WRITERS)
def read(request, tmp_path):
    def write_and_read(sheets, **options):
        WRITERS[request.param](tmp_path / request.param, sheets)
        grid = {} if {"Rooms", "Distance"} & set(sheets) else {"grid": "1x3"}
        return qaptain.read(tmp_path / request.param, **grid, **options)

    write_and_read.path = tmp_path / request.param
    return write_and_read


@pytest.mark.parametrize(("fault", "cause"), [("=2+3", "never calculated"), ("#DIV/0!", "#DIV/0!")])
def test_a_cell_without_a_value_is_refused_where_it_is_used(read, fault, cause):
    trips = [["from", "to", "pallets"], ["A", "B", fault], ["B", "C", fault]]
    name = [["from", "to", "trips"], ["A", "B", 1], [fault, "B", 2], ["B", "A", 3]]
    for rows, cell in (matrix(C2=fault), "C2"), (trips, "C2"), (name, "A3"):
        with pytest.raises(qaptain.InputError, match=f"sheet Flow, cell {cell}: .*{cause}"):
            read({"Flow": rows})


@pytest.mark.parametrize("fault", ["=2+3", "#DIV/0!"])
def test_and_is_harmless_elsewhere(read, fault):
    rows = [[fault], *matrix(), ["Total", fault, fault, fault]]
    assert read({"Flow": rows, "Notes": matrix(C2=fault)}).flow.tolist() == FLOW


def test_a_hidden_sheet_is_skipped_unless_it_is_picked(read, caplog):
    assert read({"Flow": matrix(), "Flow old": matrix(C2=9)}).flow.tolist() == FLOW
    assert 'hidden sheets are not used: "Flow old"' in caplog.text
    assert qaptain.read(flow=read.path, grid="1x3").flow.tolist() == FLOW
    assert qaptain.read(flow=f"{read.path}#Flow old", grid="1x3").flow[0, 1] == 9


@pytest.mark.parametrize(
    "names",
    [
        [(1.1, "0.00", "1.10"), 1.1, (2, "0.00", "2.00")],
        [(7, "000", "007"), (10, "000", "010"), (123, "000", "123")],
        [(7, '"R-"00', "R-07"), (105, r"0\-00", "1-05"), "Hall"],
        [(datetime.date(2025, 1, 10), "d-mmm", "10-Jan"), "Hall", "Lab"],
        [(datetime.date(2025, 10, 1), r"d\.m", "1.10"), "Hall", "Lab"],
    ],
)
def test_a_name_is_what_the_sheet_shows(read, names):
    shown = tuple(name[2] if isinstance(name, tuple) else str(name) for name in names)
    fixed = [["facility", "location"], ["B", shown[0]]]
    problem = read({"Flow": matrix(), "Rooms": rooms(*names), "Fixed": fixed})
    assert (problem.locations, problem.constraints.fixed) == (shown, {1: 0})


def test_a_formatted_name_matches_its_bare_number(read):
    names = (7, "000", "007"), (1.1, "0.00", "1.10"), "Hall"
    fixed = [["facility", "location"], ["B", 7], ["C", 1.1]]
    problem = read({"Flow": matrix(), "Rooms": rooms(*names), "Fixed": fixed})
    assert problem.constraints.fixed == {1: 0, 2: 1}


@pytest.mark.parametrize(("code", "unit"), [("0.00", ""), ('0.00" m"', " m"), ('"CHF "0.00', "")])
def test_values_keep_their_precision_and_are_no_names(read, code, unit):
    values = [[0, 1.23456, 2.5], [1.23456, 0, 3], [2.5, 3, 0]]
    rows = [[(x, code, f"{x:.2f}{unit}") for x in row] for row in values]
    assert read({"Flow": matrix(), "Distance": rows}).distance.tolist() == values


def test_a_list_may_format_only_some_of_its_names(read):
    seven, room = (7, "000", "007"), (1.1, "0.00", "1.10")
    problem = read({"Flow": [["from", "to", "trips"], [seven, 1.1, 2], [room, 7, 3], [7, 1.1, 4]]})
    assert (problem.facilities, problem.flow.tolist()) == (("007", "1.10"), [[0, 6], [3, 0]])
    rows = [["from", "to", "trips"], [room, "Lab", 2], [1.1, "Lab", 3]]
    assert read({"Flow": rows}).facilities == ("1.10", "Lab", "1.1")


@pytest.mark.parametrize("header", ["formatted", "text", "bare"])
@pytest.mark.parametrize("code", ["000", "0.00"])
def test_a_matrix_may_format_only_its_rows_names(read, code, header):
    values = {
        "000": {"007": 7, "008": 8, "010": 10},
        "0.00": {"1.10": 1.1, "1.20": 1.2, "1.30": 1.3},
    }
    names = [(value, code, text) for text, value in values[code].items()]
    across = [{"formatted": name, "text": name[2], "bare": name[0]}[header] for name in names]
    rows = [["room", *across], *([name, *row] for name, row in zip(names, FLOW, strict=True))]
    problem = read({"Flow": rows})
    assert (problem.facilities, problem.flow.tolist()) == (tuple(values[code]), FLOW)


def test_a_pin_that_was_never_calculated_is_no_heading(read):
    with pytest.raises(qaptain.InputError, match="Fixed, cell A1: its formula was never"):
        read({"Flow": matrix(), "Fixed": [["=1+1", "=2+2"]]})


def test_a_date_is_no_value(read):
    with pytest.raises(qaptain.InputError, match=r'cell C2: "1\.10" is not a number'):
        read({"Flow": matrix(C2=(datetime.date(2025, 10, 1), r"d\.m", "1.10"))})


def test_a_damaged_file_is_refused(read):
    read({"Flow": matrix()})
    data = read.path.read_bytes()
    for cut in range(9, len(data) // 2, len(data) // 40):
        with pytest.raises(qaptain.InputError, match="damaged"):
            Workbook(data[:cut], "book").grid("Flow")


def test_a_calculated_zero_is_a_zero(tmp_path):
    with_xlsxwriter(original := io.BytesIO(), {"Flow": matrix(B2="=1-1")})
    with zipfile.ZipFile(original) as old, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b' fullCalcOnLoad="1"', b""))
    assert qaptain.read(tmp_path / "a.xlsx", grid="1x3").flow.tolist() == FLOW


def test_what_only_some_writers_make(tmp_path, caplog):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        sheets = {x: book.add_worksheet(x) for x in ("Flow", "array", "merged", "times")}
        for sheet in sheets.values():
            for i, row in enumerate(matrix()):
                sheet.write_row(i, 0, row)
        sheets["Flow"].write_formula("B2", "=1-1", None, 0)
        sheets["Flow"].write_formula("C2", "=2+3", None, 5)
        sheets["array"].write_array_formula("B2:D4", "{=Flow!B2:D4}")
        sheets["merged"].merge_range("C2:D2", 5, book.add_format())
        for i, row in enumerate(FLOW, 1):
            sheets["times"].write_row(i, 1, row, book.add_format({"num_format": "[h]:mm"}))
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=Flow!$B$2:$B$4"})
        book.add_chartsheet("Flow picture").set_chart(chart)
    assert qaptain.read(path, grid="1x3").flow.tolist() == FLOW
    assert "the 0 in cell B2 may only stand in" in caplog.text
    for sheet, cause in {
        "array": "C2: its formula was never",
        "merged": "D2: it is merged with C2",
        "times": "C2: it holds a time",
        "Flow picture": "is a chart",
    }.items():
        with pytest.raises(qaptain.InputError, match=cause):
            qaptain.read(flow=f"{path}#Flow", distance=f"{path}#{sheet}")


def test_the_rarer_cells_of_a_binary_workbook():
    def short(column, style, value, strings):
        whole = binary_cell(column, style, value, strings)
        if value == "#DIV/0!":
            return record(14, struct.pack("<IB", style, 7))
        return record(whole[0] + 11, whole[6:]) if column else whole

    rows = [["A", "B", 5, (1.1, "0.00", "1.10"), "#DIV/0!"]]
    with_records(data := io.BytesIO(), {"Flow": rows}, cell=short)
    names = Workbook(data.getvalue(), "a").grid("Flow").names(0, slice(None))
    assert names == ["A", "B", "5", "1.10", "#DIV/0!"]
    with_records(
        data := io.BytesIO(), {"Flow": rows}, cell=lambda *_: record(62, bytes(9) + wide("A"))
    )
    with pytest.raises(qaptain.InputError, match="cell A1: its text cannot be read"):
        Workbook(data.getvalue(), "a").grid("Flow")


def test_text_in_cdata_is_read(tmp_path):
    with_xlsxwriter(original := io.BytesIO(), {"Flow": matrix()})
    inline = rewritten(lambda xml: re.sub(r"<t>(\w)</t>", r"<t><![CDATA[\1]]></t>", xml))
    inline(tmp_path / "inline.xlsx", {"Flow": matrix()})
    with zipfile.ZipFile(original) as old, zipfile.ZipFile(tmp_path / "shared.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<t>(\w)</t>", rb"<t><![CDATA[\1]]></t>", old.read(name)))
    for name in "inline.xlsx", "shared.xlsx":
        problem = qaptain.read(tmp_path / name, grid="1x3")
        assert (problem.facilities, problem.flow.tolist()) == (("A", "B", "C"), FLOW)


def hiding_in_xlsx(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Flow")
        for i, row in enumerate(matrix()):
            sheet.write_row(i, 0, row)
            sheet.set_row(i, 20, None, {"hidden": i in (1, 2)})
        sheet.set_column(0, 1, 20)
        sheet.set_column(3, 16_383, None, None, {"hidden": True})


def hiding_in_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Flow")
    for i, j, value, _, _ in cells_of(matrix()):
        sheet.write(i, j, value)
        sheet.row(i).hidden, sheet.col(j).hidden = i in (1, 2), j == 3
    book.save(path)


def hiding_in_ods(path):
    book, table = OpenDocumentSpreadsheet(), Table(name="Flow")
    table.addElement(TableColumn(numbercolumnsrepeated=3))
    table.addElement(TableColumn(numbercolumnsrepeated=1000, visibility="collapse"))
    for values, shown in zip(matrix(), ("visible", "filter", "collapse", "visible"), strict=True):
        table.addElement(row := TableRow(visibility=shown))
        for value in values:
            row.addElement(cell := TableCell(valuetype="string"))
            cell.addElement(P(text=value))
    table.addElement(row := TableRow(numberrowsrepeated=10**6, visibility="collapse"))
    row.addElement(TableCell())
    book.spreadsheet.addElement(table)
    book.save(str(path))


HIDING = {
    "a.xlsx": hiding_in_xlsx,
    "a.xlsb": lambda path: with_records(path, {"Flow": matrix()}, (1, 2), (3, 9)),
    "a.xls": hiding_in_xls,
    "a.ods": hiding_in_ods,
}


@pytest.mark.parametrize("name", HIDING)
def test_hidden_rows_and_columns_count_and_are_known(tmp_path, name):
    HIDING[name](path := tmp_path / name)
    grid = Workbook(path.read_bytes(), name).grid("Flow")
    assert (grid.hidden_rows, grid.hidden_columns) == ({1, 2}, {3})
    assert qaptain.read(path, grid="1x3").flow.tolist() == FLOW


@given(st.integers(0, 10**7), st.integers(1, 6), st.integers(0, 3))
def test_padding_and_places_are_as_python_writes_them(number, width, places):
    value = number / 10**places
    expected = f"{value:0{width + places + bool(places)}.{places}f}"
    code = "0" * width + ("." + "0" * places) * bool(places)
    assert number_format(code).show(value) == expected
    if inferred := code_showing(expected):
        assert number_format(inferred).show(value) == expected


@pytest.mark.parametrize(
    ("code", "pattern"),
    [("[$-409]mmm\\-yy;@", "%b-%y"), ("mm/dd/yyyy hh:mm", "%m/%d/%Y %H:%M"), ("mm:ss", "%M:%S")],
)
def test_dates_are_as_python_writes_them(code, pattern):
    moment = datetime.datetime(2025, 3, 4, 15, 6, 7)
    assert show_date(moment, code) == moment.strftime(pattern)
