"""What some programs put round plain rows. Each function gives the same lines without it."""

import re

from solver.formats.reading.found import Parsed

_ARRAYS = re.compile(r"(?:#.*\n)*+ *([0-9]{1,9}) +[0-9]{1,9} +([0-9]{1,9}|-1) *\n *1 *\n")
_OUTPUT = re.compile(r"(?m)^(?:(?:##|#>)(?= |$)|.*)")


def without_array_numbers(text: str, found: Parsed) -> str:
    """OApackage's text: the sizes and the count, each array after its number, and then -1."""
    head = _ARRAYS.match(text)
    if not head or not re.search(r"\n *-1$", text := text.rstrip()):
        return text
    lines, first, step = text.split("\n"), head[0].count("\n") - 1, int(head[1]) + 1
    numbers = range(first, len(lines) - 1, step)
    if any(lines[at].strip() != str(count) for count, at in enumerate(numbers, 1)):
        return text
    if int(head[2]) not in (-1, len(numbers)):
        cause = f"{head[2]} arrays should follow, but {len(numbers)} do; is the file cut short?"
        raise found.refusal(first, cause)
    for at in first - 1, *numbers, -1:
        lines[at] = ""
    return "\n".join(lines)


def knitted_output(text: str) -> str:
    """Only what knitr and reprex print, which they mark as comments. Empty if there is none."""
    return _OUTPUT.sub("", text) if "## " in text or "#> " in text else ""
