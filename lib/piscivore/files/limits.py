"""Limits on input, each far above real use, so that a slip is refused before it fills the memory."""

MAX_TABLE_BYTES = 250_000_000
MAX_UNPACKED_WORKBOOK_BYTES = 200_000_000
MAX_TABLE_ROWS = 5_000_000
MAX_TABLE_COLUMNS = 50_000
MAX_TABLE_CELLS = 20_000_000
MAX_COUNTED_ROWS = 2_000_000  # what a file's column of counts may add up to

MAX_YAML_BYTES = 500_000
MAX_YAML_DEPTH = 30
MAX_YAML_VALUES = 100_000  # counted after aliases are expanded
MAX_EXTENDS_DEPTH = 20

MAX_STANZA_DAYS = 36_525  # a hundred years
MAX_DRAWS = 100_000
