"""How the time to read a file grows with its boxes: `python -m benchmarks.reading`.

Ten times the boxes may take at most twelve times as long. The files are generated.
"""

from __future__ import annotations

import gc
import sys
import time
from collections.abc import Callable
from functools import partial
from statistics import median

from benchmarks.harness import show
from solver.domain import SHIPS, Voyage
from solver.reading import read_bookings, read_changes

SIZES = (1_000, 10_000)
MOST_RATIO = 12
_RUNS = 3
_ROUTE = ("NLRTM", "DEMAI")


def _number(at: int) -> str:
    return f"ZZQU{at:07d}"


def _kg(at: int) -> int:
    return 8_000 + 10 * (at % 1_500)


def _message(kind: str, body: str) -> str:
    return f"UNH+1+{kind}'{body}UNT+{body.count(chr(39)) + 2}+1'"


def table(count: int) -> str:
    """Write a list with a column of kinds that must be judged by its values."""
    kinds = ("General", "General", "Flammable", "Reefer")
    return "Container,POL,POD,Size,Weight kg,Kind,Paid\n" + "".join(
        f"{_number(at)},NLRTM,DEMAI,40,{_kg(at)},{kinds[at % 4]},{'YN'[at % 2]}\n"
        for at in range(count)
    )


def coprar(count: int, function: int = 9) -> str:
    boxes = "".join(
        f"EQD+CN+{_number(at)}+45G1+++5'LOC+11+DEMAI'MEA+AAE+G+KGM:{_kg(at + function)}'"
        for at in range(count)
    )
    return _message("COPRAR:D:95B:UN", f"BGM+45+1+{function}'LOC+9+NLRTM'{boxes}")


def flat_file(count: int) -> str:
    records = "".join(
        f"50:{_number(at)}:45G1:F:0020102::::::::::{_kg(at)}::ZZQ'52:NLRTM::DEMAI'54:3::1263'"
        for at in range(count)
    )
    return f"00:BAPLIE:BAYPLAN:9'{records}99:{3 * count + 2}'"


def iftmin(count: int) -> str:
    goods = "".join(
        f"GID+{at + 1}'SGP+R{at}'MEA+AAE+G+KGM:{_kg(at)}'DGS+ADN+3:F1+1263++2'"
        for at in range(count)
    )
    boxes = "".join(
        f"EQD+CN++45G1+++5'MEA+AAE+T+KGM:3900'RFF+ABO:R{at}'NAD+PW+NLRTM'NAD+DP+DEMAI'"
        for at in range(count)
    )
    return _message("IFTMIN:D:01A:UN:BICS", f"BGM+150+M+9'{goods}{boxes}")


def iftmin_updates(count: int) -> str:
    """Write a message for each box, with its number and a new weight of its goods."""
    return "".join(
        _message(
            "IFTMIN:D:01A:UN:BICS",
            f"BGM+150+U{at}+4'RFF+ACW:M'GID+{at + 1}'FTX+CHG+++16:4'SGP+R{at}'MEA+AAE+G+KGM:7000'"
            f"EQD+CN+{_number(at)}'FTX+CHG+++1:4'RFF+ABO:R{at}'",
        )
        for at in range(count)
    )


def _as_list(write: Callable[[int], str], count: int) -> Callable[[], int]:
    data = write(count).encode()
    return lambda: len(read_bookings(data, "f").require_clean().boxes)


def _as_changes(
    first: Callable[[int], str], later: Callable[[int], str], count: int
) -> Callable[[], int]:
    voyage = Voyage(SHIPS["S1"], _ROUTE, read_bookings(first(count).encode(), "f").boxes)
    data = later(count).encode()
    return lambda: len(read_changes(data, "f", voyage).require_clean().events[0].actions)


CASES: dict[str, Callable[[int], Callable[[], int]]] = {
    "CSV": partial(_as_list, table),
    "COPRAR": partial(_as_list, coprar),
    "Flat file": partial(_as_list, flat_file),
    "IFTMIN": partial(_as_list, iftmin),
    "IFTMIN updates in a later file": partial(_as_changes, iftmin, iftmin_updates),
    "COPRAR change in a later file": partial(_as_changes, coprar, partial(coprar, function=4)),
}


def _seconds(read: Callable[[], int], count: int) -> float:
    """Time one reading. A small file is read as often as makes the same work."""
    repeats, spent = SIZES[-1] // count, 0.0
    for _ in range(repeats):
        gc.collect()
        start = time.process_time()
        if read() < count:
            raise AssertionError("boxes were lost")
        spent += time.process_time() - start
    return spent / repeats


def main() -> int:
    """Print the table, and fail if any time grows too fast."""
    rows: list[dict[str, object]] = []
    slow = False
    for name, case in CASES.items():
        reads = {count: case(count) for count in SIZES}
        runs = [[_seconds(read, count) for count, read in reads.items()] for _ in range(_RUNS)]
        few, many = map(median, zip(*runs, strict=True))
        slow |= many > MOST_RATIO * few
        times = {
            f"{count:,} boxes (s)": f"{s:.2f}" for count, s in zip(SIZES, (few, many), strict=True)
        }
        rows.append({"File": name, **times, "Ratio": f"{many / few:.1f}"})
    show(rows)
    return int(slow)


if __name__ == "__main__":
    sys.exit(main())
