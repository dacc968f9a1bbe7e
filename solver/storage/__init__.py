"""Keeping voyages: the database in the user's data folder, and the file that travels."""

from solver.storage.database import data_folder
from solver.storage.document import read_voyage_file, voyage_file
from solver.storage.store import Conflict, NotFound, Saved, Store, VoyageListing

__all__ = [
    "Conflict",
    "NotFound",
    "Saved",
    "Store",
    "VoyageListing",
    "data_folder",
    "read_voyage_file",
    "voyage_file",
]
