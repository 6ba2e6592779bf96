"""Points on both sides of each change of method: python -m tests.engine.reference.seams

The oracle's double sums take minutes there, so this command writes its values to tests/engine/data/seams.csv.
"""

import csv

from tests.engine.reference import make_cases, score, tails

FILE = score.DATA / "seams.csv"
# Each line lies on both sides of a place where the engine changes method, or in a corner that the data does not reach.
SEAMS = [
    ("gamma", "shape=100 scale=1", [3, 60, 100, 500]),
    ("gamma", "shape=100.001 scale=1", [3, 49.9, 50.1, 89.9, 90.1, 110.1, 150.1, 500]),
    ("gamma", "shape=9999 scale=1", [7900, 8000, 9590, 9610, 10390, 10410, 12200, 12400]),
    ("gamma", "shape=10001 scale=1", [1, 7900, 9590, 9610, 10390, 10410, 20001, 20003]),
    ("gamma", "shape=1e-12 scale=1", [1e-305, 1e-281, 1e-279, 0.5, 30]),
    ("beta", "a=4e-6 b=1e-3", [1e-305, 1e-281, 1e-279, 0.5, 1 - 1e-7, 1 - 1e-9, 1 - 1e-15]),
    ("beta", "a=2 b=60000000", [1e-12, 0.9e-8, 1.1e-8, 1e-7, 3e-6, 5e-6]),
    ("f", "df1=0.001 df2=0.002", [1e-305, 1e-150, 1e-130, 1, 1e130, 1e150, 1e305]),
    ("student_t", "df=0.01", [-1e300, -1e145, -1e60, 1e-70, 1e-50, 1e80]),
    ("noncentral_chi_square", "df=3 nc=399", [1e-5, 100, 390, 400, 410, 420, 900]),
    ("noncentral_chi_square", "df=3 nc=401", [1e-5, 100, 390, 400, 410, 420, 900]),
    ("noncentral_chi_square", "df=1e-6 nc=1e-6", [1e-200, 1e-6, 1, 1e3, 1e9]),
    ("noncentral_beta", "a=0.5 b=0.001 nc=405", [0.5, 0.98, 0.995, 1 - 1e-6, 1 - 1e-12]),
    ("noncentral_t", "df=10 nc=3.49", [-30, -1, -1e-3, 0, 1e-3, 3.4, 3.6]),
    ("noncentral_t", "df=10 nc=3.51", [-30, -1, -1e-3, 0, 1e-3, 3.4, 3.6]),
    ("noncentral_t", "df=10 nc=1.5", [-0.5, -1, -1.5, -2, -3, -4, -6, -10, -100]),
    ("noncentral_t", "df=0.001 nc=-6", [-1e200, -5, 1e-9, 0.01, 3, 1e200]),
    ("noncentral_t", "df=130000000 nc=5", [-25, -3, -0.01, 35]),
    ("doubly_noncentral_t", "df=0.3 nc1=4 nc2=1000", [-3, -0.02, 0.07]),
    ("doubly_noncentral_t", "df=10000 nc1=-30 nc2=2", [-60, -30, -1]),
    ("doubly_noncentral_f", "df1=1 df2=2 nc1=1000 nc2=1000", [1e-9, 0.3, 2, 9, 1e9]),
    ("doubly_noncentral_f", "df1=10000 df2=3 nc1=1000 nc2=40", [0.001, 0.08, 1e6]),
    ("compound_poisson", "clusters=1000 per_cluster=1000", [0, 10, 5e5, 999000, 1.3e6]),
    ("compound_poisson", "clusters=100 per_cluster=0.01", [0, 1, 2, 60]),
]


def main():
    rows = [
        [name, params, repr(float(x)), *map(repr, make_cases.logs(*tails.evaluate(name, score.parse(params), x)))]
        for name, params, points in SEAMS
        for x in points
    ]
    with FILE.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([["family", "params", "x", "logpdf", "logcdf", "logsf"], *rows])


if __name__ == "__main__":
    main()
