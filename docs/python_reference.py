"""Write python.md from the package's public names, signatures and docstrings."""

import ast
import importlib
import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

import windtwin

PAGE = Path(__file__).with_name("python.md")
HEAD = """# Python reference

`make docs` writes this page from the source. Each topic's own page has examples. `Floats` is a NumPy array of doubles,
`Flags` one of booleans, and `FilePath` a string or a path. `threads=0` takes every core. Bad input raises `InputError`,
and assumptions are issued as `InputWarning`.
"""


def signature(node: ast.FunctionDef, indent: str) -> str:
    arguments, returns = ast.unparse(node.args), ast.unparse(node.returns) if node.returns else "None"
    whole = f"{indent}def {node.name}({arguments.replace(', ', ',' + chr(0))}) -> {returns}"
    lines = textwrap.wrap(
        whole.replace(" ", "\1").replace("\0", " "), 110, subsequent_indent=indent + 8 * " "
    )
    marks = [f"{indent}@{ast.unparse(mark)}" for mark in node.decorator_list]
    return "\n".join([*marks, *lines]).replace("\1", " ")


def members(node: ast.ClassDef, source: list[str]) -> Iterator[str]:
    def comment(statement: ast.stmt) -> str:
        found = re.search(r"  # .*", "\n".join(source[statement.lineno - 1 : statement.end_lineno]))
        return found[0] if found else ""

    for member in node.body:
        if isinstance(member, ast.AnnAssign) and not ast.unparse(member).startswith("_"):
            yield f"    {ast.unparse(member)}{comment(member)}"
        elif isinstance(member, ast.FunctionDef) and re.match(
            r"[^_]|__(init|call|getitem|len|add)__", member.name
        ):
            yield signature(member, 4 * " ")
            for line in filter(None, (ast.get_docstring(member) or "").splitlines()):
                yield f"        # {line}"
            for statement in member.body if member.name == "__init__" else ():
                if isinstance(statement, ast.AnnAssign) and re.match(r"self\.[^_]", ast.unparse(statement)):
                    yield f"    {ast.unparse(statement.target)[5:]}: {ast.unparse(statement.annotation)}{comment(statement)}"


def entry(name: str, thing: object) -> str:
    if not (inspect.isclass(thing) or inspect.isfunction(thing)):
        return f"### {name}\n\n`{thing!r}`\n"
    home = windtwin._errors if thing.__module__ == "windtwin" else inspect.getmodule(thing)
    source = inspect.getsource(home)
    (node,) = (each for each in ast.parse(source).body if getattr(each, "name", "") == name)
    if isinstance(node, ast.ClassDef):
        bases = f"({', '.join(map(ast.unparse, node.bases))})" if node.bases else ""
        by_name = "  # made with keywords" * any(
            "kw_only=True" in ast.unparse(d) for d in node.decorator_list
        )
        code = "\n".join([f"class {name}{bases}:{by_name}", *members(node, source.splitlines())])
    else:
        code = signature(node, "")
    return f"### {name}\n\n```py\n{code}\n```\n\n{ast.get_docstring(node) or ''}".rstrip() + "\n"


def page() -> str:
    parts = [HEAD]
    for name in ("windtwin", *(f"windtwin.{topic}" for topic in sorted(windtwin._TOPICS))):
        module = importlib.import_module(name)
        parts.append(f"## {name}\n\n{inspect.getdoc(module)}\n")
        parts += [entry(each, getattr(module, each)) for each in module.__all__ if not each.startswith("_")]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
