"""Lists that pass for pairs at first sight, and pairs that look like something else."""

import pytest

import qaptain

NUMBERED = "1,2,5|2,3,4|3,1,1|4,1,1|2,4,9"
TWO_SIDES = "Dock,Saw,5|Dock,Mill,3|Store,Saw,2|Store,Paint,1"
HOLLOW = "0,5,1|2,0,7|3,4,0"


@pytest.fixture
def read(tmp_path):
    def read(rows, picks=""):
        (tmp_path / "t.csv").write_text(rows.replace("|", "\n"), "utf-8")
        return qaptain.read(flow=f"{tmp_path / 't.csv'}{picks}", grid="3x3")

    return read


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("customer,product|1,3|1,5|2,3|2,4|3,1", "different kinds.*--groups"),
        ("tilaus,tuote|1,3|1,2|2,2|2,3|3,1", "may number different things"),
        ("Teil,AVO,Maschine|1,1,Säge|1,2,Fräse|2,1,Fräse|2,2,Lack|3,1,Säge", "--routes"),
        ("dept,staff|1,3|2,5|3,2|4,6|5,1", "may number different things"),
        ("SO1,Bolt,2|SO1,Nut,3|SO2,Bolt,1|SO3,Nut,1", "order lines"),
        ("1001,5,2|1001,7,3|1002,5,1|1002,8,9|1003,7,1", "order lines"),
        ("to,moved|2,5|3,3|1,2|4,7|5,1", 'it has "to", but no column'),
        (",to,trips|0,2,5|1,3,3|2,1,2|3,4,7|4,5,1", "different kinds"),
        ("date,to,trips|2024-01-01,Saw,5|2024-01-01,Mill,3", 'it has "to", but no column'),
        ("from,tonnes|1,5|2,3|3,1|4,2", 'it has "from", but no column'),
        ("Saw,5|Mill,3", "numbers where names should be"),
        ("from,to,trips|Saw,Mill,5|Mill,3|Paint,Saw,4", "row 3.*shorter"),
        ("Name 1,Name 2,Name 3|Ann,Bob,Cy|Di,Ed,Flo", '"Name 3" holds a third name'),
        (f"step1,step2,step3|{NUMBERED}", '"step3" holds a third name'),
        ("start,via,end,qty|Saw,Mill,Pack,3|Mill,Paint,Pack,4", '"via" holds a third name'),
        ("from floor,from room,to floor,to room|1,Lab,2,Ward|2,Ward,1,ER", "#from room,to room"),
        ("from,to,trips|A,B,3|A,C,4|A,Total,7|B,C,1|B,Total,1", "row 4.*add up other rows"),
        (f"3,12|{HOLLOW}", "row 2.*3 x 3 matrix"),
        (f"{HOLLOW}||{HOLLOW}", "3 x 3 matrix"),
        (",Saw,Mill,Pack,Area|Dock,3,,,40|Saw,,4,,50|Mill,,,5,60|Pack,,,,70", "not among"),
    ],
)
def test_refused(read, rows, message):
    with pytest.raises(qaptain.InputError, match=message):
        read(rows)


@pytest.mark.parametrize(
    ("rows", "facilities", "total", "warning"),
    [
        (f"machine,store,loads|{TWO_SIDES}", 5, 11, ""),
        (f"pickup,dropoff,n|{TWO_SIDES}", 5, 11, ""),
        ("name,partner,strength|Al,Bo,3|Cy,Di,1|Ed,Flo,2", 6, 6, ""),
        ("M1,M2|M3,M4|M4,M5|M5,M3", 5, 4, ""),
        (f"V1,V2,V3|{NUMBERED}", 4, 20, ""),
        ("0,1,2|Saw,Mill,3|Mill,Pack,4|Pack,Saw,1", 3, 8, ""),
        (
            "order,from,to|1001,A,B|1001,B,C|1002,A,B|1003,B,A",
            3,
            4,
            'numbers in "order" are ignored',
        ),
        ("from,to,part number|A,B,4411|B,C,4411|A,C,9020", 3, 3, "each row counts 1"),
        ("from,to,zone|Saw,Mill,A|Mill,Pack,A|Saw,Pack,A", 3, 3, ""),
        ("from,to,via,trips|A,B,lift,3|B,C,stairs,4", 3, 7, ""),
        ("from,to,trips|A,B,3|B,Soma,4|Soma,A,1", 3, 8, ""),
        ("from id,from name,to id,to name,trips|1,Saw,2,Mill,3|2,Mill,3,Pack,4", 3, 7, ""),
        (",Al,Bo,Cy,Avg|Al,0,5,1,2|Bo,2,0,7,3|Cy,3,4,0,2|Avg,2,3,3,2", 3, 22, ""),
        (f"node,target,weight|{NUMBERED}", 4, 20, '"node" as from'),
        (f"lähtö,kohde,määrä|{NUMBERED}", 4, 20, '"kohde" as to'),
        ("from,to,week|A,B,11|B,C,11|A,B,12", 3, 34, 'read "week" as value'),
        ("Al,Bo|Cy,Di|Ed,Flo", 6, 3, "a header or data"),
        ("5,4|1,2|2,3|3,4|4,5", 5, 5, "the number of names"),
        ("1,2,5|2,3,4|1,3,9", 3, 30, "If its rows are pairs"),
    ],
)
def test_read_with_a_warning_only_where_in_doubt(read, caplog, rows, facilities, total, warning):
    problem = read(rows)
    warned = "".join(x.getMessage() for x in caplog.records if x.levelname == "WARNING")
    assert (len(problem.facilities), problem.flow.sum()) == (facilities, total)
    assert warning in warned if warning else not warned
    assert warned in "".join(problem.readings)


def test_picking_settles_a_third_name(read):
    assert read("op1,op2,op3|Saw,Mill,Pack|Mill,Pack,Saw", "#op1,op2").flow.sum() == 2
