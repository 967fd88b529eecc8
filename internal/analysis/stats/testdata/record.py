"""Writes cases.json with SciPy's answers: python3 record.py > cases.json"""

import json
import numpy as np
import scipy
from scipy import optimize, stats

rng = np.random.default_rng(1)


def friedman(rows):
    result = stats.friedmanchisquare(*rows.T)
    ranks = stats.rankdata(rows, axis=1).mean(axis=0)
    return {"Rows": rows.tolist(), "Statistic": result.statistic, "P": result.pvalue, "MeanRanks": ranks.tolist()}


def wilcoxon(differences):
    kept = differences[differences != 0]
    statistic = stats.wilcoxon(kept, method="approx").statistic
    if len(kept) > 50:
        p = stats.wilcoxon(differences, method="approx", correction=False).pvalue
    elif len(set(abs(kept))) == len(kept):
        p = stats.wilcoxon(kept, method="exact").pvalue
    else:  # SciPy's exact method does not take ties; trying every set of signs does
        above = lambda d, axis: (stats.rankdata(abs(d), axis=axis) * (d > 0)).sum(axis=axis)
        p = stats.permutation_test((kept,), above, permutation_type="samples", vectorized=True, n_resamples=np.inf).pvalue
    return {"Differences": differences.tolist(), "Statistic": statistic, "P": p}


def a12(a, b):
    return {"A": a.tolist(), "B": sorted(b.tolist()), "A12": stats.mannwhitneyu(b, a).statistic / len(a) / len(b)}


def bootstrap(values):
    interval = stats.bootstrap((values,), np.mean, method="percentile", n_resamples=200000, random_state=1).confidence_interval
    return {"Values": values.tolist(), "Low": interval.low, "High": interval.high}


def rank_sum(a, b):
    if len(a) + len(b) > 40:
        p = stats.mannwhitneyu(a, b, method="asymptotic").pvalue
    elif len(set(a) | set(b)) == len(a) + len(b):
        p = stats.mannwhitneyu(a, b, method="exact").pvalue
    else:
        u = lambda x, y, axis: stats.mannwhitneyu(x, y, axis=axis, method="asymptotic").statistic
        p = stats.permutation_test((a, b), u, vectorized=True, n_resamples=np.inf).pvalue
    return {"A": a.tolist(), "B": b.tolist(), "P": p}


def strata(a, b):
    """Welch's interval for a sum of two means is that for the difference to the second one negated."""
    total = len(a) + len(b)
    mean = np.concatenate((a, b)).mean()
    p_of = lambda shift: stats.ttest_ind(a * len(a) / total - shift, -b * len(b) / total, equal_var=False).pvalue
    high = optimize.brentq(lambda shift: p_of(shift) - 0.05, mean, mean + 1000, xtol=1e-13)
    return {"Samples": [a.tolist(), b.tolist()], "High": high}


print(json.dumps({
    "SciPy": scipy.__version__,
    "Friedman": [friedman(rng.integers(0, top, (n, k)) + np.arange(k) // 2) for n, k, top in [(3, 3, 100), (12, 4, 3), (40, 7, 6), (120, 3, 2)]],
    "Wilcoxon": [wilcoxon(rng.integers(-low, high, n)) for n, low, high in [
        (5, 0, 900), (9, 900, 900), (30, 40000, 90000), (50, 900000, 500000), (8, 2, 3), (16, 2, 5), (15, 3, 2), (70, 4, 7), (200, 30, 20)]],
    "A12": [a12(rng.integers(0, top, n), rng.integers(0, top + shift, m)) for n, m, top, shift in [(10, 10, 4, 1), (1, 7, 9, 0), (30, 20, 1000, 500), (5, 5, 1, 0)]],
    "Bootstrap": [bootstrap(rng.exponential(3, n).round(2)) for n in [12, 98]],
    "RankSum": [rank_sum(rng.integers(0, top, n), rng.integers(0, top, m) + shift) for n, m, top, shift in [
        (10, 10, 10**6, 300000), (20, 20, 10**6, 0), (1, 9, 10**6, 10**6), (6, 7, 3, 1), (8, 4, 2, 0), (30, 30, 5, 1), (50, 3, 100, 20)]],
    "Strata": [strata(rng.normal(5, 1, n).round(2), rng.normal(20, 4, m).round(2)) for n, m in [(2, 2), (10, 3), (30, 30)]],
}))
