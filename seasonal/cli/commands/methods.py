"""`seasonal methods`."""

import json
from typing import Annotated

import typer

from seasonal.language import tr


def command(name: Annotated[str | None, typer.Argument(help="A method, to see its settings.")] = None) -> None:
    """List the methods, or show the settings of one."""
    from seasonal.models.registry import all_methods, get_method

    if name is None:
        group = ""
        for key, method in all_methods().items():
            if method.group != group:
                group = method.group
                print(f"\n{tr(group)}")
            print(f"  {key:21} {tr(method.summary)}")
        print("\n" + tr("`seasonal methods NAME` shows a method's settings."))
        return
    method = get_method(name.lower())
    print(f'# {tr(method.summary)}\n[[models]]\nmethod = "{name.lower()}"')
    schema = method.settings.model_json_schema()["properties"]
    for key, field in method.settings.model_fields.items():
        if key != "method":
            options = schema[key].get("enum")
            listed = " " + tr("One of: {choices}.", choices=", ".join(map(str, options))) if options else ""
            line = f"# {key} = ..." if field.default in (None, (), "") else f"{key} = {json.dumps(field.default)}"
            print(f"\n# {tr(field.description or '')}{listed}\n{line}")
