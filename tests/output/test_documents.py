"""Reports, in a real LaTeX and a real browser."""

import json
import os
import re
import subprocess
from html.parser import HTMLParser

import pytest
import sympy as sp
from markdown_it import MarkdownIt

import symgf as sg
from symgf.algebra.latex import PAGE_WIDTH
from symgf.cli.loading import BUNDLED
from symgf.output.documents import equations, rendered, report_document

TEXT = r"R&D 100% a_b #1 $x$ {c} \input{none} ^^M ~ <script>alert(1)</script> | [l](u) *b* `c` --"
CHINESE = "完全导电圆锥"
x, y = sp.symbols("x y", positive=True)
PAPER = "\\documentclass{article}\\usepackage{amsmath,amssymb}\\begin{document}\n%s\n\\end{document}\n"
MEASURE = """<!DOCTYPE html><body><script>
const results = [];
function measure(frame) {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const spills = node => node.scrollWidth > node.clientWidth + 1;
  const tops = pair => [...pair.children].map(child => child.offsetTop);
  results.push({
    width: frame.contentWindow.innerWidth,
    spilt: [page.documentElement, ...all(".formula")].filter(spills).map(node => node.closest(".step")?.id),
    drawn: all(".step").filter(step => [...step.querySelectorAll(".formula math")]
      .some(math => math.getBoundingClientRect().width > 5)).length,
    stacked: all(".pair").filter(pair => tops(pair)[0] != tops(pair)[1]).length,
    deadLinks: all("a").filter(link => !page.getElementById(link.hash.slice(1))).length,
    fetched: frame.contentWindow.performance.getEntriesByType("resource").length,
  });
  document.getElementById("results").textContent = JSON.stringify(results);
}
function atEachWidth(frame) {
  for (const width of [390, 800, 1280]) {
    frame.width = width;
    measure(frame);
  }
}
</script><pre id="results"></pre><iframe src="report.html" width="390" onload="atEachWidth(this)"></iframe>"""


@pytest.fixture(
    scope="module", params=[pytest.param(n, marks=[pytest.mark.slow] * (n != "identities")) for n in BUNDLED]
)
def bundled(request, verified):
    """As a document, which every format shares. The tests of `awkward` go through `write_report`."""
    return report_document(verified(request.param))


@pytest.fixture(scope="module")
def awkward():
    """Markup in every place where a user's text can stand, and each kind of step and of failure."""
    paper = sg.Derivation(f"Title {TEXT}", source=f"Source {TEXT}\n\n# θ̂ ẑ ẋ ᾱ ∇×G ≤ h⁽¹⁾ é")
    symbol, function = sp.Symbol(TEXT[:18]), sp.Function(TEXT[18:42])
    paper.claim(r"1_&%\x<b>", sg.named(TEXT[42:], symbol**2), function(x), f"Note {TEXT}")
    paper.claim("2", sg.Spherical().basis[0], x, "Ill-formed.", given="x > 0")
    paper.erratum("3", (sp.I * x * (y + 1), x), (x, x), "w" * 150)
    paper.approximation("4", sp.sin(x), x, over={x: (1e-6, 0.1)}, rtol=2e-3)
    long = sp.expand((x - y + 1) ** 5)
    paper.define("5", "Z", sp.sqrt(long) * sp.exp(long + x) / (long + y))
    paper.define("6", "Z", sp.Matrix([[long, 1], [x / y, 0]]))
    paper.define("7", "Z", sp.Piecewise((long, x < 1), (sp.hyper([1], [y], x), True)))
    return paper.run()


def run(*command, cwd):
    result = subprocess.run(command, cwd=cwd, capture_output=True, timeout=600, check=False)
    output = result.stdout.decode("utf-8", "replace")
    assert result.returncode == 0, output[-2000:] + result.stderr.decode("utf-8", "replace")[-2000:]
    return output


def compile_within_the_page(need, path):
    options = ["-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
    run(need("pdflatex"), *options, path.name, cwd=path.parent)
    log = path.with_suffix(".log").read_text(encoding="latin-1")
    assert not re.findall(r"(?:Overfull|Missing character|symgf:).*", log)


def squeezed(text):
    return "".join(text.split())


def text_of_pdf(need, path):
    return squeezed(run(need("pdftotext"), "-enc", "UTF-8", "-raw", path.name, "-", cwd=path.parent))


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def in_browser(need, report, folder):
    """Measure the folder's report.html."""
    (folder / "measure.html").write_text(MEASURE)
    options = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-sync --disable-component-update --allow-file-access-from-files "
        "--hide-scrollbars --dump-dom"
    )
    as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    profile, page = f"--user-data-dir={folder / 'profile'}", (folder / "measure.html").as_uri()
    dom = run(need("chromium"), *options.split(), *as_root, profile, page, cwd=folder)
    results = json.loads(re.search(r'<pre id="results">(.*?)</pre>', dom)[1])
    assert [found["width"] for found in results] == [390, 800, 1280]
    errata = sum(step.kind == "erratum" for step in report)
    for found in results:
        stacked = errata if found["width"] < 800 else 0
        assert found == {
            **found,
            "spilt": [],
            "drawn": len(report),
            "stacked": stacked,
            "deadLinks": 0,
            "fetched": 0,
        }


def test_a_bundled_report_compiles_within_the_page(bundled, need, tmp_path):
    (tmp_path / "report.tex").write_text(rendered([bundled], "tex"), encoding="utf-8")
    compile_within_the_page(need, tmp_path / "report.tex")
    text = text_of_pdf(need, tmp_path / "report.pdf")
    assert all(f"({step.label})" in text for step in bundled.report)


def test_bundled_equations_paste_into_an_article(bundled, need, tmp_path):
    pasted = equations(bundled, PAGE_WIDTH, where=True)
    assert not re.search(r"Subs|Dummy|Derivative|mathtt|substack", re.sub("%.*", "", pasted))
    (tmp_path / "paper.tex").write_text(PAPER % pasted, encoding="utf-8")
    compile_within_the_page(need, tmp_path / "paper.tex")


def test_a_bundled_report_fits_a_browser(bundled, need, tmp_path):
    (tmp_path / "report.html").write_text(source := rendered([bundled], "html"), encoding="utf-8")
    in_browser(need, bundled.report, tmp_path)
    page = Page(source)
    assert "\\" not in page.text and "&" not in page.text
    assert all(step.note in page.text for step in bundled.report)
    assert all(relation in page.text for step in bundled.report for relation in step.verdict.relations)


def test_a_bundled_report_in_markdown(bundled):
    html = MarkdownIt().enable("table").render(rendered([bundled], "md"))
    assert html.count("<h3>") == len(bundled.report)
    assert html.count("<th>Corrected") == sum(step.kind == "erratum" for step in bundled.report)


def test_text_stays_text_in_latex(awkward, need, tmp_path):
    compile_within_the_page(need, sg.write_report(awkward, tmp_path / "report.tex"))
    text = text_of_pdf(need, tmp_path / "report.pdf")
    assert all(squeezed(f"{place} {TEXT}") in text for place in ("Title", "Source", "Note"))
    assert "2of7stepsfail" in text and r"\input{none}" in text


def test_text_stays_text_in_what_is_pasted(awkward, need, tmp_path):
    formulas = [sg.latex(item, where=True) for step in awkward for item in (step, step.verdict)]
    body = "\n\n".join([sg.latex(awkward), *(f"\\[{formula}\\]" for formula in formulas)])
    (tmp_path / "paper.tex").write_text(PAPER % body, encoding="utf-8")
    compile_within_the_page(need, tmp_path / "paper.tex")


@pytest.mark.parametrize("suffix", ["html", "md"])
def test_text_stays_text_in_a_page(awkward, tmp_path, suffix):
    source = sg.write_report(awkward, tmp_path / f"report.{suffix}").read_text(encoding="utf-8")
    page = Page(source if suffix == "html" else MarkdownIt().enable("table").render(source))
    assert all(f"{place} {TEXT}" in page.text for place in ("Title", "Source", "Note"))
    assert r"(1_&%\x<b>)" in page.text
    assert page.tags.isdisjoint({"script", "b", "link", "img"})


def test_awkward_steps_fit_a_browser(awkward, need, tmp_path):
    sg.write_report(awkward, tmp_path / "report.html")
    in_browser(need, awkward, tmp_path)


def test_chinese_comes_out_in_a_pdf(need, tmp_path):
    need("xelatex")
    if "Noto" not in run(need("fc-list"), ":lang=zh", cwd=tmp_path):
        need("fonts-noto-cjk")  # no such program, so it skips or fails under that name
    paper = sg.Derivation(CHINESE)
    paper.claim("式1", sp.Symbol("半角"), sp.Symbol("半角"), "并矢函数" * 40)
    text = text_of_pdf(need, sg.write_report(paper, tmp_path / "report.pdf"))
    assert all(words in text for words in (CHINESE, "式1", "半角", "并矢函数" * 40))
    with pytest.warns(UserWarning, match=r"U\+10FF00"):
        sg.write_report(sg.Derivation("\U0010ff00"), tmp_path / "report.pdf")


def test_a_failing_step_is_marked_and_an_erratum_gives_its_corrected_form(awkward):
    assert r"\textbf{(refuted)}" in sg.latex(awkward.steps[0])
    assert r"\textbf{(undecided)}" in sg.latex(awkward["2"])
    assert sg.latex(awkward["3"]) == "x = x"
    assert r"\approx" in sg.latex(awkward["4"]) and r"\le x \le 0.1" in sg.latex(awkward["4"])
    assert r"\mathrm{j} (y + 1)" in sg.latex(awkward["3"].printed_verdict, "engineering")


def test_a_name_that_changes_its_meaning_is_defined_again():
    paper = sg.Derivation("Names")
    for label, value in enumerate((x + 1, x + 1, x + 2)):
        paper.claim(str(label), sg.named("c", value), value)
    assert [block.count("where") for block in sg.latex(paper).split("\n\n")[1:]] == [1, 0, 1]


def test_a_definition_is_given_again_when_a_symbol_in_it_is_marked():
    plain, alike = sp.symbols("a0 a_0")
    c, paper = sg.named("c", alike + 1), sg.Derivation("Names")
    paper.claim("1", c, 1)
    paper.claim("2", c, plain)
    _, first, second = sg.latex(paper).split("\n\n")
    assert "c = a_{0} + 1" in first and r"c = \widetilde{a}_{0} + 1" in second


def test_the_convention_reaches_reports_and_steps(tmp_path):
    paper = sg.Derivation("Waves", convention="engineering")
    paper.claim("1", sp.I**3, -sp.I)
    report = paper.run()
    assert report.convention == report["1"].convention == "engineering"
    assert sg.latex(report["1"]) == r"-\mathrm{j} = -\mathrm{j}"
    assert sg.latex(report["1"], "physics") == r"-\mathrm{i} = -\mathrm{i}"
    assert r"e}^{+\mathrm{j}\omega t}" in sg.write_report(report, tmp_path / "a.md").read_text(
        encoding="utf-8"
    )
    with pytest.raises(sg.InputError, match="convention"):
        sg.Derivation("Waves", convention="j")


def test_a_step_in_the_other_convention_says_so(tmp_path):
    paper = sg.Derivation("Waves", convention="engineering")
    paper.claim("1", sp.I**3, -sp.I)
    paper.convention = "physics"
    paper.claim("2", sp.I**5, sp.I)
    paper.convention = "engineering"
    report, other = paper.run(), r"\mathrm{e}^{-\mathrm{i}\omega t}"
    for suffix in ("md", "tex", "html"):
        text = sg.write_report(report, tmp_path / f"a.{suffix}").read_text(encoding="utf-8")
        assert text.count("Here the time factor is") == text.count("except in the steps that say") == 1
        assert suffix == "html" or text.count(other) == 2
    for pasted in map(sg.latex, (report, paper)):
        first, second = pasted.split(other)
        assert r"-\mathrm{j} = -\mathrm{j}" in first and r"\mathrm{i} = \mathrm{i}" in second
    assert r"\mathrm{e}^{-\mathrm{j}\omega t}" in sg.latex(report, "engineering")


def test_notebooks(awkward):
    for item in (awkward, awkward.steps[0], awkward.steps[0].verdict):
        page = Page(item._repr_html_())
        assert "refuted" in page.text and "math" in page.tags and "script" not in page.tags
        assert "refuted" in item._repr_latex_()
    paper = sg.Derivation("Stated")
    paper.claim("1", x, 2 * x)
    assert "not verified" in Page(paper._repr_html_()).text
