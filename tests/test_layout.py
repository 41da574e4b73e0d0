"""The rules of the layout that import-linter cannot hold."""

import ast
from collections import Counter

import windtwin
from support import ROOT

PACKAGE = ROOT / "python/windtwin"
MOST_MODULES = 20


def test_no_folder_has_too_many_modules():
    sizes = Counter(path.parent for path in PACKAGE.rglob("*.py"))
    assert {folder: size for folder, size in sizes.items() if size > MOST_MODULES} == {}


def test_a_topic_is_entered_only_by_its_public_names():
    trespasses = []
    for path in PACKAGE.rglob("*.py"):
        home = path.relative_to(PACKAGE).parts[0]
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if not isinstance(node, ast.ImportFrom):
                continue
            topic = node.module.removeprefix("windtwin.")
            if topic in windtwin._TOPICS and topic != home:
                public = getattr(windtwin, topic).__all__
                trespasses += [f"{path}: {alias.name}" for alias in node.names if alias.name not in public]
    assert trespasses == []


def test_every_subpackage_without_an_underscore_is_a_topic_that_dir_shows():
    topics = {path.parent.name for path in PACKAGE.glob("[a-z]*/__init__.py")}
    assert topics == set(windtwin._TOPICS)
    assert {*topics, "run", "open_results"} <= set(dir(windtwin))
