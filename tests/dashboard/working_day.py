"""The files of one invented day on the Rhine, as docs/day.md tells it."""

from stdnum import iso6346


def number(serial):
    stem = f"QZXU{700_100 + 37 * serial}"
    return stem + iso6346.calc_check_digit(stem)


def booking_list(origin, destination, serials):
    rows = (f"{number(n)},{origin},{destination},45G1,{24_000 - 300 * n}\n" for n in serials)
    return "container,origin,destination,size_type,weight_kg\n" + "".join(rows)


def _baplie(*cells):
    segments = [
        "UNH+1+BAPLIE:D:95B:UN:SMDG22",
        "BGM++1+9",
        "TDT+20+7+++QZX:172:20+++QZX1:103::TEST BARGE",
        "LOC+5+CHBSL:139:6",
    ]
    for serial, (position, port) in enumerate(cells):
        segments += [f"LOC+147+{position}::5", "MEA+WT++KGM:15000", "LOC+9+CHBSL", f"LOC+11+{port}"]
        segments += ["RFF+BM:1", f"EQD+CN+{number(serial)}+42G1+++5"]
    segments.append(f"UNT+{len(segments) + 1}+1")
    return "'\n".join(["UNB+UNOA:2+AAA+BBB+260301:0800+1", *segments, "UNZ+1+1", ""])


# Tiers count from 82, and a box for Rotterdam stands on one for Mainz.
ARRIVAL = _baplie(
    ("0060082", "DEMAI"), ("0060084", "NLRTM"), ("0100182", "NLRTM"), ("0100282", "NLRTM")
)
MAINZ = booking_list("Mainz", "Rotterdam", range(4, 16))
DUISBURG = booking_list("Duisburg", "Rotterdam", range(16, 20))
RETURN = booking_list("Rotterdam", "Mainz", range(20, 28))
