"""Every step that a file states is verified, whatever becomes of its variables."""

import json

import pytest
from typer.testing import CliRunner

from symgf.cli.commands import app

HEAD = "import copy, symgf as sg\nfrom neighbour import made\n"
POOL = "from concurrent import futures\nwith futures."
NEIGHBOUR = """import symgf as sg
def made(title, value):
    paper = sg.Derivation(title)
    paper.claim("1", value, 1)
    return paper
own = made("The neighbour's", 5)
"""


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("paper = made('A', 0)\npaper = made('B', 1)", [("a:line3", False), ("a:paper", True)]),
        ("for v in 0, 2, 1: p = made('A', v)", [("a:line3", False), ("a:line3.2", False), ("a:p", True)]),
        ("papers = [made('A', v) for v in (1, 0)]", [("a:line3", True), ("a:line3.2", False)]),
        ("paper = made('A', 0)\ndel paper", [("a", False)]),
        ("sg.Derivation('A').claim('1', 0, 1)\nsg.Derivation('Empty')", [("a", False)]),
        ("class Book:\n    paper = made('A', 0)", [("a", False)]),
        ("p = made('A', 1)\ncopy.copy(p).claim('2', 0, 1)", [("a:p", True), ("a:line4", False)]),
        (POOL + "ThreadPoolExecutor(1) as pool: pool.submit(made, 'A', 0).result()", [("a", False)]),
        (POOL + "ProcessPoolExecutor(1) as pool: p = [pool.submit(made, 'A', 0).result()]", [("a", False)]),
        (
            "import threading\nt = threading.Thread(target=made, args=('A', 0)); t.start(); t.join()\n"
            "paper = made('B', 1)",
            [("a:line4", False), ("a:paper", True)],
        ),
        ("paper = made('A', 1)\nsame = paper", [("a", True)]),
        ("from neighbour import own\npaper = made('A', 1)", [("a:own", False), ("a:paper", True)]),
    ],
)
def test_the_command(source, expected, tmp_path):
    (tmp_path / "neighbour.py").write_text(NEIGHBOUR)
    (tmp_path / "a.py").write_text(HEAD + source)
    result = CliRunner().invoke(app, ["verify", str(tmp_path / "a.py"), "--json"], catch_exceptions=False)
    assert [(each["name"], each["ok"]) for each in json.loads(result.stdout)["derivations"]] == expected
    assert result.exit_code == (0 if all(is_ok for _, is_ok in expected) else 1)
