"""The page: the verdict, each stage's section, and what it was all made from."""

from __future__ import annotations

import importlib
from importlib import resources

import jinja2
import matplotlib

from windtwin import __version__
from windtwin._parallel import parallel_map
from windtwin._pipeline.folder import Folder
from windtwin._pipeline.report.parts import STYLE, Chapter, Grid, Picture
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages import STAGES, module_of

_CONFIDENTIAL = ("life", "validate")  # the sections that can be shown without values


def _sources(context: Context, folder: Folder) -> Chapter:
    inputs = {
        name: digest for stage in context.done for name, digest in folder.record(stage)["inputs"].items()
    }
    rows = [(name, digest[:16]) for name, digest in inputs.items()]
    return Chapter(
        "Sources",
        blocks=[
            f"Made by windtwin {__version__} from {context.project.path.name}. "
            "The settings and each file's full hash are in manifest.json, beside this report.",
            Grid(f"Input files ({len(rows)})", ("File", "SHA-256 begins"), rows, folded=True),
        ],
    )


def _without_values(section: Chapter) -> Chapter:
    blocks = [b for b in section.blocks if isinstance(b, Picture) or (isinstance(b, Grid) and b.relative)]
    return Chapter(section.title, [finding for finding in section.findings if finding.relative], [*blocks])


def render(context: Context, folder: Folder) -> str:
    hidden = bool(context.project.validation and context.project.validation.hide_values)
    shown = [name for name in STAGES if name in context.done and (not hidden or name in _CONFIDENTIAL)]
    modules = {name: importlib.import_module(module_of(name, report=True)) for name in shown}
    with matplotlib.rc_context(STYLE | {"xtick.labelbottom": not hidden, "ytick.labelleft": not hidden}):
        sections = list(
            parallel_map(
                lambda name: modules[name].chapter(context), shown, context.threads, kind="not thread-safe"
            )
        )
    warnings = [note for name, notes in context.done.items() for note in notes if name in shown]
    warnings += context.left_out.values()
    if hidden:
        sections = [_without_values(section) for section in sections]
        warnings.append(
            "Values are hidden, and sections that describe the turbine are left out. The files beside this report hold them all."
        )
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    environment.tests |= {"picture": lambda b: isinstance(b, Picture), "grid": lambda b: isinstance(b, Grid)}
    template = environment.from_string(resources.files(__package__).joinpath("page.html").read_text("utf-8"))
    path = context.project.path.resolve()
    return template.render(
        name=path.parent.name if path.stem == "project" else path.stem,
        sections=[*sections, _sources(context, folder)],
        warnings=warnings,
    )
