"""Which boxes of a pasted message the planner must confirm before they are released."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.reading.values.customs_phrases import CustomsAction, phrases
from solver.reading.values.release_wording import BOX, only_releases, simplified
from solver.reading.values.words import patterns

_SENTENCE = re.compile(r"(?:[^。!?\n.]|\.(?=\S))+\?*|\?")
_CLAUSE_END = re.compile(r"[,;]|(?=\b(?:and|but)\b|但)")
_ADDRESS = re.compile(
    r"^\W*(?:\[[\d/.:, -]+(?:[ap]m)?\] ?[a-z ]{1,24}:"  # a chat's time and sender
    r"|(?:hi|hello|dear|hallo|hoi|beste|good (?:morning|afternoon))(?: [a-z]+){1,2} ?[,:]"
    r"|@?(?:[^\W\d_]{1,2}(?:经理|船长|师傅|主管|老板)|[小老][^\W\d_]|[^\W\d_][总工姐哥])[,: ])"
)
_ANSWER = re.compile(rf"{BOX}.*(?<![^\s,;|])(?:yes|no|y|n|ja|nee|nein|是|否|[✓✔√])(?![^\s,;|])")
_INSTEAD = re.compile(rf"(?:^|[\n,:。])\W*(?:是|it['’]?s|it is|it was) ?{BOX}")


class _Sentence(NamedTuple):
    """A sentence or line, with the action that was read for each of its boxes."""

    words: str
    actions: Sequence[CustomsAction]


def release_doubts(text: str, actions: Sequence[CustomsAction]) -> list[bool]:
    """Say for each box whether words that may deny, condition or defer a release bear on it."""
    sentences = list(_sentences(simplified(text), actions))
    plain = [_is_plain(sentence) for sentence in sentences]
    releases = [_speaks_of_release(sentence) for sentence in sentences]
    answered = [bool(_ANSWER.search(sentence.words)) for sentence in sentences]
    aside = any(_is_a_reservation(sentences, at) for at, own in enumerate(plain) if not own)
    # A box with no words of its own has them from a heading, or from a box that it is listed with.
    loose = any(speaks and not own for speaks, own in zip(releases, plain, strict=True))
    all_plain, any_answered, doubts = only_releases(text), any(answered), []
    odd = (at for at, sentence in enumerate(sentences) if _may_replace(sentence, plain[at]))
    last_odd = max(odd, default=0)
    for at, sentence in enumerate(sentences):
        borrowed = not releases[at] and (loose or (any_answered and not answered[at]))
        doubted = aside or borrowed or not plain[at] or at < last_odd
        doubts += [
            action != "hold" and (doubted or not (action or all_plain))
            for action in sentence.actions
        ]
    return doubts


def corrects_itself(text: str) -> bool:
    """Say whether a message takes back or corrects some of its words, as "sorry, I meant" does."""
    words, senses = simplified(text), patterns("message")
    return bool(_INSTEAD.search(words, words.find(BOX) + 1)) or any(
        senses["corrected"].search(sentence.replace("是不是", ""))
        for sentence in _SENTENCE.findall(words)
        if not senses["disclaimer"].search(sentence)
    )


def _sentences(text: str, actions: Sequence[CustomsAction]) -> Iterator[_Sentence]:
    """Yield the sentences, each without the name of whom it greets or who sent it."""
    seen = 0
    for words in _SENTENCE.findall(text):
        if (address := _ADDRESS.match(words)) and not _casts_doubt(address[0]):
            words = BOX * address[0].count(BOX) + words[address.end() :]
        first, seen = seen, seen + words.count(BOX)
        yield _Sentence(words.strip(), actions[first:seen])


def _speaks_of_release(sentence: _Sentence) -> bool:
    clauses = _CLAUSE_END.split(sentence.words)
    return any(phrase.action == "release" for clause in clauses for phrase in phrases(clause))


def _is_plain(sentence: _Sentence) -> bool:
    """Say whether a sentence only releases, apart from clauses about other boxes."""
    kept, seen = [], 0
    for clause in _CLAUSE_END.split(sentence.words):
        first, seen = seen, seen + clause.count(BOX)
        about_others = seen > first and "release" not in sentence.actions[first:seen]
        if not about_others or patterns("message")["condition"].search(clause):
            kept.append(clause)
    return only_releases(",".join(kept))


def _may_replace(sentence: _Sentence, plain: bool) -> bool:
    """Say whether unclear words about a box may put it in an earlier one's place."""
    if any(sentence.actions) or not sentence.actions:
        return "release" in sentence.actions and not plain
    return not only_releases(patterns("message")["fine"].sub(" ", sentence.words))


def _is_a_reservation(sentences: list[_Sentence], at: int) -> bool:
    """Say whether a sentence without boxes may take back what the others say."""
    words, own = sentences[at]
    if own or patterns("message")["courtesy"].search(words):
        return False
    if patterns("message")["revoked"].search(words):
        return True
    if said := phrases(words):
        neighbours = (s.actions for s in sentences[max(at - 1, 0) : at + 3])
        heads_holds = any("hold" in actions for actions in neighbours)
        return not (heads_holds and all(phrase.action == "hold" for phrase in said))
    return _casts_doubt(words)


def _casts_doubt(words: str) -> bool:
    senses = patterns("message")
    words = senses["fine"].sub(" ", words)
    doubts = ("doubt", "condition", "revoked", "asking")
    return "?" in words or any(senses[sense].search(words) for sense in doubts)
