import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from support import ROOT

OURS = ("foodbank", "flows", "migrations")


def imported_packages():
    for path in (path for folder in OURS for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (each.name.partition(".")[0] for each in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def normalized(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def test_every_library_that_we_import_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    for_users = [each for name in extras if name != "dev" for each in extras[name]]
    declared = set(map(normalized, project["dependencies"] + for_users))
    providers = packages_distributions()
    libraries = set(imported_packages()) - {*OURS, *sys.stdlib_module_names}
    assert "pandas" in libraries
    assert {
        name for name in libraries if declared.isdisjoint(map(normalized, providers[name]))
    } == set()
