"""Planners' files in, boxes, events and ships out. The only error raised is `InputError`."""

from solver.reading.cargo.arrival import ArrivalList, read_arrival
from solver.reading.cargo.bookings import read_bookings
from solver.reading.cargo.changes import ChangeList, read_changes
from solver.reading.cargo.joining import BookingList, join_lists
from solver.reading.cargo.numbering import NUMBERINGS, Numbering
from solver.reading.cargo.pasted import Mention, find_boxes
from solver.reading.cargo.revisions import revision, revision_notes
from solver.reading.cargo.route import checked_route, lists_by_call, port_order, round_trip
from solver.reading.files import MAX_FILE_BYTES, read_file
from solver.reading.legs import read_legs
from solver.reading.ships.vessels import (
    built_in_vessels,
    load_vessel,
    read_vessel,
    vessel_from_dict,
    vessel_to_dict,
    vessel_toml,
)
from solver.reading.tables.layout import (
    ENCODINGS,
    SEPARATORS,
    WEIGHT_UNITS,
    Layout,
    LayoutError,
    Question,
    ReadOptions,
)
from solver.reading.tables.memory import MappingMemory
from solver.reading.values.containers import parse_container_numbers
from solver.reading.values.ports import locode, match_port
from solver.reading.values.sizes import parse_size
from solver.reading.voyages import load_voyage

__all__ = [
    "ENCODINGS",
    "MAX_FILE_BYTES",
    "NUMBERINGS",
    "SEPARATORS",
    "WEIGHT_UNITS",
    "ArrivalList",
    "BookingList",
    "ChangeList",
    "Layout",
    "LayoutError",
    "MappingMemory",
    "Mention",
    "Numbering",
    "Question",
    "ReadOptions",
    "built_in_vessels",
    "checked_route",
    "find_boxes",
    "join_lists",
    "lists_by_call",
    "load_vessel",
    "load_voyage",
    "locode",
    "match_port",
    "parse_container_numbers",
    "parse_size",
    "port_order",
    "read_arrival",
    "read_bookings",
    "read_changes",
    "read_file",
    "read_legs",
    "read_vessel",
    "revision",
    "revision_notes",
    "round_trip",
    "vessel_from_dict",
    "vessel_to_dict",
    "vessel_toml",
]
