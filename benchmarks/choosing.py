"""How well `cover=auto` chooses, and how well `estimate` predicts the whole run."""

from benchmarks.bench import Bench, Case
from benchmarks.measure import once, show, solver
from benchmarks.search import name
from solver.planning.choice import rivals
from solver.planning.plan import AUTO, Plan
from solver.problem.problem import Problem

CASES = [(18, 9), (18, 13), (19, 9), (20, 7), (20, 15), (20, 16), (20, 17), (21, 16), (22, 20)]
CASES += [(24, 6), (24, 23), (24, 24), (28, 4), (28, 27), (32, 5)]


def choosing(bench: Bench) -> None:
    """A rival cover is stopped once it has taken as long as `auto` did."""

    def row(case: Case) -> list[object]:
        words = f"n={case[0]}", f"k={case[1]}", "backend=clique", "--json"
        run = solver("run", *words, "list=false", f"out={bench.folder(case)}", "restart=true")
        auto, guess = once(run), once(solver("estimate", *words))
        assert auto and guess
        names = (plan.cover_name for plan in rivals(Plan(Problem(*case), AUTO)))
        named = [once([*run, f"cover={name}"], limit=auto.wall) for name in names]
        best = min((sample.wall for sample in named if sample), default=auto.wall)
        result, predicted = auto.json(), guess.json()
        seconds = result["statistics"]["seconds"]
        return [
            *(
                name(case),
                result["settings"]["cover"],
                f"{auto.wall:.3g}",
                f"{auto.wall / best:.2g}",
            ),
            f"{predicted['seconds'] / seconds:.2g}" if predicted["probes"] else "unknown",
            "yes"
            if predicted["probes"] and predicted["low"] <= seconds <= predicted["high"]
            else "no",
            f"{(predicted['classes'] or 0) / result['count']:.2g}",
        ]

    headings = ["", "`auto` takes", "seconds", "÷ best cover", "estimate ÷ run", "in range"]
    headings.append("classes ÷ true")
    show("Choosing and estimating", headings, map(row, CASES))
