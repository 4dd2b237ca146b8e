"""Option parsing: argparse, with `key=value` as a second spelling of `--key value`."""

import argparse
import difflib
import math
import os
import re
from collections.abc import Iterable
from typing import NoReturn

from solver.errors import InputError


def suggestion(word: str, known: Iterable[str]) -> str:
    names = list(known)
    close = difflib.get_close_matches(word.lower(), names, n=1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(names)}"


def integer(text: str) -> int:
    if not re.fullmatch(r"[+-]?[0-9]{1,18}", text.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} is not an integer")
    return int(text)


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds")
    return value


def boolean(text: str) -> bool:
    if text.lower() in ("true", "yes", "on", "1"):
        return True
    if text.lower() in ("false", "no", "off", "0"):
        return False
    raise argparse.ArgumentTypeError(f"{text!r} is neither true nor false")


def names(text: str) -> list[str]:
    """A comma-separated list."""
    return [name.strip() for name in text.split(",") if name.strip()]


class Parser(argparse.ArgumentParser):
    """One command's parser. Every command has the switch `json`."""

    def __init__(self, command: str, summary: str, example: str) -> None:
        super().__init__(
            prog=f"python -m solver {command}",
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"Every option can be written key=value or --key value.\n\nexample: {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        self._example = example.splitlines()[0]
        self._switches: set[str] = set()
        self.add_switch("json", "print one JSON object")

    def add_switch(self, name: str, help: str) -> None:
        """An option that is off unless given as `--name`, `--name true` or `name=true`."""
        self._switches.add(name)
        self.add_argument(f"--{name}", type=boolean, default=False, metavar="[true]", help=help)

    def error(self, message: str) -> NoReturn:
        message = re.sub(r"^argument --", "option ", message)
        message = message.replace("the following arguments are required:", "missing")
        raise InputError(f"{message}\nexample: {self._example}")

    def read(self, words: list[str]) -> argparse.Namespace:
        known = [flag[2:] for flag in self._option_string_actions if flag.startswith("--")]
        spelt: list[str] = []
        rest = list(words)
        while rest:
            word = rest.pop(0)
            if word == "--":
                return self.parse_args([*spelt, word, *rest])
            match = re.fullmatch(r"(--)?([A-Za-z][\w-]*)(?:=(.*))?", word, re.DOTALL)
            dashes, key, value = match.groups() if match else (None, "", None)
            if not dashes and (value is None or (key not in known and os.path.exists(word))):
                spelt.append(word)
                continue
            if key not in known:
                self.error(f"unknown option {key!r}; {suggestion(key, known)}")
            if value is None and key in self._switches:
                value = rest.pop(0) if rest and rest[0].lower() in ("true", "false") else "true"
            elif value is None and key != "help" and rest and not re.match("--[a-z]", rest[0]):
                value = rest.pop(0)
            if any(earlier.startswith(f"--{key}=") for earlier in spelt):
                self.error(f"option {key} is given twice; keep one")
            spelt.append(f"--{key}" if value is None else f"--{key}={value}")
        return self.parse_intermixed_args(spelt)
