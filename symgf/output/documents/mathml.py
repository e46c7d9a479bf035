"""LaTeX as the MathML Core that browsers draw, with no script and no download."""

import html
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

_FACES = {"bold": "BOLD", "bold-italic": "BOLD ITALIC"}
_DELIMITERS = {r"\{": "{", r"\}": "}", r"\vert": "|", r"\lvert": "|", r"\rvert": "|"}
_DELIMITERS |= {r"\lfloor": "⌊", r"\rfloor": "⌋", r"\lceil": "⌈", r"\rceil": "⌉"}
_WITH_LIMITS = {"msub": "munder", "msubsup": "munderover"}
_SCRIPTED = ("msub", "msup", "msubsup", "munder")
_UNSPACED = ("∇", "∂", "/", "!", "|", "′")
_ACCENTS = {"^": "ˆ", "~": "˜", "¯": "¯"}


def _prepared(tex: str) -> str:
    """Reworded where latex2mathml would misread it."""
    tex = re.sub(r"('+)(\^\{)?", lambda m: "^{" + r"\prime " * len(m[1]) + "}" * (not m[2]), tex)
    tex = re.sub(r"\\mathrm\{(\w)\}", r"\\mathrm{\1{}}", tex)
    tex = re.sub(r"\\begin\{aligned\}\s*& ", r"\\begin{array}{l} ", tex).replace(
        r"\end{aligned}", r"\end{array}"
    )
    return tex.replace(r"\\ & ", r"\\ ").replace(r"\displaystyle ", "").replace("[2ex]", "")


def _in_face(character: str, face: str) -> str:
    """Browsers know a bold letter only as a character of its own."""
    name = re.sub("^(LATIN|GREEK) |LETTER |LUNATE ", "", unicodedata.name(character, ""))
    with suppress(KeyError):
        return unicodedata.lookup(f"MATHEMATICAL {face} {name}")
    return character


def _base(element: Element) -> Element:
    """What its subscripts and superscripts are attached to."""
    while element.tag in (*_SCRIPTED, "mrow") and len(element):
        element = element[0]
    return element


def _is_word(element: Element) -> bool:
    base = _base(element)
    return base.tag in ("mi", "mo") and len(base.text or "") > 1 and (base.text or "").isalpha()


def _wrap(element: Element, tag: str, **attributes: str) -> None:
    inner = Element(element.tag, element.attrib)
    inner.text, element.text, element.tag, element.attrib = element.text, None, tag, attributes
    element.append(inner)


def _adapt(element: Element, in_script: bool = False) -> None:
    """Rewrite latex2mathml's tree in MathML Core, which lacks some attributes and has other defaults."""
    for position, child in enumerate(element):
        _adapt(child, in_script or (position > 0 and element.tag in _SCRIPTED))
    if element.text:
        element.text = _DELIMITERS.get(element.text) or html.unescape(element.text)
    text = element.text or ""
    if face := _FACES.get(element.get("mathvariant", "")):
        element.text = "".join(_in_face(c, face) for c in text)
        del element.attrib["mathvariant"]
    elif element.tag == "mi" and len(text) == 1 and "Α" <= text <= "Ω":
        element.set("mathvariant", "normal")
    if element.tag == "mo" and (text in _UNSPACED or text.isalpha()):
        element.attrib.update(lspace="0", rspace="0")
    if element.get("minsize") == "1.2em" and text != "|":
        element.attrib = {"stretchy": "false", "lspace": "0", "rspace": "0"}
    elif "minsize" in element.attrib:
        element.attrib.update(stretchy="true", symmetric="true", lspace="0", rspace="0")
        # Only a row stretches its brackets, and this one may be the base of a power.
        _wrap(element, "mrow")
        return
    elif element.tag == "mo" and text in ("|", "/", "⌊", "⌋", "⌈", "⌉") and "fence" not in element.attrib:
        element.set("stretchy", "false")
    if element.tag == "mo" and in_script:
        element.attrib.update(lspace="0", rspace="0")
    if text == "′" and in_script:
        # Fonts draw a prime small and raised already, and a superscript would do both again.
        _wrap(element, "mpadded", height="0.35em", depth="0", voffset="-0.45em")
        element[0].set("class", "prime")
    if element.tag == "mover":
        element.set("accent", "true")
        element[1].text = _ACCENTS.get(element[1].text or "", element[1].text)
        element[1].set("stretchy", "false")
    if element.tag in _WITH_LIMITS and element[0].text in ("∑", "∏", "lim"):
        element.tag = _WITH_LIMITS[element.tag]
    if element.tag == "mtable":
        element.set("displaystyle", "true")
    if element.tag in ("mrow", "mtd"):
        _space(element)


def _space(row: Element) -> None:
    """As TeX does: a thin space about sin, and none after a sign that starts a formula or a bracket."""
    children: list[Element] = []
    for child in row:
        before = children[-1] if children else None
        follows_opening = (
            before is not None and before.tag == "mo" and before.text in ("(", "[", "{", "=", ",")
        )
        if follows_opening and child.tag == "mo" and child.text in ("−", "+"):
            child.set("form", "prefix")
        is_operator = child.tag == "mo" and not _is_word(child)
        if before is not None and "mspace" not in (before.tag, child.tag) and not is_operator:
            is_operand = before.tag != "mo" or before.text in (")", "]", "}", "!")
            if _is_word(before) or (_is_word(child) and is_operand):
                children.append(Element("mspace", width="0.167em"))
        # A browser takes no notice of an empty row, and would read the sign after it as a leading one.
        if child.tag == "mo" and before is not None and before.tag == "mrow" and not len(before):
            child.set("form", "infix")
        children.append(child)
    row[:] = children


@lru_cache(maxsize=2**12)
def mathml(tex: str, display: bool = False) -> str:
    root = convert_to_element(_prepared(tex))
    _adapt(root)
    root.attrib = {"displaystyle": "true"} if display else {}
    return tostring(root, encoding="unicode", short_empty_elements=False)
