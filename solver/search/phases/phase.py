"""One step of the search."""

from __future__ import annotations

from solver.search.search import Search


class Phase:
    """Works on a search's stowage. It keeps no state: that is all in the search."""

    @property
    def name(self) -> str:
        """The name that its statistics go by."""
        return type(self).__name__

    def applies(self, search: Search) -> bool:
        """Say whether it has anything to do for the stowage as it is now."""
        return True

    def run(self, search: Search) -> None:
        """Do its work."""
        raise NotImplementedError
