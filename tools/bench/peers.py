"""Times one Python peer on one input and prints JSON.

    peers.py version MODULE | cholesky MARKET | cvxcla MARKET BACK_END SECONDS | cvxopt PROBLEM SECONDS
"""

import importlib
import json
import os
import sys
import threading
import time


def read_market(path):
    import numpy as np

    data = np.fromfile(path, "<f8")
    n, k, lower, upper = int(data[0]), int(data[1]), data[2], data[3]
    mean, specific, variance, exposures = np.split(data[4:], [n, 2 * n, 2 * n + k])
    return mean, specific, variance, exposures.reshape(k, n).T.copy(), np.full(n, lower), np.full(n, upper)


def covariance(specific, variance, loadings):
    scaled = loadings * variance**0.5
    matrix = scaled @ scaled.T
    matrix.flat[:: len(matrix) + 1] += specific
    return matrix


def version(module):
    found = importlib.import_module(module).__version__
    return module if found == "0.0.0" else f"{module} {found}"  # a source tree reports 0.0.0


def cholesky(path):
    from scipy.linalg.lapack import dpotrf

    matrix, times = covariance(*read_market(path)[1:4]), []
    while len(times) < 15 and sum(times) < 3:
        copy, start = matrix.copy(order="F"), time.perf_counter()
        dpotrf(copy, lower=1, overwrite_a=1, clean=0)
        times.append(time.perf_counter() - start)
    return min(times)


def give_up_after(seconds, answer):
    def give_up():
        print(json.dumps(answer), flush=True)
        os._exit(0)

    timer = threading.Timer(float(seconds), give_up)
    timer.daemon = True
    timer.start()
    return timer


def cvxcla(path, back_end, limit):
    import cvxcla
    import numpy as np

    mean, specific, variance, loadings, lower, upper = read_market(path)
    parts = (specific, loadings, variance) if back_end == "FactorCovariance" else (covariance(specific, variance, loadings),)
    timer = give_up_after(limit, {"stopped": True})
    start = time.perf_counter()
    points = cvxcla.CLA(mean=mean, covariance=getattr(cvxcla, back_end)(*parts), lower_bounds=lower, upper_bounds=upper,
                        a=np.ones((1, len(mean))), b=np.ones(1)).turning_points
    seconds = time.perf_counter() - start
    timer.cancel()
    w = points[-1].weights
    return {"seconds": seconds, "volatility": float(variance @ (w @ loadings) ** 2 + specific @ w**2) ** 0.5}


def cvxopt(path, limit):
    from cvxopt import matrix, solvers, sparse, spmatrix

    with open(path) as file:
        p = json.load(file)
    n = len(p["cost"])

    def read(m):
        columns = [j for j in range(n) for _ in range(m["starts"][j], m["starts"][j + 1])]
        return spmatrix(m["values"], m["indices"], columns, (m["numRows"], n))

    rows = sparse([spmatrix(1.0, range(n), range(n)), read(p["matrix"])])
    limits = list(enumerate(zip(p["lower"] + p["min"], p["upper"] + p["max"])))

    def system(picks):
        """Takes triples of a row, its sign and its limit."""
        select = spmatrix([sign for _, sign, _ in picks], range(len(picks)), [i for i, _, _ in picks], (len(picks), len(limits)))
        return select * rows, matrix([float(sign * limit) for _, sign, limit in picks], (len(picks), 1), "d")

    inequalities = system([(i, sign, limit) for i, (lo, hi) in limits if lo != hi
                           for sign, limit in ((-1.0, lo), (1.0, hi)) if abs(limit) < p["infinity"]])
    equations = system([(i, 1.0, lo) for i, (lo, hi) in limits if lo == hi])
    hessian, cost = read(p["hessian"]), matrix(p["cost"], tc="d")
    timer = give_up_after(limit, {"status": "out of time"})
    start = time.perf_counter()
    try:
        answer = solvers.qp(hessian, cost, *inequalities, *equations, options={"show_progress": False, "maxiters": 200})
    except (ValueError, ArithmeticError):
        return {"status": "singular"}
    finally:
        timer.cancel()
    seconds = time.perf_counter() - start
    return {"status": answer["status"], "seconds": seconds, "x": list(answer["x"]) if answer["status"] == "optimal" else None}


print(json.dumps({f.__name__: f for f in (version, cholesky, cvxcla, cvxopt)}[sys.argv[1]](*sys.argv[2:])))
