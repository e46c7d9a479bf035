"""The commands and characters that the reader knows."""

import unicodedata

from ...algebra.typesetting import LETTERS

GREEK = frozenset("\\" + name for name in LETTERS.values())
_RELATIONS = r"= \equiv := =: \approx \sim \to \propto < > \le \ge \ne \in \notin \ll \gg"
RELATIONS = frozenset(_RELATIONS.split())
ELLIPSES = "\\dots"
_OTHER_SIGNS = (
    r"+ - \pm \mp , ; : / ! * & \\ \quad \cdot \times \otimes \nabla \partial \sum \prod \int \oint"
    r" \lim \infty \dots \prime \dagger \top \perp \parallel \forall \mid \atop \over \choose"
    r" \circ \Rightarrow"
)
SIGNS = RELATIONS.union(_OTHER_SIGNS.split())
WORDS = (
    "sin cos tan cot sec csc sinh cosh tanh coth arg arcsin arccos arctan ln log lg exp max min det Re Im"
    " sech csch erf erfc tr Tr sgn sinc Res"
)
_SAME = {
    alias: name
    for name, aliases in {
        r"\le": r"\leq \leqslant \leqq ≤ ⩽",
        r"\ge": r"\geq \geqslant \geqq ≥ ⩾",
        r"\ne": r"\neq ≠",
        "<": r"\lt",
        ">": r"\gt",
        r"\to": r"\rightarrow \longrightarrow →",
        r"\Rightarrow": r"\implies \Longrightarrow \Leftrightarrow \iff \Longleftrightarrow \therefore ⇒",
        r"\approx": r"\simeq \cong \doteq \approxeq \thickapprox ≈ ≃ ≅",
        r"\sim": "∼",
        ":=": r"\coloneqq \triangleq ≔",
        "=:": r"\eqqcolon ≕",
        r"\equiv": "≡",
        r"\parallel": "∥",
        r"\perp": r"\bot ⊥",
        r"\otimes": "⊗",
        r"\ll": "≪",
        r"\gg": "≫",
        r"\nonumber": r"\IEEEnonumber",
        r"\dots": r"\ldots \cdots \dotsc \dotsb \vdots \ddots … ⋯",
        r"\cdot": r"\bullet \centerdot · ⋅ ∙",
        r"\times": r"\wedge ×",
        r"\quad": r"\qquad \hfill",
        "-": "− – ‐",
        "'": "′ ’",
        "*": r"\ast \star ∗",
        r"\{": r"\lbrace",
        r"\}": r"\rbrace",
        "[": r"\lbrack",
        "]": r"\rbrack",
        "|": r"\vert \| \Vert ‖ ∣",
        r"\lvert": r"\lVert",
        r"\rvert": r"\rVert",
        ":": r"\colon",
        r"\frac": r"\dfrac \tfrac \cfrac",
        r"\binom": r"\dbinom \tbinom",
        r"\top": r"\intercal",
        r"\dagger": r"\dag",
        r"\nabla": "∇",
        r"\partial": "∂",
        r"\infty": "∞",
        r"\pm": "±",
        r"\mp": "∓",
        r"\sum": "∑",
        r"\int": r"\intop ∫",
        r"\in": "∈",
        r"\mu": "\N{MICRO SIGN}",
        "i": r"\imath",
        "j": r"\jmath",
        "\\\\": r"\cr",
    }.items()
    for alias in aliases.split()
} | {alias: "\\" + name for letter, name in LETTERS.items() for alias in (letter, "\\up" + name)}
SPELT = {
    r"\iint": [r"\int"] * 2,
    r"\iiint": [r"\int"] * 3,
    "″": ["'"] * 2,
    r"\substack": [r"\symgf@substack"],
    **{c: ["^", unicodedata.normalize("NFKC", c)] for c in "⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ"},
    **{c: ["_", unicodedata.normalize("NFKC", c)] for c in "₀₁₂₃₄₅₆₇₈₉ₙₘ"},
}
STYLES = {
    alias: style
    for style, aliases in {
        "bold": r"\mathbf \boldsymbol \bm \vec \pmb \mathbfit \symbf \overrightarrow \textbf \bold"
        r" \Vec \mathbold \bbox \symbfit \symbfup",
        "rm": r"\mathrm \operatorname \mathsf \mathtt \mathop",
        "": r"\mathit \ensuremath \boxed \mathnormal \mathrel \mathbin \mathord \smash \lefteqn \shoveleft"
        r" \shoveright \mathclap \mathrlap",
        "cal": r"\mathcal \mathscr",
        "bb": r"\mathbb \mathds",
        "frak": r"\mathfrak",
        "bar": r"\bar \overline",
        "dyadic": r"\overleftrightarrow \tensor",
        "underline": r"\underline",
        "hat": r"\hat \widehat",
        "tilde": r"\tilde \widetilde",
        **{name: "\\" + name for name in ("dot", "ddot", "check", "breve", "mathring")},
    }.items()
    for alias in aliases.split()
}
SWITCHES = {r"\bf": "bold", r"\boldmath": "bold", r"\rm": "rm", r"\sf": "rm", r"\cal": "cal"}
TEXTS = frozenset(
    [
        r"\text",
        r"\textrm",
        r"\mbox",
        r"\hbox",
        r"\textit",
        r"\textnormal",
        r"\textup",
        r"\textsf",
        r"\texttt",
        r"\emph",
    ]
)
SPACES = frozenset(
    [
        r"~",
        r"\,",
        r"\;",
        r"\:",
        r"\!",
        r"\>",
        r"\/",
        r"\thinspace",
        r"\enspace",
        r"\medspace",
        r"\negthinspace",
        r"\displaystyle",
        r"\textstyle",
        r"\scriptstyle",
        r"\scriptscriptstyle",
        r"\limits",
        r"\nolimits",
        r"\allowbreak",
        r"\displaybreak",
        r"\protect",
        r"\relax",
        r"\it",
        r"\mathstrut",
        r"\strut",
        r"\xspace",
        r"\small",
        r"\tiny",
        r"\scriptsize",
        r"\normalsize",
        r"\large",
        r"\thickspace",
        r"\IEEEyesnumber",
        r"\IEEEyessubnumber",
        r"\IEEEnosubnumber",
        r"\IEEEeqnarraynumspace",
        r"\qedhere",
        r"\footnotesize",
        r"\nonumber",
        r"\notag",
        r"\hline",
        r"\middle",
    ]
) | {" ", "\\ ", "\\", "\xa0", "\u2009", "\u200b", "\ufeff"}
WITH_UNSEEN_ARGUMENT = frozenset(
    [r"\phantom", r"\hphantom", r"\vphantom", r"\vspace", r"\color", r"\textcolor", r"\label", r"\mspace"]
)


def canonical(token: str) -> str:
    return _SAME.get(token, token)
