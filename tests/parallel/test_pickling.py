"""What a task carries to a worker."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import sympy as sp

import symgf as sg
from symgf.parallel import pickling

x = sp.Symbol("x", positive=True)


def test_trees_travel_unevaluated():
    f, n = sp.Function("f"), sp.Symbol("n", integer=True)
    with sp.evaluate(False):
        trees = [x + x, x / x, sp.sin(sp.pi), sp.sqrt(x**2), sp.Eq(x, x), sp.Max(1, 2), sp.Abs(-x)]
    trees += [
        sp.Subs(f(x).diff(x), x, 0),
        sp.Piecewise((1, (x > 1) & (x < 2)), (sp.Float("0.1", 40), True)),
        sp.Sum(sp.IndexedBase("c", real=True)[n], (n, 0, sp.oo)),
        sp.ImmutableMatrix([[trees[0], 1]]),
        sp.Matrix([trees[1]]),
    ]
    packed = pickling.pickled(trees)
    sg.algebra.tree.shared.cache_clear()
    copies = pickle.loads(packed)
    assert copies == trees and [*map(sp.srepr, copies)] == [*map(sp.srepr, trees)]


def test_a_dummy_that_arrives_is_none_of_the_workers_own():
    dummy = sp.Dummy("t")
    arrived = pickle.loads(pickling.pickled(dummy))
    assert arrived != dummy and pickle.loads(pickling.pickled(arrived, is_reply=True)) == dummy


def test_a_task_holds_only_its_own_step():
    sizes = []

    class Weighing(ThreadPoolExecutor):
        def submit(self, *task):
            sizes.append(len(pickle.dumps(task)))
            return super().submit(*task)

    paper = sg.Derivation("Long")
    for j in range(100):
        paper.claim(str(j), x**j * x, x ** (j + 1), "A note. " * 10)
    with Weighing(1) as pool:
        assert paper.run(["7"], executor=pool).ok
    assert 0 < max(sizes) < 3000
