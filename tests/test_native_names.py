"""The C++ types have names of their own, but for those in the files that get no renaming pass."""

import re
from collections import defaultdict
from pathlib import Path

CHECKOUT = Path(__file__).parent.parent
DEFINITION = re.compile(r"\b(?:struct|class|enum) (?:alignas\(\w+\) )?(\w+)(?: : [^;{]+)? \{")


def test_no_type_in_a_newer_file_shares_its_name():
    older = (CHECKOUT / ".ci" / "older-cpp.txt").read_text().splitlines()[1:]
    homes = defaultdict(list)
    for path in (CHECKOUT / "solver" / "native").glob("*/*.[ch]pp"):
        for name in DEFINITION.findall(path.read_text()):
            homes[name].append(path)
    assert len(homes["Cube"]) == 1
    for name, paths in homes.items():
        assert len(paths) == 1 or all(any(map(path.match, older)) for path in paths), name
