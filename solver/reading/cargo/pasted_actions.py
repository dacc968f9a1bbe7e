"""Whether a pasted message holds or releases each of its boxes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from solver.reading.values.customs_phrases import CustomsAction, phrases
from solver.reading.values.release_wording import BOX, simplified
from solver.reading.values.words import patterns

_CLAUSE = re.compile(r"(?:[^,;。!?\n.]|\.(?=\S))+\??|[;。!.]")
_JOINTS = re.compile(r"\b(?:but|while|whereas)\b|但是?|而|不过"), re.compile(r"\band\b|并且?")
_LISTED_ON = re.compile("(?:[ ,、/&和与及]|and)*")
_BOX_LIST = rf"{BOX}(?:{_LISTED_ON.pattern}{BOX})*"
_EXCEPTION = re.compile(
    rf"(?:(?<![解删扣])除了?|\b(?:except(?: for)?|apart from|other than|all but))[ :]*{_BOX_LIST}"
    rf"|{_BOX_LIST} ?(?:以外|之外|除外)"
)
_SENTENCE = re.compile(r"(?:[^;。!\n.]|\.(?=\S))+")
_NO_CELL = re.compile(r"(?<![^\s,;|:])(?:(?<![a-z]{3} )no|n|false|nee|nein|否)(?![^\s,;|.])")
_LONGEST_SPLIT = 300  # characters; a longer clause is a list


def box_actions(text: str) -> list[CustomsAction]:
    """Return the action for each box of a message in which `BOX` stands for their numbers."""
    words = simplified(text)
    return _corrected(_actions(words), words)


@dataclass
class _Clause:
    """What one clause of a message says of its own boxes, and of its neighbours'."""

    sentence: int
    actions: list[CustomsAction | None]  # for each of its boxes; None where it says nothing
    first: CustomsAction | None = None  # what it says, for boxes before it
    last: CustomsAction | None = None  # and for boxes after it


def _actions(text: str) -> list[CustomsAction]:
    """Return the action for each box: from its own clause, or else from those around it."""
    clauses, sentence = [], 0
    for words in (part for whole in _CLAUSE.findall(text) for part in _statements(whole)):
        if words in (";", "。", "!", "."):
            sentence += 1
        elif (clause := _clause(words, sentence)).actions or clause.last is not None:
            clauses.append(clause)
    headed = bool(clauses) and not clauses[0].actions
    ahead, behind = _carried(clauses, "last"), _carried(clauses[::-1], "first")[::-1]
    actions: list[CustomsAction] = []
    for at, clause in enumerate(clauses):
        others = (ahead[at], behind[at]) if headed else (behind[at], ahead[at])
        for own in clause.actions:
            choices = (_later_action(clauses, at), own, *others)
            actions.append(next((action for action in choices if action is not None), ""))
    return actions


def _corrected(actions: list[CustomsAction], text: str) -> list[CustomsAction]:
    """Take from each box an action that was meant for its neighbours, or for all but this one."""
    actions = list(actions)
    rests = text.split(BOX)[1:]
    for n, whole in enumerate(rests):
        rest = whole.partition("\n")[0]
        if _says_no(rest) or (actions[n] == "hold" and _says_fine(rest)):
            actions[n] = ""
        ends_line = "\n" in whole or n + 1 == len(rests)
        if actions[n] == "release" and ends_line and _takes_back(rest):
            _restate(actions, rests, n, "hold")
        elif not actions[n] and patterns("message")["go_ahead"].search(rest):
            _restate(actions, rests, n, "release")
    for n, for_the_rest in _exceptions(text):
        if for_the_rest == "release":
            actions[n] = "hold"
        elif actions[n] == for_the_rest:
            actions[n] = ""
    return actions


def _restate(actions: list[CustomsAction], rests: list[str], n: int, new: CustomsAction) -> None:
    """Give another action to a box, and to those before it that it is listed with."""
    old, actions[n] = actions[n], new
    while n and actions[n - 1] == old and _LISTED_ON.fullmatch(rests[n - 1]):
        n -= 1
        actions[n] = new


def _takes_back(rest: str) -> bool:
    """Say whether a box's line ends by revoking its release, as in "released, then revoked"."""
    said = phrases(rest)
    if not said or said[-1].action == "" or patterns("message")["hold"].search(rest):
        return False
    return bool(patterns("message")["revoked"].search(rest, said[-1].start))


def _exceptions(text: str) -> Iterator[tuple[int, CustomsAction]]:
    """Yield each box's index in the likes of "all released except …", and the others' action."""
    for sentence in _SENTENCE.finditer(text):
        words = sentence[0]
        everything = patterns("message")["everything"].search(words)
        if not everything or "也" in words or not (said := phrases(words)):  # 除了…也 is "besides"
            continue
        # In "release all except A, which is held", the words after the exception are about A.
        before = [phrase for phrase in said if phrase.start < everything.start()]
        after = [
            phrase
            for phrase in said[len(before) :]
            if BOX not in words[everything.end() : phrase.start]
        ]
        action = (after[:1] or before[-1:] or said)[0].action
        for found in _EXCEPTION.finditer(text, *sentence.span()):
            first = text.count(BOX, 0, found.start())
            yield from ((n, action) for n in range(first, first + found[0].count(BOX)))


def _says_fine(rest: str) -> bool:
    """Say whether the words right after a box call it fine. A bare "ok" may only close the line."""
    words = re.split("[,;。!.]", rest)[0].strip()
    fine = patterns("message")["fine"].match(words.removeprefix("is "))
    return bool(fine) and not words.startswith("ok") and not phrases(rest)


def _says_no(rest: str) -> bool:
    """Say whether a box's line goes on with a bare no, as in a table under "Released"."""
    return bool(_NO_CELL.search(rest)) and not phrases(rest)


def _statements(words: str) -> list[str]:
    """Split a clause where each side has boxes and an action, as in "hold … but … is released"."""
    for joint in _JOINTS if len(words) < _LONGEST_SPLIT else ():
        for match in reversed([*joint.finditer(words)]):
            sides = words[: match.start()] + "?" * words.endswith("?"), words[match.end() :]
            if all(BOX in side and phrases(side) for side in sides):
                return [part for side in sides for part in _statements(side)]
    return [words.strip()]


def _clause(words: str, sentence: int) -> _Clause:
    """Work out what one clause says of each of its boxes, and of the boxes around it."""
    said = phrases(words)
    boxes = [match.start() for match in re.finditer(BOX, words)]
    if not said:
        apart = patterns("message")["fine"], patterns("message")["excepted"]
        fine = any(sense.search(part) for sense in apart for part in (words, words.split(BOX)[0]))
        return _Clause(sentence, ["" if fine else None] * len(boxes))
    # Runs of boxes and of phrases take turns. The last phrase of a run that says something counts.
    tokens = sorted([*said, *((at, None) for at in boxes)], key=lambda token: token[0])
    runs = [[v for _, v in run] for _, run in groupby(tokens, lambda token: token[1] is None)]
    senses = [next(filter(None, reversed(run)), run[0]) for run in runs]
    if not boxes:
        return _Clause(sentence, [], senses[0], senses[0])
    actions = [
        _run_action(senses, at) for at, run in enumerate(runs) if senses[at] is None for _ in run
    ]
    _clear_excepted(actions, words, boxes)
    first = actions[0] if senses[0] is None else None
    last = actions[-1] if senses[-1] is None else None
    return _Clause(sentence, actions, first, last)


def _run_action(senses: list[CustomsAction | None], at: int) -> CustomsAction | None:
    """Return the action for a run of boxes: that of the phrases before it, or of those after it.

    Phrases follow their boxes in a clause that starts with a box, and where they end the clause.
    """
    before, after = senses[at - 1] if at else None, [*senses, None][at + 1]
    closing = after and at + 2 == len(senses)
    return after if closing or (after is not None and senses[0] is None) else before


def _clear_excepted(actions: list[CustomsAction | None], words: str, boxes: list[int]) -> None:
    """Take the action from a box after a word such as "except", and from those listed with it."""
    for n, (start, end) in enumerate(zip([0, *boxes], boxes, strict=False)):
        between = words[start:end].strip(f" {BOX}")
        listed_on = n and actions[n - 1] == "" and between in ("", "and", "、")
        if listed_on or patterns("message")["excepted"].search(between):
            actions[n] = ""


def _carried(clauses: list[_Clause], end: str) -> list[CustomsAction | None]:
    """Return what reaches each clause from earlier ones. Only a heading outlasts its sentence."""
    carried, source = list[CustomsAction | None](), None
    for clause in clauses:
        reaches = source and (source.sentence == clause.sentence or not source.actions)
        carried.append(getattr(source, end) if reaches else None)
        if not clause.actions or clause.actions[0] is not None:
            source = clause
    return carried


def _later_action(clauses: list[_Clause], at: int) -> CustomsAction | None:
    """Return a later word on the same boxes, as in "… was inspected, now released"."""
    if at + 1 == len(clauses) or clauses[at].actions[0] is None or clauses[at + 1].actions:
        return None
    heads_list = at + 2 < len(clauses) and None in clauses[at + 2].actions
    return None if heads_list else clauses[at + 1].first or None
