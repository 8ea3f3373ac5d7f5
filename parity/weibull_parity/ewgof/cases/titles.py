"""What each case is called in words."""

from ..case import Case

TESTS = {
    "ks": "Kolmogorov-Smirnov",
    "cvm": "Cramér-von Mises",
    "watson": "Watson",
    "ad": "Anderson-Darling",
    "liao_shimokawa": "Liao-Shimokawa",
    "kl": "Kullback-Leibler",
    "chi2": "Pearson's chi-square",
    "modified_cvm": "Doostparast's weighted Cramér-von Mises",
    "sb": "Shapiro-Brain",
    "ok": "Öztürk-Korukoğlu",
    "rsb": "Smith-Bain",
    "rejg": "Evans-Johnson-Green",
    "spp": "Stabilized probability plot",
    "st1": "Smooth test on skewness",
    "st2": "Smooth test on kurtosis",
    "ts": "Tiku-Singh",
    "los": "Lockhart-O'Reilly-Stephens",
    "msf": "Mann-Scheuer-Fertig",
    "lt": "Laplace transform",
    "laplace_process": "Laplace process",
    "cq": "Cabaña-Quiroz",
    "cq_star": "Cabaña-Quiroz, with a fixed covariance",
    "gg1": "Generalized gamma",
    "gg2": "Prentice's generalized gamma",
    "ew": "Exponentiated Weibull",
    "pgw": "Power generalized Weibull",
    "mo": "Marshall-Olkin",
    "mw": "Modified Weibull",
    "t1": "Combined test T1",
    "t2": "Combined test T2",
    "g": "Combined test G",
    "sw": "Shapiro-Wilk",
    "patwardhan": "Patwardhan",
    "gnedenko": "Gnedenko",
    "gini": "Gini",
    "cox_oakes": "Cox-Oakes",
    "wald": "Wald",
    "lr": "Likelihood ratio",
    "epps_pulley": "Epps-Pulley",
    "hm1": "Henze-Meintanis 1",
    "hm2": "Henze-Meintanis 2",
    "mi1": "Meintanis-Iliopoulos 1",
    "mi2": "Meintanis-Iliopoulos 2",
    "bh": "Baringhaus-Henze, on the Laplace transform",
    "henze": "Henze",
    "klar": "Klar",
    "bhc": "Baringhaus-Henze, Cramér-von Mises form",
    "bhk": "Baringhaus-Henze, Kolmogorov form",
}
_WORDS = {
    "mle": "maximum likelihood",
    "lse": "least squares",
    "me": "moments",
    "blom": "Blom's estimator",
    "grid": "the probability grid",
    "score": "score test",
    "wald": "Wald test",
    "lr": "likelihood ratio",
}


def title(case: Case) -> str:
    """Such as "Anderson-Darling, by moments"."""
    options = case.options
    words = [TESTS[case.test] if case.test else case.output.capitalize()]
    if "procedure" in options:
        words.append(_WORDS[options["procedure"]])
    if way := options.get("estimator", options.get("method")):
        words.append(f"by {_WORDS[way]}")
    if "params" in options:
        words.append("at a given distribution")
    if case.left_censored or case.right_censored:
        words.append("censored")
    return f"P-value: {', '.join(words)}" if case.is_pvalue else ", ".join(words)
