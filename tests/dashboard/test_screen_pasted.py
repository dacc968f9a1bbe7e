"""A pasted message: each of its numbers gets a choice, and none is guessed."""

import pytest

from tests.dashboard.test_screen_changes import hold
from tests.dashboard.test_screen_lists import held

PASTE = "Paste numbers or a message"
A, B, C, D, LATE = "NEAR0000001", "NEAR0000002", "LONG0000003", "NEAR0000005", "LATE0000001"


def choices(tab):
    return {each.label: each for each in tab.app.button_group if "-choice-" in (each.key or "")}


def made(tab):
    return {number: each.value for number, each in choices(tab).items()}


def choose(tab, number, choice):
    choices(tab)[number].set_value(choice)
    return tab.run()


@pytest.mark.parametrize(
    "message",
    [
        "Hi Anna, customs holds NEAR 000000-1, near0000002 and LONG0000003. Call me at 1400!",
        f"王经理：{A}、{B}，还有{C}海关查验。",
    ],
)
def test_three_holds_take_one_paste_and_one_click(tab, store, message):
    assert hold(tab, message).app.button("apply").label == "Hold 3"
    tab.press("apply")
    assert held(store) == {A, B, C, D}


def test_a_message_of_both_kinds_waits_for_the_planner(tab, store):
    hold(tab, f"Please hold {A}, {B} and {C} and release {D}")
    assert made(tab) == dict.fromkeys((A, B, C, D))
    assert tab.app.button("apply").disabled and tab.app.button("preview").disabled
    assert "The message says “release”" in tab.text
    assert choose(tab, D, "release").app.button("rest-hold").label == "Hold: all 3"
    assert tab.press("rest-hold").app.button("apply").label == "Hold 3, release 1"
    tab.press("apply")
    assert held(store) == {A, B, C}


def test_a_release_is_not_inferred_nor_kept_from_another_message(tab):
    tab.press("enter-change").open_tab("Release").fill("text_area", PASTE, f"{D} 已放行")
    assert tab.app.button("apply").label == "Release 1"
    assert made(tab.fill("text_area", PASTE, f"{D} 海关还在看")) == {D: None}
    choose(tab, D, "release")
    assert made(tab.fill("text_area", PASTE, f"Still on hold: {D}")) == {D: None}
    tab.fill("text_area", PASTE, D).open_tab("Hold").fill("text_area", PASTE, D)
    assert made(tab) == {D: None}


def test_no_number_is_left_out_unasked(tab, store):
    hold(tab, f"Hold {A}, DANG000000, CSQU3054383 and {LATE}.")
    assert made(tab) == {A: "hold", "DANG0000000": None, "CSQU3054383": None, LATE: "hold"}
    assert tab.press("rest-hold").app.button("apply").disabled
    choose(tab.press("rest-ignore"), A, "ignore").press("preview")
    assert f"hold DANG0000000; Wuhan: hold {LATE}" in tab.text
    tab.press("accept")
    assert (held(store), held(store, 1)) == ({"DANG0000000", D}, {LATE})


def test_digits_that_fit_several_boxes_are_not_set_with_the_rest(tab):
    hold(tab, f"扣{C}和尾号0002，其他放行").press("rest-hold")
    assert made(tab) == {C: "hold", "LONG0000002": None, B: None}


def test_a_file_does_not_release_what_a_message_holds(tab, store):
    hold(tab, f"hold {A} and {D}").open_tab("Customs list")
    tab.upload("customs.csv", f"container,status\n{A},held\n{D},released\n")
    assert f"both holds and releases {D}" in tab.press("apply").text
    tab.press("drop-customs-1").press("apply")
    assert held(store) == {A, D}
