"""The reader: `source` opens a file, and hands it to the parser for its form."""
