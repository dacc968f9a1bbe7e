"""The planner's work in real Chromium. The `screen` fixture also fails on any outside request."""

import io
from dataclasses import replace

import openpyxl
from playwright.sync_api import expect

from solver.checking import HULL_RULES, check_plan, check_plans, hull_limits
from solver.checking.limits import BENDING_RULES
from solver.domain import SHIPS, Box, Slot, Voyage, stack_changes
from solver.lifts import remaining_lifts
from solver.planning import plan_voyage
from solver.storage import Store
from solver.writing import read_plan_json
from tests.dashboard import working_day as day
from tests.dashboard.browser_driver import Screen, Server
from tests.dashboard.small_voyages import HULL_BOOKINGS, numbered_voyage, slots

BOOKINGS = """origin,destination,weight_class,count
Chongqing,Wuhan,heavy,8
Chongqing,Shanghai,light,9
Wuhan,Shanghai,medium,6
"""
CHANGES = "port,stage,destination,weight_class,change\nChongqing,1,Shanghai,light,2\n"
LABELS_APART = """plot => {
    const boxes = [...plot.querySelectorAll('.textpoint')].map(text => text.getBoundingClientRect())
    const meet = (a, b) => a.left < b.right && b.left < a.right && Math.abs(a.top - b.top) < 8
    return boxes.every(a => a.right <= innerWidth && !boxes.some(b => a != b && meet(a, b)))
}"""


def sheet(book, name):
    """A sheet's rows under its headings, which start with "Port"."""
    rows = list(book[name].iter_rows(values_only=True))
    at = next(at for at, row in enumerate(rows) if row[0] == "Port")
    return [dict(zip(rows[at], row, strict=True)) for row in rows[at + 1 :]]


def download_workbook(screen, whole_voyage=False):
    screen.press("export")
    if whole_voyage:
        screen.pick(screen.page.get_by_role("combobox", name="What to export"), "Whole voyage")
        expect(screen.page.get_by_text("Deck and bay plans")).to_be_visible()
    with screen.page.expect_download() as download:
        screen.settle().press("get-workbook")
    data = download.value.path().read_bytes()
    screen.page.keyboard.press("Escape")
    expect(screen.page.get_by_role("dialog")).to_have_count(0)
    return openpyxl.load_workbook(io.BytesIO(data))


def test_a_day_from_arrival_to_the_return_leg_with_a_restart(screen, server):
    page, store = screen.open("screen=new").page, Store(server.home)
    screen.pick(page.get_by_role("combobox", name="Ship"), "Canal86")
    screen.upload("bookings-file", "mainz.csv", day.MAINZ)
    expect(page.get_by_text("Understood: 12 boxes")).to_be_visible()
    screen.upload("bookings-file", "duisburg.csv", day.DUISBURG)
    expect(page.get_by_text("Understood: 16 boxes")).to_be_visible()
    page.get_by_text("The ship arrives loaded").click()
    screen.upload("arrival-file", "arrival.edi", day.ARRIVAL)
    expect(page.get_by_role("alert")).to_contain_text("060082")
    screen.settle().press("use-numbering")
    expect(page.get_by_text("Aboard on arrival: 4 boxes")).to_be_visible()
    screen.settle().press("plan-voyage")
    screen.shows("Mainz, First plan")
    expect(screen.part("work")).to_contain_text("Restow: lift off and put back (1)")
    id = screen.voyage_id
    printed = download_workbook(screen)

    screen.press("loading")
    screen.enter("Loaded up to no.", "5")
    screen.shows("loaded up to no. 5 of 13")
    expect(screen.plot("deck")).to_contain_text("▼")
    voyage = store.open(id).voyage
    plan = voyage.departures[0]
    loaded = {name: slots(plan)[name] for name in plan.loaded}
    held = remaining_lifts(voyage, plan)[-1].box.id
    screen.hold(f"Good morning, customs has stopped {held}. More at 14:00.")
    screen.press("apply")
    work = screen.shows("1 box held").part("work").inner_text()
    assert "Next lifts (7 to go)" in work

    server.restart()
    assert screen.open().shows(f"hold {held}").part("work").inner_text() == work
    assert len(download_workbook(screen).sheetnames) == len(printed.sheetnames) + 1
    screen.press("loading")
    screen.press("mark-all")
    screen.shows("loaded up to no. 12 of 12").menu("Mark Mainz as sailed")
    screen.press("confirm")
    sailed = slots(store.open(screen.shows("Sailed").voyage_id).voyage.departures[0])

    screen.menu("Change the calls")
    screen.enter("Another port or terminal", "Mainz")
    page.get_by_text("Bookings for the new calls").click()
    screen.upload("calls-list", "return.csv", day.RETURN)
    expect(page.get_by_text("Understood: 8 boxes")).to_be_visible()
    screen.settle().press("apply")
    screen.shows("Rotterdam, First plan: 8 boxes to load here")

    voyage = store.open(id).voyage
    assert voyage.ports == ("Mainz", "Duisburg", "Rotterdam", "Mainz#2")
    assert voyage.complete and not check_plans(voyage)
    assert loaded.items() <= sailed.items() <= slots(voyage.departures[1]).items()
    assert sailed[day.number(2)] == Slot(10, 1, 2)
    assert [box.id for box in voyage.departures[0].held] == [held]
    assert {box.destination for box, _ in voyage.departures[2].placements} == {"Mainz#2"}


def test_upload_step_inject_and_export(screen, server):
    page = screen.open("screen=new").page
    screen.upload("bookings-file", "bookings.csv", BOOKINGS)
    expect(page.get_by_text("Understood: 23 boxes, 23 TEU, 315.0 t")).to_be_visible()
    screen.upload("changes-file", "changes.csv", CHANGES)
    expect(page.get_by_text("Understood: 1 change, at Chongqing")).to_be_visible()
    screen.settle().press("plan-voyage")
    assert screen.shows("Chongqing, First plan").marked_stacks() == {}
    store = Store(server.home)
    first = store.open(screen.voyage_id)
    for key, place in ("next", "Stage 1"), ("next", "Wuhan, First plan"), ("previous", "Stage 1"):
        screen.press(key)
        screen.shows(place)
    assert store.revision(first.id) == first.revision

    screen.press("enter-change")
    screen.part("count-line-0").get_by_role("spinbutton").fill("5")
    page.keyboard.press("Enter")
    expect(screen.part("summary")).to_contain_text("remove 5 (Wuhan)")
    screen.settle().press("apply")
    screen.shows("Chongqing, Stage 2: remove 5 (Wuhan)")

    plans = store.open(first.id).voyage.plans
    assert plans[:2] == first.voyage.plans[:2]
    assert len(plans[1].placements) - len(plans[2].placements) == 5
    marked = screen.marked_stacks()
    assert marked == stack_changes(plans[1].placements, plans[2].placements) != {}
    figures, work = screen.figures("f1", "f2", "moved"), screen.part("work").inner_text()

    book = download_workbook(screen, whole_voyage=True)
    summary, stacks, moves = (
        [row for row in sheet(book, name) if (row["Port"], row["Stage"]) == ("Chongqing", 2)]
        for name in ("Summary", "Changed stacks", "Moves")
    )
    columns = "Stacks used (f1)", "Stacks changed (f2)", "Boxes moved"
    assert tuple(summary[0][column] for column in columns) == figures
    assert {(row["Bay"], row["Row"]) for row in stacks} == marked.keys()
    taken = [row for row in moves if row["Action"] == "Do not load"]
    assert len(taken) == 5
    assert all(row["Container"] in work and row["From"] in work for row in taken)


def test_a_list_for_a_ship_with_a_hull_a_hold_and_an_export_within_all_limits(screen):
    page = screen.open("screen=new").page
    screen.pick(page.get_by_role("combobox", name="Ship"), "Canal86")
    screen.upload("bookings-file", "list.csv", HULL_BOOKINGS)
    expect(page.get_by_text("Understood: 22 boxes")).to_be_visible()
    screen.settle().press("plan-voyage")
    screen.shows("Within the limits on draught, trim, list, KG").hold("UNIT-01")
    screen.press("apply")
    screen.shows("Within limits, 1 box held")
    assert screen.marked_stacks()
    changed, held = screen.figures("reslotted", "held")

    screen.press("export")
    with page.expect_download() as download:
        screen.press("get-json")
    exported = read_plan_json(download.value.path().read_bytes(), "plan.json")
    plan = exported.departures[0]
    assert (plan.reslotted, [box.id for box in plan.held], held) == (changed, ["UNIT-01"], 1)
    assert exported.complete
    assert not any(check_plan(exported, each, exported.before(each)) for each in exported.plans)
    limits = [limit for each in exported.plans for limit in hull_limits(exported, each)]
    assert [limit.within for limit in limits] == [True] * 3 * len({*HULL_RULES} - {*BENDING_RULES})


def test_a_change_of_language_and_a_reload_keep_what_was_chosen(screen):
    page = screen.open("screen=new").page
    screen.pick(page.get_by_role("combobox", name="Rules"), "Paper rules")
    expect(page.get_by_text("As published")).to_be_visible()
    try:
        screen.press("language")
        expect(page.get_by_text("1. 船舶")).to_be_visible()
        page.reload()
        expect(page.get_by_role("combobox", name="规则")).to_have_value("论文规则")
        expect(page.get_by_text("与论文一致")).to_be_visible()
    finally:  # the server remembers the language for the other tests
        screen.press("language")
        expect(page.get_by_text("1. Ship")).to_be_visible()


def test_the_first_screen_needs_no_scrolling_on_a_laptop_or_a_tablet(screen):
    page = screen.open("sample=liner").page
    for width, height in (1366, 768), (768, 1024):
        page.set_viewport_size({"width": width, "height": height})
        for part in "stepper", "ship", "gauges":
            expect(screen.part(part)).to_be_in_viewport(ratio=1)
        for selector in ".rs-verdict", ".rs-figures", ".rs-todo h2":
            expect(page.locator(selector)).to_be_in_viewport(ratio=1)
        expect(page.get_by_text("by IMDG class alone")).to_be_in_viewport()
        page.wait_for_function(LABELS_APART, arg=screen.plot("gauges").element_handle())
    assert screen.marked_stacks()
    # The figures' text follows the theme, also when that changes under an open page.
    page.emulate_media(color_scheme="dark")
    expect(screen.plot("gauges").locator("text").first).to_have_css("fill", "rgb(228, 234, 238)")


def test_a_long_message_is_shown_on_pasting_with_its_question_in_view(screen, server):
    voyage = numbered_voyage()
    page = screen.open(f"voyage={Store(server.home).create('Pasted', voyage).id}").page
    lines = [box.id for box in voyage.bookings if box.numbered]
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", "\n".join(lines) + " released")
    screen.press("enter-change")
    page.get_by_role("textbox", name="Paste numbers").press("ControlOrMeta+v")
    expect(page.locator("mark.rs-open")).to_have_count(len(lines))
    for part in "undecided", "apply":
        expect(screen.part(part)).to_be_in_viewport(ratio=1)


def test_a_chart_click_a_pin_a_refresh_undo_a_tick_and_a_preview(screen, server):
    store = Store(server.home)
    saved = store.create("Pins", numbered_voyage())
    slot = slots(saved.voyage.plans[1])["LONG0000000"]
    page = screen.open(f"voyage={saved.id}").page
    screen.click_chart("deck", *slot.stacks[0])
    expect(screen.plot("section")).to_contain_text("LONG0000000")
    screen.click_chart("section", *slot)
    expect(page.get_by_role("dialog")).to_contain_text("Chongqing → Shanghai · 40 ft · 20 t")
    page.get_by_role("button", name="Pin box").click()
    screen.shows("Stage 2: pin LONG0000000")
    expect(page.locator(".rs-legend")).to_contain_text("pinned")
    assert store.open(saved.id).voyage.plans[2].pinned == {"LONG0000000"}

    pinned = store.open(saved.id)
    screen.press("next")
    screen.shows("Wuhan, First plan").page.reload()
    screen.shows("Wuhan, First plan")
    assert store.open(saved.id) == pinned

    screen.press("undo")
    screen.shows("Stage 1: hold")
    assert store.open(saved.id).voyage == saved.voyage
    screen.press("redo")
    screen.shows("Stage 2: pin LONG0000000")

    saved = store.open(saved.id)
    screen.press("enter-change")
    grid = page.get_by_role("dialog").get_by_test_id("stDataFrame")
    expect(grid.locator("tbody tr").nth(1)).to_be_attached()
    page.get_by_placeholder("Search by number").fill("dang")
    expect(grid.locator("tbody tr")).to_have_count(1)
    screen.settle()
    grid.click(position={"x": 16, "y": 48})
    expect(screen.part("summary")).to_contain_text("hold DANG0000000")
    screen.settle().press("preview")
    expect(screen.plot("before")).to_be_visible()
    expect(screen.plot("after")).to_be_visible()
    assert store.revision(saved.id) == saved.revision
    screen.settle().press("accept")
    screen.shows("Stage 3: hold DANG0000000")


def test_a_restart_after_a_kill_in_mid_solve_keeps_every_plan_that_was_shown(
    browser, server, screen
):
    store = Store(server.home)
    old = store.create("Night boat", numbered_voyage())
    with Server(server.home, "tests.dashboard.gate") as stuck:
        before = Screen(browser, stuck).open(f"voyage={old.id}")
        before.hold("NEAR0000001")
        before.press("apply")
        expect(before.page.locator(".rs-verdict")).to_contain_text("Stage 2: hold NEAR0000001")
        expect(before.part("progress")).to_contain_text("Wuhan")
        work = before.part("work").inner_text()
    before.page.context.close()
    killed = store.open(old.id)
    screen.open().shows("Stage 2: hold NEAR0000001")
    assert screen.part("work").inner_text() == work
    expect(screen.part("notices")).to_contain_text("Planning stopped after 3 of 4 stages")
    assert store.open(screen.voyage_id) == killed
    screen.press("resume")
    expect(screen.part("resume")).to_have_count(0)
    assert store.open(old.id).voyage.plans[:3] == killed.voyage.plans
    screen.settle().press("undo")
    screen.shows("Stage 1: hold")
    assert store.open(old.id).voyage == old.voyage


def test_markup_and_formulas_in_names_stay_text(screen, server):
    # Each would fetch /bait from our own server if it were read as markup.
    ports = ("![a](/bait) **b**", "<img src=/bait><a href=/bait>c</a>", "=1+1 :smile: www.d.test")
    boxes = (
        Box("<b>![e](/bait)</b>", *ports[:2], 9_000),
        Box("PLAIN", *ports[::2], 9_000, dangerous="<img src=/bait>"),
        Box("=2+2", *ports[1:], 9_000),
    )
    voyage = plan_voyage(Voyage(replace(SHIPS["S1"], name=ports[1]), ports, boxes))
    id = Store(server.home).create(ports[0], voyage).id
    page = screen.open(f"voyage={id}").page

    def is_inert():
        screen.settle()
        expect(
            page.locator("img[src*=bait], a[href*=bait], a[href*='d.test'], svg a")
        ).to_have_count(0)

    expect(page.locator(".rs-verdict")).to_contain_text(ports[0])
    expect(page.locator(".rs-legend")).to_contain_text(ports[1])
    screen.press("details")
    expect(page.get_by_text("in all: slots changed")).to_contain_text("=1+1 :\u2060smile: www")
    page.get_by_placeholder("Find a box").fill("bait")
    expect(screen.part("found-0")).to_contain_text("![e](/bait)")
    is_inert()
    screen.click_chart("deck", *slots(voyage.plans[0])[boxes[0].id][:2])
    expect(page.get_by_role("dialog")).to_contain_text(ports[1])
    is_inert()
    page.keyboard.press("Escape")
    screen.shows(ports[0]).hold(boxes[0].id, boxes[2].id)
    expect(page.get_by_role("dialog")).to_contain_text(f"=2+2Loads at {ports[1]}")
    is_inert()
    page.keyboard.press("Escape")
    book = download_workbook(screen.shows(ports[0]), whole_voyage=True)
    is_inert()
    cells = [cell for each in book for row in each.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=2+2"} == {"s"}
    assert not [url for url in screen.requests if "bait" in url]
