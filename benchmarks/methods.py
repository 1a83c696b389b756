"""Every method, with its defaults, on one project's data: its skill and the wall seconds of its validation.

    python -m benchmarks.methods PROJECT [METHOD...]

The project's own models are ignored. The rows are printed as a Markdown table.
"""

import sys
import tempfile
from pathlib import Path

from seasonal import InputError, workflow
from seasonal.models.registry import all_methods
from seasonal.project.files import parse_project, parse_toml, project_path, read_project_text


def main(project: str, *methods: str) -> None:
    path = project_path(Path(project))
    tables = parse_toml(read_project_text(path), path.name)
    print("| method | RPSS % | Pearson | seconds |\n|---|---|---|---|")
    for method in methods or all_methods():
        with tempfile.TemporaryDirectory() as scratch:
            settings = parse_project(tables | {"models": [{"method": method}]})
            try:
                entry = workflow.run(settings, path.parent, Path(scratch) / "out", figures=False).record["models"][
                    method
                ]
            except InputError as error:
                print(f"{method}: {error}", file=sys.stderr)
                continue
        scores = entry["scores"]
        pearson = f"{scores['pearson']:z.2f}" if "pearson" in scores else ""
        print(f"| `{method}` | {100 * scores['rpss']:z.1f} | {pearson} | {entry['seconds']:.1f} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
