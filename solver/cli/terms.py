"""The terms that options and messages use, defined where a user meets them."""

import re
import textwrap

TERMS = {
    "candidate": "a row that the search may use",
    "graph": "candidates, joined when orthogonal; n pairwise joined ones are a W(n,k)",
    "cover": "a list of graphs that between them hold every class, such as one for each code",
    "cube": "a part of the search: a graph with some rows chosen and some ruled out",
    "backend": "the program that lists the matrices in a cube",
    "witness": "a member of a class that meets your conditions as you gave them",
    "template": "what is known of each entry: +, -, 0, * for either sign, ? for anything",
    "journal": "the record of the finished cubes, from which a run resumes",
    "plan": "a folder that fixes a search, and divides its cubes into numbered parts",
}


def _used(text: str) -> set[str]:
    return {term for term in TERMS if re.search(rf"\b{term}s?(?![a-z])", text)}


def glossary(text: str | None = None) -> str:
    """The terms in the text and in their definitions, or all of them. Empty if there is none."""
    wanted = set(TERMS) if text is None else _used(text)
    for term in reversed(TERMS):  # a definition uses only earlier terms
        if term in wanted:
            wanted |= _used(TERMS[term])
    lines = [
        textwrap.fill(f"  {term:<11}{TERMS[term]}", 80, subsequent_indent=" " * 13)
        for term in TERMS
        if term in wanted
    ]
    return "\n".join(["terms:", *lines]) + "\n" if lines else ""
