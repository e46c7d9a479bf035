"""±, ∓ and stacked forms: one formula that stands for two."""

from ..syntax import Item, Items, Kind, is_sign, sign, split, tex_of

_SIGNS = {r"\pm": "+-", r"\mp": "-+"}
_BOTH_KINDS = ("(1,2)", "(1),(2)", "(1/2)")


def _forms(item: Item) -> list[Items] | None:
    """The upper and the lower, if it is a stack."""
    if item.kind is Kind.STACK and not item.text:
        return [*item.parts]
    if item.kind is Kind.GROUP and not item.content and item.sub and item.sup:
        is_counted = item.sub[0].kind is Kind.NUMBER
        return None if is_counted else [item.sup, item.sub]
    if item.kind is Kind.FENCE and item.text == r"\{" and len(item.content) == 1:
        return _forms(item.content[0])
    if item.kind is Kind.TABLE and not any(is_sign(i, "&", ",", "<", ">", "=") for i in item.content):
        rows = [row for row in split(item.content, ["\\\\"])[0] if row]
        is_plain = not any(i.kind is Kind.TEXT or is_sign(i, r"\le", r"\ge", r"\ne") for i in item.content)
        return rows if len(rows) == 2 and is_plain else None
    return None


def _is_matrix(item: Item) -> bool:
    is_fenced = item.kind is Kind.FENCE and item.text != r"\{"
    return is_fenced and any(each.kind is Kind.TABLE for each in item.content[:1])


def has_branches(items: Items) -> bool:
    return branch(items, 0) != items


def branch(items: Items, which: int) -> Items:
    """With the upper choice everywhere for 0, and the lower for 1."""
    row: list[Item] = []
    for item in items:
        if is_sign(item, *_SIGNS):
            row.append(sign(_SIGNS[item.text][which]))
        elif item.text in ("H", "h") and tex_of(item.sup or ()).replace(" ", "") in _BOTH_KINDS:
            kind = Item(Kind.FENCE, "(", ((Item(Kind.NUMBER, "12"[which]),),))
            row.append(_within(item._replace(sup=(kind,)), which))
        elif (forms := _forms(item)) is not None:
            chosen = branch(forms[which], which)
            is_whole = any(is_sign(each, "+", "-") for each in chosen) and len(chosen) > 1
            has_scripts = not item.is_bare and item.kind is not Kind.GROUP
            row += (
                [item._replace(kind=Kind.FENCE, text="(", parts=(chosen,))]
                if is_whole or has_scripts
                else chosen
            )
        else:
            row.append(_within(item, which))
    return tuple(row)


def _within(item: Item, which: int) -> Item:
    if _is_matrix(item):
        parts: tuple[Items, ...] = ((_within(item.content[0], which), *branch(item.content[1:], which)),)
    else:
        parts = tuple(branch(part, which) for part in item.parts)
    # The conditions under a sum may be stacked.
    sub = item.sub if is_sign(item, r"\sum", r"\prod") else item.sub and branch(item.sub, which)
    return item._replace(parts=parts, sub=sub or None, sup=branch(item.sup or (), which) or None)
