from piscivore.present.report.markup import markdown


def test_equations_become_mathml_and_markdown_leaves_them_alone():
    html = markdown("With $a_i * b_j * |c|$:\n\n$$C = \\frac{p}{W} < 1$$")
    assert html.count("<math") == 2 and "<mfrac>" in html and "&lt;" in html
    assert "<em>" not in html and "$" not in html


def test_aligned_equations_are_rows_without_their_ampersands():
    html = markdown("$$\\begin{aligned} a &= 1 \\\\ b &= 2 \\end{aligned}$$")
    assert html.count("<mtr>") == 2 and "&amp;" not in html


def test_prices_code_and_html_stay_text():
    html = markdown("From $5 to $10, `$x$` and <script>alert(1)</script>")
    assert "From $5 to $10, <code>$x$</code>" in html and "<script" not in html
    assert "<script" not in markdown("$\\text{<script>}$")


def test_nothing_is_fetched_and_no_link_is_broken():
    html = markdown("![a map](https://example.org/a.png) [next](02_b.ipynb) [docs](../docs/a.md)", ["02_b"])
    assert html.startswith("<p>a map <small>(A picture was left out") and "example.org" not in html
    assert html.strip().endswith('</small> <a href="02_b.html">next</a> docs</p>')
