"""The cumulative tables, the critical values and the special functions, read from the page and from its CSV file."""

import math
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product

import mpmath
import pytest
from scipy import integrate, special, stats

import engine
from explorer.pages.tables.catalogue import KINDS, MENU
from explorer.pages.tables.page import Tables
from explorer.pages.tables.view import TablesView
from tests.engine.cases import close
from tests.explorer.pages import do, open_page
from tests.explorer.test_tables import as_csv

NINE_DIGITS = 5.1e-9


def cells(query):
    """Row, column and value, for each cell of the file."""
    (_, *columns), *rows = as_csv(query)
    return [
        (float(row), float(column), float(text) if text else None)
        for row, *texts in rows
        for column, text in zip(columns, texts, strict=True)
    ]


def on_page(query):
    page = open_page(TablesView, query)
    assert page.state.notes == ()
    return {heading: texts for heading, *texts in page.lines}


def test_the_menu_has_every_table_once():
    assert sorted(name for group in MENU.values() for name in group) == sorted(KINDS)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("table=normal_cdf", lambda z, last: stats.norm.cdf(z + last)),
        ("table=normal_cdf&rows=-30 -3.4 -0.1", lambda z, last: stats.norm.cdf(z - last)),
        ("table=binomial_cdf", lambda k, p: stats.binom.cdf(k, 10, p)),
        ("table=binomial_cdf&trials=3&rows=0..4&columns=0 0.7 1", lambda k, p: stats.binom.cdf(k, 3, p)),
        ("table=poisson_cdf", stats.poisson.cdf),
        ("table=family_cdf&dist=gamma&shape=2&vary=scale", lambda x, scale: stats.gamma.cdf(x, 2, scale=scale)),
        ("table=family_cdf&dist=binomial&p=0.4&rows=-1 2.5 7", lambda x, n: stats.binom.cdf(x, n, 0.4)),
        ("table=kolmogorov_d&rows=1 2 7 20 100", lambda n, alpha: stats.kstwo.isf(alpha, int(n))),
        ("table=pearson_r&rows=3 4 10 100 1000000", lambda n, alpha: math.sqrt(stats.beta.isf(alpha, 0.5, n / 2 - 1))),
        ("table=tukey_q&rows=1 2.5 10000 inf&columns=2", lambda df, _: math.sqrt(2) * stats.t.isf(0.025, df)),
        ("table=tukey_q&rows=inf&columns=2&alpha=1e-100", lambda *_: math.sqrt(2) * stats.norm.isf(5e-101)),
        ("table=special&rows=0.1 1.4 170", lambda x, last: math.gamma(x + last)),
        ("table=special&rows=-2.5 -0.1", lambda x, last: math.gamma(x - last)),
        ("table=special&function=log_gamma&rows=1 2 1e6", lambda x, last: special.gammaln(x + last)),
        ("table=special&function=digamma&rows=1 1.4 1e6", lambda x, last: special.digamma(x + last)),
        ("table=special&function=polygamma&rows=0.5 3 1e6&columns=0 1 4 30", lambda x, n: special.polygamma(int(n), x)),
        ("table=special&function=gamma_p", lambda x, a: special.gammainc(a, x)),
        ("table=special&function=gamma_q", lambda x, a: special.gammaincc(a, x)),
        ("table=special&function=erf", lambda x, last: math.erf(x + last)),
        ("table=special&function=beta&rows=0.5 3 1e5", special.beta),
        ("table=special&function=beta_i&fixed=3.5&rows=0..1:0.1", lambda x, a: special.betainc(a, 3.5, x)),
        (
            "table=special&function=hypergeometric&fixed=0.3 2.5&rows=-9 -1 0.5 0.9 1",
            lambda x, a: special.hyp2f1(a, 0.3, 2.5, x),
        ),
        ("table=special&function=kummer_m&rows=-20 0.3 10", lambda x, a: special.hyp1f1(a, 1.5, x)),
        # U(a, a + 1; x) is x^-a, and U(1, 1; x) is an exponential integral.
        ("table=special&function=kummer_u&rows=1e-30 0.3 100&columns=0.5", lambda x, a: x**-a),
        ("table=special&function=kummer_u&fixed=1&rows=0.1 9&columns=1", lambda x, _: math.exp(x) * special.exp1(x)),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_nine_digits(query, expected):
    found = cells(query)
    assert [value for *_, value in found] == close([float(expected(*edges)) for *edges, _ in found], NINE_DIGITS)


def test_phi_reads_as_a_book_does():
    page = open_page(TablesView, "table=normal_cdf&rows=-0.1..0.1:0.1+1+-4&columns=0+0.06&digits=4")
    assert page.sheet.column_texts == ["0.00", "0.06"]
    assert page.lines == [
        ["-0.1", "0.4602", "0.4364"],
        ["-0.0", "0.5000", "0.4761"],
        ["0.0", "0.5000", "0.5239"],
        ["0.1", "0.5398", "0.5636"],
        ["1.0", "0.8413", "0.8554"],
        ["-4.0", "<0.0001", "<0.0001"],
    ]
    assert on_page("table=normal_cdf&rows=-0&columns=0.06&digits=4") == {"-0": ["0.4761"]}


def test_only_a_certainty_is_shown_as_one():
    query = "table=binomial_cdf&trials=5&rows=0+4+5&columns=0.1+0.5+1&digits=4"
    assert on_page(query) == {"0": ["0.5905", "0.0312", "0"], "4": [">0.9999", "0.9688", "0"], "5": ["1", "1", "1"]}
    assert on_page(f"{query}&tails=1")["4"][0] == "1 − 1e-5"


def test_a_chance_next_to_one_keeps_its_distance():
    assert float(as_csv("table=binomial_cdf&trials=2&rows=0&columns=1-1e-20")[1][1]) == close(1e-40, NINE_DIGITS)
    gap = 1 - Decimal(as_csv("table=special&function=beta_i&rows=1-1e-20&columns=1")[1][1])
    assert float(gap) == close(1e-40, NINE_DIGITS)
    gap = 1 - Decimal(as_csv("table=pearson_r&rows=4&columns=1e-100")[1][1])
    assert float(gap) == close(1e-100, NINE_DIGITS)
    assert on_page("table=kolmogorov_d&rows=1&columns=1e-8&digits=3") == {"1": ["1 − 5.00e-9"]}


def test_a_family_that_rounds_its_parameter_says_so_in_the_heading():
    (_, p), (_, value) = as_csv("table=family_cdf&dist=bernoulli&rows=0&columns=1-1e-15")
    assert float(value) == close(float(1 - Decimal(p)), NINE_DIGITS)


@pytest.mark.parametrize(
    "given",
    ["normal&mu=1e15", "normal&sigma=1e300", "normal&sigma=1e-300", "poisson&mu=0", "student_t&df=0.001", "cauchy"],
)
def test_a_cdf_opens_on_its_own_distribution(given):
    page = open_page(TablesView, f"table=family_cdf&dist={given}")
    recipe, d = page.state.recipe, page.state.dist
    assert page.state.notes == ()
    assert d in map(recipe.settings.member, recipe.columns)
    assert recipe.rows[0].value <= d.median() <= recipe.rows[-1].value


def test_printed_critical_values():
    """Rows of the usual 5% tables."""
    tukey = on_page("table=tukey_q&rows=20+inf&digits=4")
    assert " ".join(tukey["20"]) == "2.950 3.578 3.958 4.232 4.445 4.620 4.768 4.895 5.008"
    assert " ".join(tukey["∞"]) == "2.772 3.314 3.633 3.858 4.030 4.170 4.286 4.387 4.474"
    u = on_page("table=mann_whitney_u")["20"]
    assert " ".join(u) == "— 2 8 14 20 27 34 41 48 55 62 69 76 83 90 98 105 112 119 127"
    t = on_page("table=wilcoxon_t&columns=0.05&digits=1").values()
    assert " ".join(c for (c,) in t) == "— 0 2 3 5 8 10 13 17 21 25 29 34 40 46 52 58 65 73 81 89 98 107 116 126 137"


@pytest.mark.parametrize(("k", "alpha"), [(3, 0.05), (100, 0.5), (100, 0.001)])
def test_the_range_itself(k, alpha):
    ((*_, w),) = cells(f"table=tukey_q&rows=inf&columns={k}&alpha={alpha}")

    def above(w):
        def lowest_at(x):
            return k * math.exp(-x * x / 2) * (special.ndtr(x + w) - special.ndtr(x)) ** (k - 1)

        return 1 - integrate.quad(lowest_at, -10, 6, epsabs=0, epsrel=1e-13)[0] / math.sqrt(2 * math.pi)

    assert above(w - 5.1e-9) > alpha > above(w + 5.1e-9)


def greatest_within(outcomes, alpha):
    counts = Counter(outcomes)
    rare = [c for c in counts if 2 * sum(counts[x] for x in range(c + 1)) <= Fraction(alpha) * counts.total()]
    return max(rare, default=None)


@pytest.mark.parametrize("alpha", ["0.5", "0.1", "0.09999999999999999999", "1/16", "0.01"])
def test_rank_tests_by_enumeration(alpha):
    """P(U = 0) is 1/20 for 3 and 3, and P(T = 0) is 1/32 for 5: exactly α/2."""
    for m, n, c in cells(f"table=mann_whitney_u&rows=7 1..6&columns=1..7&alpha={alpha}"):
        m, n = int(m), int(n)
        assert c == greatest_within((sum(ranks) - m * (m - 1) // 2 for ranks in combinations(range(m + n), m)), alpha)
    for n, _, c in cells(f"table=wilcoxon_t&rows=1..11&columns={alpha}"):
        assert c == greatest_within(map(sum, product(*((0, rank) for rank in range(1, int(n) + 1)))), alpha)


def test_rank_tests_in_large_samples():
    ((*_, u),) = cells("table=mann_whitney_u&rows=200&columns=60")
    ((*_, t),) = cells("table=wilcoxon_t&rows=200&columns=0.05")
    for d, c in ((engine.RankSum(200, 60), u), (engine.SignedRank(200), t)):
        assert d.cdf(c) <= 0.025 < d.cdf(c + 1)


@pytest.mark.parametrize(
    ("query", "text"),
    [
        ("rows=-3&columns=0", "—"),
        ("rows=-3&columns=1e-40", "1.66667e39"),
        ("rows=1001&columns=0", f"{Decimal(math.factorial(1000)):.5e}".replace("+", "")),
        ("function=log_gamma&rows=1&columns=1e-40", "-5.77216e-41"),
        ("function=polygamma&rows=-0.5&columns=1", f"{math.pi**2 / 2 + 4:.5f}"),
        ("function=hypergeometric&rows=1&columns=1&fixed=0.1+1.1", "—"),
        ("function=hypergeometric&rows=1&columns=-1&fixed=3+1", "-2"),
        ("function=hypergeometric&rows=0.5&columns=1&fixed=1+-2", "—"),
        ("function=hypergeometric&rows=-100&columns=100&fixed=-99.7+-99.7", f"{101.0**-100:.5e}"),
        ("function=kummer_m&rows=0.3&columns=-1&fixed=0.3", "0"),
        ("function=kummer_m&rows=-0.3&columns=1.3&fixed=0.3", "0"),
        ("function=kummer_m&rows=1.5&columns=-1", "0"),
        ("function=kummer_u&rows=2&columns=-2&fixed=3", "0"),
        ("function=kummer_u&rows=3&columns=-2&fixed=3", "-3"),
        ("function=hypergeometric&rows=1&columns=-1&fixed=3.3+0.3", "-10"),
    ],
)
def test_poles_zeros_and_huge_values(query, text):
    before = mpmath.mp.prec
    assert list(on_page(f"table=special&{query}").values()) == [[text]]
    assert mpmath.mp.prec == before


@pytest.mark.parametrize(
    ("query", "key", "text", "cause"),
    [
        ("table=tukey_q&rows=5", "alpha", "0.95", "to 0.5"),
        ("table=tukey_q&rows=5", "columns", "1", "from 2 to 100"),
        ("table=pearson_r", "rows", "2", "from 3"),
        ("table=wilcoxon_t", "columns", "0", "above 0"),
        ("table=mann_whitney_u", "rows", "201", "from 1 to 200"),
        ("table=family_cdf&dist=uniform", "columns", "3", "high is above low"),
        ("table=special&function=hypergeometric&rows=0", "fixed", "1", "2 numbers, for b and c"),
        ("table=special&function=hypergeometric&rows=0", "rows", "2", "to 1"),
    ],
)
def test_a_refusal_names_the_limit(query, key, text, cause):
    page = open_page(TablesView, query)
    before = page.lines
    do(page, "enter", key, text)
    assert cause in page.state.rejected[key].message
    assert page.lines == before


def test_what_suited_one_table_does_not_bar_the_next():
    page = open_page(TablesView, "table=f&alpha=0.9&rows=1&columns=1")
    for key, text in [("table", "mann_whitney_u"), ("table", "special"), ("rows", "-1"), ("function", "erf")]:
        do(page, "enter", key, text)
        assert page.state.rejected == {}
    for key, text in [("table", "family_cdf"), ("columns", "-1"), ("vary", "sigma"), ("dist", "beta")]:
        do(page, "enter", key, text)
        assert page.state.rejected == {}
    assert open_page(TablesView, page.query).lines == page.lines


def test_the_new_keys_from_python():
    given = {"table": "special", "function": "hypergeometric", "fixed": (1, 2), "rows": (0.5,), "tails": True}
    (later := Tables()).param.update(given)
    for page in (Tables(**given), later):
        assert {key: getattr(page, key) for key in given} == given
