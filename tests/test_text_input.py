import pytest

from symgf._files import as_text

SOURCE = 'import symgf as sg\r\n\r\npaper = sg.Derivation("{}")\r\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "",
        "#",
        "rad·µm^-1",
        "∇×∇′·θ̂",
        SOURCE.format("Über θ 锥"),
        SOURCE.format("θ") + 'open("table", encoding="latin-1")\n',
        "x = 1\n" * 2000 + "θ = 1\n",
    ],
    ids=lambda text: ascii(text[-12:]),
)
def test_unicode_is_never_read_as_anything_else(text, encoding):
    assert as_text(text.encode(encoding)) == text


def test_big_endian_utf_16():
    assert as_text("\ufeffθ = 1".encode("utf-16-be")) == "θ = 1"


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("latin-1", "Über µ"),
        ("cp1252", "Green’s – é"),
        ("ISO-8859-7", "θ φ"),
        ("cp1251", "Конус"),
        ("koi8-u", "Куля"),
        ("gbk", "锥 θ"),
        ("shift_jis", "表 θ"),
        ("mac-roman", "∂ é"),
    ],
)
def test_a_coding_line_is_followed(encoding, title):
    text = f"#!/usr/bin/env python\n# -*- coding: {encoding} -*-\n" + SOURCE.format(title)
    assert as_text(text.encode(encoding)) == text


@pytest.mark.parametrize("text", ["µm", "µ", "1/µm", "rad·µm^{-1}\0\0", "Müller", "Green’s – é"])
def test_western_text_needs_no_declaration(text):
    assert as_text(text.encode("cp1252")) == text


@pytest.mark.parametrize("first_line", [b"", b"# coding: utf-8\n"])
def test_an_unknown_encoding_keeps_the_ascii_and_keeps_names_apart(first_line):
    text = as_text(first_line + 'a, b = "α", "β"  # 亖'.encode("gbk"))
    names = {}
    exec(text, names)
    assert names["a"] != names["b"]
