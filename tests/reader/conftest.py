import pytest

import symgf as sg


@pytest.fixture
def paper(tmp_path):
    """Read a text as a file."""

    def read(text, name="paper.tex", **files):
        for key, content in {"text": text, **files}.items():
            path = tmp_path / (name if key == "text" else key + ".tex")
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        options = {key: tmp_path / f"{key}.tex" for key in ("preamble", "notation") if key in files}
        return sg.read(tmp_path / name, **options)

    return read


@pytest.fixture
def statuses(paper):
    return lambda *arguments, **files: [str(step.status) for step in paper(*arguments, **files).run()]
