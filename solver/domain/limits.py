"""The largest voyage that Riverstow takes on, each well above real use."""

MAX_BOXES = 50_000
MAX_BOX_KG = 100_000
MAX_PORTS = 40
MAX_EVENTS = 2_000
MAX_BAYS = 200
MAX_ROWS = 30
MAX_TIERS = 12
MAX_TEU = 20_000
MAX_LIMIT_KG = 1_000_000_000
MAX_OVER_SIZE_CM = 600  # in height or length, as a file or a field may give it
MAX_OVER_WIDTH_CM = 250  # to one side: room is kept in the next row only
