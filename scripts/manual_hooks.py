"""What MkDocs needs to make a manual that works from the disk: its search, its equations and the app's way in."""

import html
import io
import json
import re
import runpy
import shutil
import zipfile
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import get_plugin_logger
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from pymdownx.slugs import slugify

ROOT = Path(__file__).parents[1]
# A warning fails the strict build of the checks, but never a user's installation.
_log = get_plugin_logger("manual")
# The pages that lie beside docs/, and their names in the manual.
_OUTSIDE = {"README.md": "overview.md", "CHANGELOG.md": "changelog.md", "CONTRIBUTING.md": "contributing.md"}
_LESSON_SCRIPT, _LESSON_DATA = "scripts/make_lesson_data.py", "lesson-data.zip"
# Where a link to a file beside docs/ leads. The manual has the lessons' data in place of the script that makes them.
_LINKS = _OUTSIDE | {_LESSON_SCRIPT: _LESSON_DATA}
_SEARCH = "search/worker.js"
# A page that is opened from the disk may not start a worker from a file, but may from a text that it holds.
_WORKER = """if (location.protocol === "file:") {{
  const source = URL.createObjectURL(new Blob([{source}], {{ type: "text/javascript" }}));
  window.Worker = class extends Worker {{ constructor() {{ super(source); }} }};
}}
"""
_REDIRECT = """<!doctype html>
<meta charset="utf-8"><meta http-equiv="refresh" content="0; url={url}"><title>Seasonal manual</title>
<a href="{url}">Seasonal manual</a>
"""


def on_config(config: MkDocsConfig) -> None:
    # The anchors that GitHub gives to headings, so that one link serves both.
    config.mdx_configs["toc"]["slugify"] = slugify(case="lower")
    config.extra["polyfills"] = [_SEARCH]


def _notebook(page: Path) -> str:
    """A page as a Jupyter notebook, without its outputs, its pictures and its links."""
    text = re.sub(r"```text\n.*?```|!\[[^\]]*\]\([^)]*\)", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    cells = []
    for number, part in enumerate(re.split(r"```(?:python)?\n", text)):
        if number % 2:
            cell = {"cell_type": "code", "source": part.strip(), "outputs": [], "execution_count": None}
        else:
            cell = {"cell_type": "markdown", "source": re.sub(r"\[([^\]]*)\]\([^)]*\)", r"\1", part).strip()}
        cells.append(cell | {"metadata": {}})
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return json.dumps(
        {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 4}, indent=1
    )


def on_files(files: Files, config: MkDocsConfig) -> None:
    for name, inside in _OUTSIDE.items():
        text = re.sub(r"\]\((?!\w+:|#)", "](../", (ROOT / name).read_text(encoding="utf-8"))
        files.append(File.generated(config, inside, content=text.replace("](../docs/", "](")))
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in runpy.run_path(str(ROOT / _LESSON_SCRIPT))["lesson_files"]().items():
            archive.writestr(f"workshop/{name}", text)
        archive.writestr("workshop/example.ipynb", _notebook(ROOT / "docs" / "notebook.md"))
    files.append(File.generated(config, _LESSON_DATA, content=packed.getvalue()))


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    """A link to a source file becomes plain text, since the manual is installed without the source."""

    def inside(link: re.Match[str]) -> str:
        words, name, anchor = link.groups("")
        if not (ROOT / name).exists():
            _log.warning(f"{page.file.src_uri} has a link to {name}, which does not exist.")
        return f"[{words}]({_LINKS[name]}{anchor})" if name in _LINKS else words

    return re.sub(r"\[([^\]]*)\]\(\.\./([^)#]*)(#[^)]*)?\)", inside, markdown)


def on_page_content(content: str, **_: Any) -> str:
    """Equations become MathML, which browsers draw with no script."""

    def mathml(found: re.Match[str]) -> str:
        tag, latex = found.groups()
        drawn = convert(html.unescape(latex).strip(), display="block" if tag == "div" else "inline")
        if unknown := re.search(r"\\[A-Za-z]+", drawn):
            _log.warning(f"{unknown[0]} cannot be drawn in the equation {latex}")
        return f'<{tag} class="equation">{drawn}</{tag}>'

    return re.sub(r'<(div|span) class="arithmatex">(.*?)</\1>', mathml, content, flags=re.DOTALL)


def on_post_build(config: MkDocsConfig) -> None:
    site = Path(config.site_dir)
    scripts = site / "assets" / "javascripts"
    worker = next(scripts.glob("workers/search*.js")).read_text(encoding="utf-8")
    (site / _SEARCH).write_text(_WORKER.format(source=json.dumps(worker)), encoding="utf-8")
    index = (site / "search" / "search_index.json").read_text(encoding="utf-8")
    (site / "search" / "search_index.js").write_text(f"var __index = {index}", encoding="utf-8")

    # Windows drops the anchor of a file that it is asked to open, so each step has a file that leads on.
    (site / "steps").mkdir(exist_ok=True)
    for step, target in config.extra["steps"].items():
        url = "../" + target.replace(".md", ".html")
        (site / "steps" / f"{step}.html").write_text(_REDIRECT.format(url=url), encoding="utf-8")

    # The theme's source maps, and its search in other languages, would double the size.
    shutil.rmtree(scripts / "lunr")
    for unused in (*site.rglob("*.map"), *site.glob("sitemap.*"), site / "404.html"):
        unused.unlink()
