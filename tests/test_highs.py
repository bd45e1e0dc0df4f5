import highspy

from tailrace.highs import new_solver


def solved(solver):
    solver.addBinaries(2, obj=[-1.0, 2.0])
    solver.run()
    return list(solver.getSolution().col_value)


def test_one_thread_solves_even_after_other_code_has_used_several():
    highspy.Highs.resetGlobalScheduler(True)
    other = highspy.Highs()
    other.silent()
    other.setOptionValue("threads", 2)
    assert solved(other) == [1, 0]
    solver = new_solver()
    assert (solver.getOptions().threads, solved(solver)) == (1, [1, 0])
