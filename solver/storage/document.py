"""A whole voyage as one JSON document, and the voyage file that holds it."""

from __future__ import annotations

import json
from typing import Any

from solver.domain import InputError, Problem, Source, Voyage, limits
from solver.domain.hull_checks import vessel_faults
from solver.storage.codec import Decoder, Encoder, Malformed, dumps
from solver.storage.upgrades import upgraded
from solver.text import Message, msg

FORMAT = "riverstow-voyage"
VERSION = 3
MAX_FILE_BYTES = 64 * 2**20
MAX_NAME = 200


def to_document(voyage: Voyage) -> dict[str, Any]:
    """Turn a voyage into JSON values: the version, the boxes, the messages and the rest."""
    encoder = Encoder()
    body = encoder.encode(voyage)
    tables = {"boxes": encoder.boxes(), "messages": encoder.messages()}
    return {"version": VERSION, **tables, "voyage": body}


def from_document(document: dict[str, Any], where: str, *, trusted_plans: int = 0) -> Voyage:
    """Build the voyage that was stored in `where`; any fault in it counts as damage."""
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise damaged(where, Malformed(version, "version").message)
    if version > VERSION:
        newer = msg("storage.newer", found=version, known=VERSION)
        raise InputError(Problem(newer, Source(where)))
    try:
        return validated(document, trusted_plans=trusted_plans)
    except InputError as error:
        raise damaged(where, *error.problems) from None
    except RecursionError:
        raise damaged(where) from None


def validated(document: dict[str, Any], *, trusted_plans: int = 0) -> Voyage:
    """Decode and check a voyage. Plans after the first `trusted_plans` go through the checker."""
    # Imported here because listing voyages should not wait for the solver to load.
    from solver.checking import require_checked
    from solver.lifts.work import with_printed_lifts
    from solver.planning import check_voyage
    from solver.planning.limit_status import with_sailed_restated

    try:
        decoder = Decoder(document)
        voyage = decoder.decode(Voyage, document.get("voyage"))
        _check_outline(voyage, decoder)
    except Malformed as error:
        raise InputError(error.message) from None
    if faults := vessel_faults(voyage.vessel):
        raise InputError(*faults)
    voyage = upgraded(voyage, document["version"])
    check_voyage(voyage)
    if voyage.guide:  # saved between an edit and its solve
        voyage = with_sailed_restated(voyage)
    require_checked(voyage, voyage.plans[trusted_plans:])
    return with_printed_lifts(voyage) if document["version"] < 3 else voyage


def _check_outline(voyage: Voyage, decoder: Decoder) -> None:
    """Check the sizes, the ports and the order of plans, which later checks rely on."""
    if not 2 <= len(voyage.ports) <= limits.MAX_PORTS:
        raise Malformed(voyage.ports, "ports")
    if len(voyage.events) > limits.MAX_EVENTS:
        raise Malformed(len(voyage.events), "events")
    arrived = {box.id for box, _ in voyage.aboard}
    for index, box in enumerate(decoder.boxes):
        if box.weight_kg > limits.MAX_BOX_KG:
            raise Malformed(box.weight_kg, "boxes", index, "weight_kg")
        if box.id not in arrived and not {*box.flow} <= {*voyage.ports}:
            raise Malformed(box.flow, "boxes", index)
    stages = voyage.stages
    for index, plan in enumerate(voyage.plans):
        if stages[index : index + 1] != ((plan.port, plan.stage),):
            raise Malformed((plan.port, plan.stage), "plans", index)
        if not plan.planned and index + 1 < len(voyage.plans):
            raise Malformed(plan.status, "plans", index, "status")
        _check_forecast(voyage, index)
    if voyage.sailed > len(voyage.ports):
        raise Malformed(voyage.sailed, "sailed")


def _check_forecast(voyage: Voyage, index: int) -> None:
    """Refuse a forecast slot that the ship doesn't have: the checker judges only what is aboard."""
    forecast = voyage.plans[index].forecast
    if index and forecast == voyage.plans[index - 1].forecast:
        return
    stacks = voyage.vessel.stacks
    for _, slot in forecast:
        for key in slot.stacks:
            if key not in stacks or slot.tier > 2 * stacks[key].tiers:
                raise Malformed(str(slot), "plans", index, "forecast")


def damaged(where: str, *details: Problem | Message) -> InputError:
    """Make the error for a stored voyage that can't be opened."""
    return InputError(Problem(msg("storage.damaged_voyage"), Source(where)), *details)


def clean_name(name: str) -> str:
    """Put a voyage's name on one line. Raise InputError if it is empty or too long."""
    name = " ".join(name.encode(errors="replace").decode().replace("\0", " ").split())
    if not 0 < len(name) <= MAX_NAME:
        raise InputError(msg("storage.bad_name", most=MAX_NAME))
    return name


def voyage_file(voyage: Voyage, name: str) -> bytes:
    """Write a voyage with all its events and plans, to open elsewhere."""
    head = {"format": FORMAT, "version": VERSION, "name": clean_name(name)}
    return (dumps(head | to_document(voyage)) + "\n").encode()


def read_voyage_file(data: bytes, file_name: str) -> tuple[str, Voyage]:
    """Return the name and the voyage in a file from `voyage_file`. Nothing is solved."""

    def refusal(message: Message) -> InputError:
        return InputError(Problem(message, Source(file_name)))

    if len(data) > MAX_FILE_BYTES:
        raise refusal(msg("storage.file_too_large", most=MAX_FILE_BYTES // 2**20))
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        if FORMAT.encode() in data[:200]:
            raise damaged(file_name) from None
        document = None
    if type(document) is not dict or document.get("format") != FORMAT:
        raise refusal(msg("storage.not_a_voyage_file"))
    voyage, name = from_document(document, file_name), document.get("name")
    if type(name) is not str:
        raise damaged(file_name, Malformed(name, "name").message)
    return clean_name(name), voyage
