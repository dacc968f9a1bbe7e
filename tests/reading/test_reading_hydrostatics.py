"""The hydrostatic table as spreadsheets and books hold it, and the estimate without one."""

import io
from dataclasses import astuple, replace
from pathlib import Path

import pytest
import xlsxwriter

from solver.domain import InputError, Vessel
from solver.domain.hull_checks import vessel_faults
from solver.domain.hull_estimate import CargoSpace, Particulars, estimate_hull, rhine_highest_kg
from solver.domain.hydrostatic_checks import Dimensions
from solver.reading import built_in_vessels, load_vessel, read_vessel, vessel_toml
from solver.reading.ships.hydrostatics import SignUnknown, hydrostatics_text, read_hydrostatics

RHINE = load_vessel("Rhine110")
BOOK = RHINE.hull.hydrostatics
SIZE = Dimensions(110, 11.45, 3.68)
ROWS = [astuple(row)[:7] for row in BOOK]
ENGLISH = "Draught (m)|Displacement (t)|LCB (m)|LCF (m)|KMT (m)|KML (m)|Max KG (m)"


def text(heading=ENGLISH, rows=ROWS, separator="\t", decimal="."):
    cells = [[f"{v:.10g}".replace(".", decimal) for v in row] for row in rows]
    head = heading.replace("|", separator)
    return head + "\n" + "".join(separator.join(row) + "\n" for row in cells)


def read(table, positive=None):
    data = table if isinstance(table, bytes) else table.encode()
    return read_hydrostatics(data, "book.csv", SIZE, positive)


def changed(**changes):
    """The rows, with a function applied to each column named as c0, c1 and so on."""
    return [[changes.get(f"c{at}", float)(v) for at, v in enumerate(row)] for row in ROWS]


def said(table):
    assert all(note.text("zh") for note in table.notes)
    return " ".join(note.text() for note in table.notes)


def workbook(**sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at + 1, 1, row)
    return data.getvalue()


@pytest.mark.parametrize(
    "heading",
    [
        ENGLISH,
        ENGLISH.upper(),
        "Draft|Displ. FW|LCB|LCF centre of waterplane area|KM metacentric height above keel"
        "|KM longitudinal|Limiting KG",
        "T|D|LCB|LCF|KM|KML|KGmax",
        "d|Δ|Xb|Xf|Zm|ZmL|[Zg]",
        "Draft|Displ.|L.C.B. fwd of AP|L.C.F. fwd of AP|KM(T)|KM(L)|Allowable VCG",
        "吃水（m）|排水量（吨）|浮心纵向坐标|漂心纵向坐标|横稳心距基线高|纵稳心距基线高|许用重心高度",
        "Tiefgang [m]|Verdrängung [t]|Verdrängungsschwerpunkt ab HL|Wasserlinienschwerpunkt"
        "|Breitenmetazentrum|Längenmetazentrum|KG zul.",
        "Diepgang|Waterverplaatsing (ton)|Drukkingspunt|Zwaartepunt waterlijn|Dwarsmetacentrum"
        "|Langsmetacentrum|KG toelaatbaar",
        "Hydrostatics at 1.000 t/m3\n\nDraught|Displacement|||||Highest\nT|D|LCB|LCF|KM|KML|KG max"
        "\nm|t|m|m|m|m|m\n1|2|3|4|5|6|7",
    ],
    ids=range(10),
)
@pytest.mark.parametrize(("separator", "decimal"), ["\t.", ",.", ";,"])
def test_headings_in_four_languages(heading, separator, decimal):
    table = read(text(heading, ROWS, separator, decimal))
    assert (table.rows, table.notes) == (BOOK, ())


def test_our_own_text_reads_back_the_same():
    hull = load_vessel(Path(__file__).with_name("fixtures") / "vessel_format_2.toml").hull
    for rows in BOOK, hull.hydrostatics:
        assert read(hydrostatics_text(rows)).rows == rows


@pytest.mark.parametrize("separator", [" ", "   "])
def test_copied_from_a_pdf(separator):
    table = text("T (m)|D (t)|LCB (m)|LCF (m)|KM (m)|KML (m)|KGmax (m)", ROWS, separator, ",")
    assert read(table).rows == BOOK
    with pytest.raises(InputError, match="row 3: This row has 6 cells under 7"):
        read(table.replace("55,99", ""))


def test_a_workbook_with_a_title_extra_columns_and_other_sheets():
    rows = [[*ENGLISH.split("|"), "TPC", "每厘米吃水吨数"], *([*row, 11, 11] for row in ROWS)]
    table = read(
        workbook(Tanks=[["Tank", "t"], ["Peak", 3]], Table=[["Rhine110"], *rows, ["p. 2"]])
    )
    assert (table.rows, said(table)) == (BOOK, "Not read: TPC, 每厘米吃水吨数.")
    with pytest.raises(InputError, match="Level, Trimmed each hold a table"):
        read(workbook(Level=rows, Trimmed=rows[:-1]))


def test_draughts_across_the_page():
    across = [[name, *values] for name, *values in zip(ENGLISH.split("|"), *ROWS, strict=True)]
    assert read(workbook(Table=across)).rows == BOOK
    across[0][3] = 0.5
    with pytest.raises(InputError, match=r"Column E: draught_m is 0\.5"):
        read(workbook(Table=across))


def test_units_in_headings_are_converted_and_said():
    heading = ENGLISH.replace("t (m)", "t (cm)").replace("(t)", "[kg]")
    table = read(text(heading, changed(c0=lambda m: m * 100, c1=lambda t: t * 1000)))
    assert table.rows == BOOK
    assert "converted from cm" in said(table) and "converted from kg" in said(table)
    assert "fresh water" in said(read(text(ENGLISH.replace("(t)", "(m³)"))))
    assert read(text().replace("\n1.25\t", "\n125 cm\t")).rows == BOOK


def test_fresh_water_is_preferred_and_sea_water_converted():
    rows = [[*row, row[1] * 1.025] for row in ROWS]
    assert read(text(ENGLISH + "|Displ. SW", rows)).rows == BOOK
    table = read(text(ENGLISH.replace("Displacement", "Weight") + "|Displ. SW", rows))
    assert (table.rows, "divided by 1.025" in said(table)) == (BOOK, True)


@pytest.mark.parametrize(("unit", "value"), [("t·m/cm", 100), ("tm/m", 1e4), ("kNm/cm", 980.665)])
def test_mct_in_place_of_kml(unit, value):
    table = read(text(ENGLISH.replace("KML (m)", f"MCT ({unit})"), changed(c5=lambda _: value)))
    assert {(row.mct_tm_cm, row.kml_m) for row in table.rows} == {(100, None)}


def test_radii_and_a_least_gm_give_the_missing_columns():
    rows = [
        [t, d, b, f, t / 2, km - t / 2, kml - t / 2, km - kg] for t, d, b, f, km, kml, kg in ROWS
    ]
    heading = "吃水|排水量|Xb|Xf|浮心垂向坐标|横稳心半径|纵稳心半径|GM min"
    assert read(text(heading, rows)).rows == BOOK


def test_of_two_limits_the_lower_is_taken():
    heading = ENGLISH.replace("Max KG", "KG zul. ungesichert") + "|KG zul. gesichert"
    table = read(text(heading, [[*row, row[6] + 0.5] for row in ROWS]))
    assert (table.rows, "lowest was taken" in said(table)) == (BOOK, True)


def test_a_table_with_no_limit_on_kg_says_so():
    table = read(text(ENGLISH.replace("Max KG", "Grens")))
    assert said(table).startswith("Not read: Grens (m). No column gives the highest KG")


def test_three_decimals_are_not_thousands():
    rows = "".join(";".join(f"{v:.3f}" for v in row) + "\n" for row in ROWS).replace(".", ",")
    assert read(ENGLISH.replace("|", ";") + "\n" + rows).rows == BOOK
    assert read(text(decimal=",").replace("1046,5", "1.046,5")).rows == BOOK


def test_a_descending_table_is_turned_round():
    table = read(text(rows=ROWS[::-1]))
    assert (table.rows, "turned round" in said(table)) == (BOOK, True)


FORWARD = changed(c2=lambda x: x - 55, c3=lambda x: x - 55)
AFT = changed(c2=lambda x: 55 - x, c3=lambda x: 55 - x)


@pytest.mark.parametrize(
    ("words", "rows"),
    [
        ("from midships, + fwd", FORWARD),
        ("forward of midships", FORWARD),
        ("from midships (fwd -, aft +)", AFT),
        ("from midships (+ aft - fwd)", AFT),
        ("from midships (aft - fwd +)", FORWARD),
        ("舯前为正", FORWARD),
        ("舯后为正", AFT),
        ("ab Mitte, positiv nach vorn", FORWARD),
        ("from FP", changed(c2=lambda x: 110 - x, c3=lambda x: 110 - x)),
    ],
    ids=range(9),
)
def test_another_origin_that_the_table_names(words, rows):
    heading = ENGLISH.replace("LCB", f"LCB {words}").replace("LCF", f"LCF {words}")
    assert read(text(heading, rows)).rows == BOOK
    assert read(text(rows=rows) + f"LCB and LCF {words}\n").rows == BOOK


def test_the_sign_from_midships_is_asked_for():
    with pytest.raises(SignUnknown, match="which way is positive"):
        read(text(rows=AFT))
    assert read(text(rows=AFT), "aft").rows == read(text(rows=FORWARD), "forward").rows == BOOK


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("", "empty|No hydrostatic table"),
        (text(heading=""), "No hydrostatic table"),
        (text(rows=ROWS[:1]), "needs 2 to"),
        (text(rows=[*ROWS[:3], ROWS[4], ROWS[3]]), "row 6: draught_m is 1.5, after 1.75"),
        (text(rows=changed(c1=lambda t: t * 1000)), "row 2: .*kg: divide"),
        (text(rows=changed(c0=lambda m: m * 100), decimal=","), "row 2: .*cm: divide"),
        (text().replace("1329.4", "#REF!"), 'row 4: "#REF!" under "Displacement'),
        (text(decimal=",").replace("1329,4", ""), r"row 4: Displacement \(t\) is blank"),
        (text(separator=",", decimal=","), "row 2: This row has 13 cells under 7"),
        (text(ENGLISH.replace("Displacement", "Deadweight")), "row 1: .*light ship included"),
        (text(ENGLISH.replace("KML", "GML")), "neither KML"),
        (text(ENGLISH.replace("KML", "KM")), "both look like"),
        (text() + text(ENGLISH.replace("LCB (m)|LCF", "LCF (m)|LCB"), ROWS[:0]), "row 14"),
    ],
    ids=range(13),
)
def test_refusals(table, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(table)
    assert caught.value.text("zh").startswith("book.csv")


@pytest.mark.parametrize(("draught", "highest"), [(2.0, 5.112), (3.0, 4.142), (3.5, 2.889)])
def test_the_rhine_rule_on_a_box(draught, highest):
    km = draught / 2 + 11.45**2 / (12 * draught)
    size, space = Dimensions(110, 11.45, 3.65), CargoSpace(80, 10.1, 10.964)
    found = rhine_highest_kg(size, draught, 1259.5 * draught, km, space, 5)
    assert found == pytest.approx(highest, abs=0.001)


def test_the_estimate_is_near_the_brokers_figures():
    hull = estimate_hull(replace(RHINE, hull=None), Particulars(110, 11.45, 3.68))
    assert hull.estimated
    assert hull.at(hull.light_t).draught_m == pytest.approx(0.87, abs=0.02)
    for draught, cargo in (1.5, 704), (2.0, 1_280), (2.5, 1_865), (3.0, 2_457):
        assert hull.at(hull.light_t + cargo).draught_m == pytest.approx(draught, abs=0.02)


@pytest.mark.parametrize("ship", [*built_in_vessels().values()][3:], ids=lambda ship: ship.name)
@pytest.mark.parametrize("light", [None, 0.101, 0.449])
def test_an_estimate_is_a_sound_hull_that_covers_every_load(ship, light):
    length, beam, depth = astuple(ship.hull)[:3]
    particulars = Particulars(length, beam, depth, round(depth - 0.1, 2), light and light * depth)
    ship = replace(ship, hull=estimate_hull(ship, particulars))
    assert vessel_faults(ship) == []
    assert ship.hull.covers(ship.hull.light_t)
    assert ship.hull.hydrostatics[-1].draught_m == pytest.approx(depth - 0.1)
    assert read_vessel(vessel_toml(ship).encode(), "ship.toml") == ship


@pytest.mark.parametrize(
    ("particulars", "cause"),
    [
        (Particulars(70, 11.45, 3.68), "13 bays take 79.7 m"),
        (Particulars(110, 9.5, 3.68), "4 rows take 10.00 m"),
        (Particulars(110, 11.45, 368), "depth_m = 368"),
        (Particulars(110, 11.45, 3.68, 3.68), "max_draught_m = 3.68"),
    ],
)
def test_an_estimate_refuses_dimensions_that_do_not_fit(particulars, cause):
    with pytest.raises(InputError, match=cause):
        estimate_hull(Vessel("V", 13, 4, 4, 90_000), particulars)
