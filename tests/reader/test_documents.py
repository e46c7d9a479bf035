import json
import logging
import runpy

import pytest
import sympy as sp
from typer.testing import CliRunner

import symgf as sg
from symgf.cli.commands import app

TRUE, FALSE = r"\sin^2 x + \cos^2 x = 1", r"(a+b)^2 = a^2 + b^2"
NOTES = r"""\documentclass{article}
\newcommand{\be}{\begin{equation}} \def\ee{\end{equation}}
\newcommand{\sph}[2][n]{j_{#1}(#2)} \def\half#1/{\frac{#1}{2}} \DeclareMathOperator{\jinc}{jinc}
\let\eps\varepsilon \DeclarePairedDelimiter\size{\lvert}{\rvert} \newcommand{\rows}[1]{\begin{eqnarray}#1\end{eqnarray}}
\begin{document}
% \[ 1 = 2 \]
\be \jinc(x) = J_1(x)/x \label{jinc} \ee
\rows{\half x/ [\jinc(x)]' &=& -\half J_2(x)/ \nonumber \\
  &=& \half J_0(x)/ - \jinc(x) \\[4pt]
  \sph[0]{x} &=& \frac{\sin x}{x}, \qquad \size*{\eps}^2 = \eps\eps^*}
\begin{verbatim} $$ 1 = 2 $$ \end{verbatim} \iffalse \[ 1 = 2 \] \fi It costs 5\% or \verb|$$|.
\begin{subequations}\begin{gather} (a+b)^2 = \left[ a^2 + 2ab \right. \nonumber\\ \left. {} + b^2 \right] \\
  \begin{split} (a-b)^2 &= a^2 - 2ab \\ &\quad + b^2 \end{split} \end{gather}\end{subequations}
\begin{multline*} (a+b)(a-b) \\ = a^2 \\ - b^2 \end{multline*}
\[ e^{\pm ix} = \cos x \pm i\sin x \tag{E} \]
\end{document} \[ 1 = 2 \]
"""
PLACES = {
    "jinc": 7,
    "2": 8,
    "2.2": 9,
    "3": 10,
    "3.2": 10,
    "4a": 12,
    "4b": 13,
    "line14": 14,
    "E.upper": 15,
    "E.lower": 15,
}


def summary(derivation):
    return [(step.label, step.source.line, str(step.status), step.reading) for step in derivation.run()]


def test_macros_rows_labels_and_lines(paper):
    report = paper(NOTES).run()
    assert {step.label: step.source.line for step in report} == PLACES
    assert report.summary() == "9 proved, 1 defined"
    assert report["3"].source.text.startswith(r"\sph[0]{x}")


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("costs", "coûte").encode("cp1252"),
        lambda text: text.replace(" = ", "\t=\xa0").replace("\n", "  \n").encode(),
    ],
)
def test_a_file_as_it_is_saved_reads_as_a_clean_one(paper, saved):
    assert summary(paper(saved(NOTES))) == summary(paper(NOTES))


def test_markdown(paper):
    text = "\n".join(
        [
            "# Notes {#top}, 100% of them, for $5",
            rf"$${TRUE} \quad (1a)$$",
            "```python\n'$$ 1 = 2 $$'\n```\n`$$1 = 2$$` <!-- $$1 = 2$$ -->",
            "<!-- symgf: p: integer -->",
            "$$\n\\begin{aligned}\n\\cos p\\pi &= (-1)^p \\\\\n\n&= e^{ip\\pi}\n\\end{aligned} \\tag{2}\n$$",
            rf"```math{chr(10)}{FALSE}{chr(10)}```",
            rf"> $${chr(10)}> {TRUE}{chr(10)}> $$",
        ]
    )
    found = [row[:3] for row in summary(paper(text, "paper.md"))]
    assert found == [
        ("1a", 2, "proved"),
        ("2", 10, "proved"),
        ("2.2", 12, "proved"),
        ("line16", 16, "refuted"),
        ("line19", 19, "proved"),
    ]


@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        (r"\[ \foo{x} = 1 \]", r"\newcommand{\foo}"),
        (r"\[ \frac{1}{2 = x \]", "brace is not closed"),
        (r"\[ x} = 1 \]", "nothing is opened"),
        (r"\[ (x] = 1 \]", "closed by"),
        (r"\newcommand{\eq}[1]{\begin{equation}#1\end{equation}} \eq{x = {1}", "brace is not closed"),
        (r"\begin{equation} x = 1", "has no end"),
        (r"\input{absent}", "no such file"),
        (r"\input{../outside}", "outside the paper's folder"),
        (r"\[ 2^{10^{10}} = 0 \]", "too large"),
        (r"\[ (10^9)! = P_{10^6}(x) \]", "beyond 500"),
        (r"\[" + "(" * 99 + "x" + ")" * 99 + r" = x \]", "nested"),
    ],
    ids=range(11),
)
def test_a_fault_affects_only_its_own_equation(paper, broken, cause):
    first, middle, last = paper(rf"\[ {TRUE} \]" + f"\n{broken}\n\n" + rf"\[ {TRUE} \]").run()
    assert (first.status, last.status, last.source.line) == ("proved", "proved", 4)
    assert (middle.status, middle.source.line, middle.reading) == ("undecided", 2, None)
    assert cause in middle.verdict.reason


def test_a_name_whose_definition_is_not_read_is_not_taken_for_a_free_one(paper):
    _, step = paper(r"\[ A = \foo \] \[ 2A = A \]").run()
    assert step.status == "undecided" and "it uses `A`" in step.verdict.reason


def test_a_row_that_is_not_read_spoils_its_chain_and_no_more(statuses):
    text = r"\begin{align} 2 &= 1 \\ &\quad + \foo \\ 1 &= 1 + 0 \end{align}"
    assert statuses(text) == ["undecided", "proved"]


@pytest.mark.parametrize(
    "macro", [r"\def\a{\a}\a", r"\def\a{\a\a}\a", r"\def\a#1{\a{#1#1}}\a x", r"\def\a{x\b}\def\b{\a}\[\a\]"]
)
def test_a_macro_without_end_is_refused(paper, macro):
    with pytest.raises(sg.InputError, match=r"paper.tex:1: the macro .* without end"):
        paper(macro)


def test_limits_of_files(paper, tmp_path):
    with pytest.raises(sg.InputError, match="larger than 4 MB"):
        paper(b"x" * 4_000_001)
    with pytest.raises(sg.InputError, match="not text"):
        paper(b"\x00\x01\x02\xff")
    assert "reads itself" in paper(r"\input{paper}").run().steps[0].verdict.reason


def test_inputs_and_a_preamble(paper, tmp_path):
    (tmp_path / "own.sty").write_text(r"\newcommand{\one}{1}")
    text = r"\usepackage{amsmath,own} \input{part} \input part"
    report = paper(text, preamble=r"\def\two{2}", part="\n" + r"\[ \one + \one = \two \]").run()
    assert [(step.status, step.source.line, step.source.file[-8:]) for step in report] == [
        ("proved", 2, "part.tex")
    ] * 2


def test_nothing_in_a_file_is_run_or_imported(paper, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "payload.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    text = rf"\usepackage{{payload}} \immediate\write18{{touch {tmp_path}/ran}} \[ \mathrm{{eval}}(x) = \mathrm{{exit}} \]"
    assert len(paper(text).run()) == 1 and not (tmp_path / "ran").exists()
    assert logging.getLoggerClass().__module__ == "logging"


@pytest.mark.parametrize(
    ("equation", "declaration", "status"),
    [
        (r"\cos p\pi = (-1)^p", "p: integer", "proved"),
        (r"\sqrt{x^2} = x", "x > 0", "proved"),
        (r"J_n(ka) = 0", "(1): identity", "refuted"),
        (r"J_n(ka) = 0", "(1): condition", "assumed"),
        (r"J_{n-1} + J_{n+1} = 2n J_n / x", "J_n = J_n(x)", "proved"),
        (r"\xi_0(x) = -i e^{ix} + 0 \xi", r"(1): skip", "shown"),
        (r"\foo x = 2x", r"\def\foo{2}", "proved"),
        (r"\nabla^2 \frac{1}{|\mathbf r - \mathbf r'|} = 0", r"\mathbf r \ne \mathbf r'", "proved"),
        (r"\frac{d}{dx}\mu(x - a) = \delta(x - a)", r"\mu: step", "proved"),
        (r"z \bar z = |z|^2", "bar: conjugate", "proved"),
        (r"\sum_n x^n/n! = e^x - 1", r"n \ge 1", "proved"),
        (r"\sin x \approx x", r"(1): x \to 0", "proved"),
        (r"\sin x \approx x", r"(1): 0.01 < x < 0.1; within 1%", "checked"),
        (r"\sin x \approx x", r"(1): 0.01 < x < 1; within 1%", "refuted"),
        (r"J_{-n}(x) = -J_n(x) \text{ for odd } n", "(1): n = 3", "proved"),
    ],
)
def test_a_declaration_settles_it(statuses, equation, declaration, status):
    text = rf"\begin{{equation}} {equation} \end{{equation}}"
    assert statuses(text) != [status]
    assert statuses(text, notation=declaration) == statuses(f"% symgf: {declaration}\n{text}") == [status]


def test_the_declaration_that_a_reason_names_settles_it(paper, statuses):
    for equation in (r"\cos p\pi = (-1)^p", r"\sqrt{x^2} = x", r"j_n(x) - iy_n(x) = h_n(x)"):
        (step,) = paper(rf"\[ {equation} \]").run()
        assert statuses(rf"\[ {equation} \]", notation=step.verdict.reason.split("`")[-2]) == ["proved"]


@pytest.mark.parametrize("line", ["x: wobbly", "(9): identity", "x +", "convention: mine", r"(1): using (1)"])
def test_a_bad_declaration_names_its_line(paper, line):
    with pytest.raises(sg.InputError, match=r"notation\.tex:2: "):
        paper(r"\begin{equation} 1 = 1 \end{equation}", notation=f"# mine\n{line}")


def test_a_condition_serves_the_equations_after_it(statuses):
    text = (
        r"\begin{gather} J_n(ka) = 0 \\ J_{n-1}(ka) = -J_{n+1}(ka) \\ J_{n-1}(ka) = 2J_{n+1}(ka) \end{gather}"
    )
    assert statuses(text, notation="(1): condition\n(3): identity") == ["assumed", "proved", "refuted"]


def test_a_step_rests_only_on_the_laws_that_it_needs(paper):
    laws = [
        r"\nabla\times\mathbf E = i\omega\mathbf B",
        r"\nabla\cdot\mathbf E = 0",
        r"\nabla\cdot\mathbf B = 0",
    ]
    report = paper(r"\begin{gather}" + r" \\ ".join(laws) + r"\end{gather}").run(["3"])
    assert (report["3"].status, report["3"].using, report["3"].verdict.assumptions) == (
        "proved",
        ("1",),
        ("1",),
    )


def test_a_condition_at_a_wall_is_no_law(statuses):
    assert (
        statuses(r"On the wall \[ \psi(\mathbf r) = 0. \] So \[ \nabla\psi(\mathbf r) = 0 \]")
        == ["assumed"] * 2
    )


def test_a_name_is_known_in_its_own_section(statuses):
    text = (
        r"\[ A = 2 \] \[ A^3 = 8 \] \section{Next} \[ A = 3 \] \[ A^3 = 27 \] \[ k_n = n\pi \] \[ 2k_0 = 0 \]"
    )
    assert statuses(text) == ["defined", "proved", "defined", "proved", "defined", "undecided"]


def test_a_family_of_ones_own_reads_as_it_prints():
    import mpmath

    nu, z, W = sp.Symbol("nu"), sp.Symbol("z"), sp.Function("W")
    solution = sg.Solution(W, mpmath.besselj, recurrences={nu: (nu / z, -1)}, latex=r"\mathcal{C}^{[#1]}")
    theory = sg.Theory(
        [sg.Family("Cylinder", arguments=(nu, z), ode=(z**2, z, z**2 - nu**2), solutions=[solution])]
    )
    assert (
        sg.from_latex(sg.latex(W(nu + 1, z) ** 2, theory=theory), [nu, z], theory=theory) == W(nu + 1, z) ** 2
    )


def test_the_commands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hostile = r"\[ x = \text{<script>\end{itemize} `'''` #1} \]"
    laws = r"\[ \nabla\times\mathbf E = i\omega\mathbf B \] \[ \nabla\cdot\mathbf B = 0 \]"
    (tmp_path / "p.tex").write_text(
        NOTES.replace(r"\end{document}", f"\\[ {FALSE} \\]\n{hostile}\n{laws}\n\\end{{document}}")
    )

    def run(line):
        return CliRunner().invoke(app, line.split())

    shown = run("verify p.tex --jobs 1")
    assert shown.exit_code == 1 and "p.tex:16: (line16) refuted" in shown.output
    assert shown.output.splitlines()[-1] == "FAILED: 10 proved, 1 refuted, 1 undecided, 1 assumed, 1 defined"
    step = json.loads(run("verify p.tex --json --step 3").output)["derivations"][0]["steps"][0]
    assert (step["file"], step["line"], step["reading"]) == ("p.tex", 10, r"j_{0}(x) = \frac{\sin x}{x}")
    assert run("report p.tex -o r.html -o r.md -o r.tex --jobs 1").exit_code == 1
    assert "<script>" not in (tmp_path / "r.html").read_text() + (tmp_path / "r.md").read_text()
    assert r"\end{itemize}" not in (tmp_path / "r.tex").read_text() + run("latex p.tex --jobs 1").output
    assert run("export p.tex --step jinc -l python -o out").exit_code == 0
    assert "was not read" in run("export p.tex --step line17").output
    assert run("verify identities --notation p.tex").exit_code == 2

    assert run("new derivation_p.py --from p.tex").exit_code == 0
    again = runpy.run_path("derivation_p.py")["paper"].run()
    assert again.summary() == "10 proved, 1 refuted, 1 assumed, 1 defined"


def test_a_step_has_its_own_text(paper):
    text = r"\nabla^2\psi = \alpha^2 \psi^*"
    assert paper(f"% x\n\\[{text}\\]").run().steps[0].source.text == text


def test_let_keeps_the_meaning_that_a_command_had(statuses):
    swap = r"\let\was\phi \let\phi\varphi \let\varphi\was "
    assert statuses(swap + r"\[ \sin^2\phi + \cos^2\phi = 1 \]") == ["proved"]


def test_a_switch_of_the_authors_own_chooses_the_branch(statuses):
    body = r"\ifold \[ 1 + 1 = 3 \] \else \[ 1 + 1 = 2 \] \fi "
    assert statuses(r"\newif\ifold " + body + r"\oldtrue " + body) == ["proved", "refuted"]


def test_xparse_and_ieee_forms_are_read(paper):
    report = paper(
        r"""\NewDocumentCommand{\bes}{O{0} m}{J_{#1}(#2)}
        \begin{IEEEeqnarray}{rCl} \bes{x} + \bes[2]{x} &=& \frac2x \bes[1]{x} \IEEEyesnumber \end{IEEEeqnarray}
        \begin{numcases}{|x| =} x, & for $x \ge 0$ \\ -x, & for $x < 0$ \end{numcases}
        \begin{equation} j_0^{\hbox{\scriptsize{a}}} = 2 \end{equation}"""
    ).run()
    assert [(step.label, str(step.status)) for step in report] == [
        ("1", "proved"),
        ("2", "proved"),
        ("4", "defined"),
    ]


@pytest.mark.parametrize("letter", "rRx")
def test_the_reading_has_the_authors_letter_for_the_position(paper, letter):
    point = rf"\mathbf{{{letter}}}"
    (step,) = paper(rf"\[ \nabla\cdot({point} - {point}') = 3 \]").run()
    assert step.status == "proved" and f"{point} - {point}'" in step.reading


def test_notes_are_plain_text_and_each_undecided_step_names_a_declaration(paper):
    report = paper(
        r"\[ \mathrm{jinc}(x) = J_1(x)/x \] \[ x\,\mathrm{jinc}(x) = J_1(x) \] \[ \langle x \rangle = 1 \]"
    )
    _, used, unread = report.run()
    assert "jinc is as in" in used.verdict.notes[0] and "\\" not in used.verdict.notes[0]
    assert f"Declare `({unread.label}): skip`" in unread.verdict.reason


def test_a_law_that_holds_a_derivative_at_a_point_can_be_used(statuses):
    text = r"\[ f'(2x) = f(x) \] \[ 2f'(2x) = 2f(x) \]"
    assert statuses(text) == ["assumed", "proved"]


@pytest.mark.parametrize(
    "local", [r"\begin{figure}\def\two{3}\end{figure}", "\n\n" r"{\def\two{3}}", r"\bgroup\def\two{3}\egroup"]
)
def test_a_macro_of_a_group_ends_with_it(statuses, local):
    assert statuses(r"\AtBeginDocument{\def\two{2}}" + local + r"\[ 1 + 1 = \two \]") == ["proved"]


@pytest.mark.parametrize("fault", [r"\newcommand{\half}{\frac{1}{2}", r"\def\half{{1\over2}", r"\iffalse"])
def test_a_definition_or_conditional_with_no_end_hides_no_equation(paper, fault):
    broken, later = paper(f"Text.\n{fault}\n\\[ 2 + 2 = 5 \\]").run()
    assert (broken.source.line, broken.status, later.status) == (2, "undecided", "refuted")


def test_a_file_that_reads_itself_is_read_once(statuses):
    assert statuses(r"\[ 1 + 1 = 2 \] \input{other}", other=r"\input{paper}") == ["proved", "undecided"]


def test_a_missing_file_within_a_display_is_named(paper):
    (step,) = paper(r"\[ 1 = \input{gone} \]").run()
    assert r"\input{gone} is not read" in step.verdict.reason


def test_a_use_that_does_not_fit_its_def_is_not_read(statuses):
    assert statuses(r"\def\J_#1{J_{#1}} \[ \J_0(0) = 1 \] \[ \J^0(0) = 1 \]") == ["proved", "undecided"]


def test_python_steps_do_not_claim_what_was_in_doubt(paper):
    from symgf.output.documents import python_source

    names = {}
    exec(python_source(paper(r"\[ J_n(ka) = 0 \] \[ J_0'(x) = J_1(x) \]").run()), names)
    assert [step.status for step in names["paper"].run()] == ["refuted"]
