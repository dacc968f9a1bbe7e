"""Entering, previewing and undoing changes."""

from solver.domain import Add, Hold, Release, Remove, Tidy
from tests.dashboard.browser_driver import PATIENCE_S
from tests.dashboard.small_voyages import slots


def hold(tab, numbers):
    return tab.press("enter-change").fill("text_area", "Paste numbers or a message", numbers)


def test_all_tabs_add_up_to_one_event(tab, store, saved):
    hold(tab, "near0000001, LONG0000003")
    tab.open_tab("Release").fill("text_area", "Paste numbers or a message", "NEAR0000005")
    tab.open_tab("Add").fill("text_input", "Container", "CSQU3054383")
    tab.open_tab("By count").fill("number_input", "Boxes", 2)
    tab.press("another-line").pick("Change", "Add", 1).fill("number_input", "Boxes", 3, 1)
    tab.press("apply")
    voyage = store.open(saved.id).voyage
    assert [type(action) for action in voyage.events[1].actions] == [
        Hold,
        Release,
        Add,
        Remove,
        Add,
    ]
    assert voyage.plans[:2] == saved.voyage.plans[:2]
    assert {box.id for box in voyage.plans[2].held} == {"NEAR0000001", "LONG0000003"}
    assert len(voyage.plans[2].placements) == len(voyage.plans[1].placements) + 1
    assert tab.press("enter-change").field("text_area", "Paste numbers or a message").value == ""


def test_a_refused_change_loses_nothing(tab, store, saved):
    tab.press("enter-change").open_tab("By count").fill("number_input", "Boxes", 99)
    assert "Nothing was changed" in tab.press("apply").text
    assert store.open(saved.id) == saved
    assert tab.field("number_input", "Boxes").value == 99


def test_a_change_goes_in_after_the_shown_stage(tab, store, saved):
    assert "This goes in before stage 1" in hold(tab.press("previous"), "NEAR0000001").text
    tab.press("apply")
    events = store.open(saved.id).voyage.events
    assert [event.actions[0].ids for event in events] == [("NEAR0000001",), ("NEAR0000005",)]
    assert "Stage 1: hold NEAR0000001" in tab.text


def test_a_random_inspection(tab, store, saved):
    tab.press("enter-change").open_tab("Random inspection").press("draw").press("apply")
    voyage = store.open(saved.id).voyage
    assert slots(voyage.plans[1]).keys() - slots(voyage.plans[2]).keys()


def test_a_revised_list_becomes_the_next_stage(tab, store, saved):
    rows = "container,destination,size_type,weight_kg\nCSQU3054383,Wuhan,22G1,9000\n"
    tab.press("enter-change").open_tab("Revised list").upload("new.csv", rows).press("apply")
    assert list(slots(store.open(saved.id).voyage.plans[2])) == ["CSQU3054383"]


def test_the_compared_plan_is_the_one_adopted(tab, store, saved):
    hold(tab, "LONG0000001").press("preview").fill("toggle", "Compare methods", True)
    trial = tab.app.session_state["tab"].dialog.body.keywords["trial"]
    assert all(name in tab.text for name in ("MA_Fixed", "MA_Random", "SPM"))
    shown = trial.jobs["spm"].result()
    assert store.open(saved.id) == saved
    tab.app.button_group("adopted").set_value("spm")
    tab.run().press("accept")
    voyage = store.open(saved.id).voyage
    assert (voyage.events[1].method, voyage.plans[2], voyage.finished) == ("spm", shown, True)


def test_back_from_a_preview_keeps_what_was_typed(tab):
    hold(tab, "LONG0000001").press("preview").press("back")
    assert tab.field("text_area", "Paste numbers or a message").value == "LONG0000001"


def test_tidying_up_is_shown_before_it_is_accepted(tab, store, saved):
    assert "Tidying up" in tab.menu("Tidy up").text
    assert store.open(saved.id) == saved
    tab.press("accept")
    assert store.open(saved.id).voyage.events[1].actions == (Tidy(),)


def test_an_earlier_change_is_edited_and_deleted(tab, store, saved):
    tab.menu("Edit this change")
    assert tab.field("text_area", "Paste numbers or a message").value == "NEAR0000005"
    tab.fill("text_area", "Paste numbers or a message", "NEAR0000002").press("apply")
    assert [box.id for box in store.open(saved.id).voyage.plans[1].held] == ["NEAR0000002"]
    tab.open_tab("Changes").press("delete-0-1").press("confirm")
    assert store.open(saved.id).voyage.events == ()
    tab.press("undo").press("undo")
    assert store.open(saved.id).voyage == saved.voyage


def test_undoing_new_settings_stays_on_the_stage(tab):
    tab.press("settings").fill("number_input", "At most (tiers)", 2).press("apply")
    assert "Chongqing, Stage 1" in tab.press("undo").text


def test_a_sailed_port_is_frozen_until_it_is_reopened(tab, store, saved):
    tab.menu("Mark Chongqing as sailed").press("confirm")
    assert store.open(saved.id).voyage.plans == saved.voyage.plans
    assert tab.app.button("enter-change").disabled
    assert not tab.menu("Reopen Chongqing").app.button("enter-change").disabled


def test_only_a_loaded_box_is_taken_off(tab):
    assert "1 box held" in tab.text
    assert "Do not load (1)" in tab.text
    assert "Take off" not in tab.text
    tab.press("loading").press("mark-all")
    assert "Take off (1)" in hold(tab, "NEAR0000001").press("apply").text
    assert "2 boxes held" in tab.text


def test_a_hold_beneath_loaded_boxes_lists_the_restow(tab, saved):
    placed = slots(saved.voyage.plans[1])
    upper = next(slot for slot in placed.values() if slot.level == 2)
    lower = next(id for id, s in placed.items() if s.level == 1 and upper.stacks[0] in s.stacks)
    tab.press("loading").press("mark-all")
    assert "Restow: lift off and put back" in hold(tab, lower).press("apply").text


def test_a_stale_tab_overwrites_nothing(tab, visit, store, saved):
    tab.open_tab("Margins")
    hold(visit(voyage=saved.id), "NEAR0000001").press("apply")
    newer = store.open(saved.id)
    tab.fill("text_input", "Weight tolerance (± t a box)", "1")
    assert "changed in another tab" in tab.text
    assert "Stage 2: hold NEAR0000001" in tab.text
    assert store.open(saved.id) == newer


def test_a_stale_tab_shows_the_latest_stage_and_keeps_what_was_typed(tab, visit, store, saved):
    hold(tab, "LONG0000001")
    hold(visit(voyage=saved.id), "NEAR0000001").press("apply")
    assert "Stage 2: hold NEAR0000001" in tab.press("apply").text
    assert len(store.open(saved.id).voyage.events) == 2
    assert "Stage 3: hold LONG0000001" in tab.press("enter-change").press("apply").text


def test_cancel_keeps_the_last_plans_and_what_was_typed(tab, store, saved, gate):
    hold(tab, "NEAR0000001").press("apply", wait=False)
    tab.press("next", wait=False).press("cancel-solve")
    assert store.open(saved.id) == saved
    assert tab.press("previous").press("enter-change").app.text_area[0].value == "NEAR0000001"


def test_a_change_is_saved_with_its_first_plan_and_cancel_takes_it_back(tab, store, saved, gate):
    gate.free_stages = 1
    hold(tab, "NEAR0000001").press("apply", wait=False)
    assert gate.reached.wait(PATIENCE_S)
    assert store.open(saved.id).voyage.plans[-1].stage == 2
    tab.run(wait=False).press("cancel-solve")
    assert store.open(saved.id).voyage == saved.voyage
    assert tab.app.button("undo").disabled


def test_a_solve_outlives_its_tab(tab, visit, store, saved, gate):
    hold(tab, "NEAR0000001").press("apply", wait=False)
    assert store.open(saved.id) == saved  # what a kill at this moment would leave
    refreshed = visit(wait=False, voyage=saved.id)
    assert refreshed.app.button("cancel-solve")
    gate.opened.set()
    assert "Stage 2: hold NEAR0000001" in refreshed.run().text


def test_one_click_opens_the_papers_job_and_another_its_other_method(visit, store):
    tab = visit().press("papers-job")
    assert all(words in tab.text for words in ("MA_Fixed", "f2 · bound", "Stacks changed1"))
    tab.app.button_group("method-ma-fixed").set_value("ma-random")
    assert "MA_Random" in tab.run().text
    assert store.open(tab.app.query_params["voyage"]).voyage.complete


def test_a_sample_becomes_the_visitors_own(visit, store):
    tab = visit(sample="paper", at="1.5")
    assert store.voyages() == []
    tab.press("enter-change").open_tab("By count").fill("number_input", "Boxes", 1).press("apply")
    assert [tab.app.query_params["voyage"]] == [entry.id for entry in store.voyages()]
    assert "Stage 6" in tab.text
    assert "Stage 6" not in visit(sample="paper", at="1.6").text
