"""Runs clang-format and clang-tidy on the C++ files that older-cpp.txt does not list.

With --fix, clang-format rewrites them. File names restrict the run to those.
"""

import json
import os
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nanobind

HERE = Path(__file__).resolve().parent
NATIVE = HERE.parent / "solver" / "native"
TOOLS = Path(sysconfig.get_path("scripts"))


def newer_files() -> list[Path]:
    older = (HERE / "older-cpp.txt").read_text().splitlines()[1:]
    return [path for path in sorted(NATIVE.glob("*/*.[ch]pp")) if not any(map(path.match, older))]


def tidy(files: list[Path]) -> bool:
    """A header is checked through the newer sources that include it."""
    only = json.dumps([{"name": f"/{path.parent.name}/{path.name}"} for path in files])
    command = [str(TOOLS / "clang-tidy"), "--quiet", f"--line-filter={only}"]
    flags = ["-std=c++17", f"-I{NATIVE}", "-DMODULE_NAME=_core", "-DROW_WORDS=1"]
    flags += ["-isystem", nanobind.include_dir(), "-isystem", sysconfig.get_path("include")]

    def passes(path: Path) -> bool:
        done = subprocess.run([*command, str(path), "--", *flags], capture_output=True, text=True)
        if done.returncode:
            print(done.stdout or done.stderr, end="", flush=True)
        return not done.returncode

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return all(list(pool.map(passes, (path for path in files if path.suffix == ".cpp"))))


def main(words: list[str]) -> int:
    files = [Path(word).resolve() for word in words if word != "--fix"] or newer_files()
    mode = ["-i"] if "--fix" in words else ["--dry-run", "--Werror"]
    formatted = subprocess.run([str(TOOLS / "clang-format"), *mode, *map(str, files)])
    return int(not tidy(files) or formatted.returncode != 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
