"""The stubs, docstrings and docs tell the truth."""

import doctest
import inspect
import re
from pathlib import Path

import edgeskip

ROOT = Path(__file__).parents[2]


def test_the_stubs_match_the_module(python):
    checked = python("-m", "mypy.stubtest", "edgeskip._core")
    assert checked.returncode == 0, checked.stdout + checked.stderr


def test_all_that_is_public_has_a_docstring():
    public = {name: getattr(edgeskip, name) for name in edgeskip.__all__}
    # A type alias cannot have one.
    del public["MechanismName"]
    for kind in filter(inspect.isclass, list(public.values())):
        members = vars(kind).items()
        public |= {f"{kind.__name__}.{name}": part for name, part in members if name[0] != "_"}
    assert [name for name, part in public.items() if not part.__doc__] == []


def test_the_example_of_the_package():
    results = doctest.testmod(edgeskip)
    assert (results.failed, results.attempted) == (0, 3)


def test_the_examples_of_the_docs(python):
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    examples = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    ran = python("-c", "\n".join(examples))
    assert ran.returncode == 0, ran.stderr
    assert "doubt_the_fast" in ran.stdout


def test_no_message_below_the_command_line_names_a_flag():
    sources = [
        *ROOT.glob("src/**/*.rs"),
        *ROOT.glob("python/src/*.rs"),
        *ROOT.glob("python/edgeskip/*.py"),
    ]
    named = [
        f"{path.name}: {line}"
        for path in sources
        if "cli" not in path.relative_to(ROOT).parts
        for line in path.read_text(encoding="utf-8").splitlines()
        if re.search(r"(?<![-\w])--[a-z]", line)
    ]
    assert named == []
