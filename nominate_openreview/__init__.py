from nominate_openreview.solver.methods import solve
