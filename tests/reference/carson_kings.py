"""OpenQuake 3.26's accelerations across Carson-Kings, in g, for dips of 40, 50 and 60 degrees at six sites."""

MODELS_2014 = [
    [0.392, 1.051, 1.654, 1.619, 1.105, 0.416],
    [0.329, 0.883, 1.326, 1.170, 0.623, 0.281],
    [0.285, 0.765, 1.097, 0.755, 0.426, 0.214],
]
MODELS_2008 = [
    [0.414, 1.081, 2.057, 1.687, 1.067, 0.430],
    [0.351, 0.916, 1.622, 1.311, 0.637, 0.304],
    [0.306, 0.799, 1.322, 0.827, 0.457, 0.238],
]


def worst_error(ground_motion, reference):
    rows = ground_motion.query("model == 'mean' and branch != 'mean'")
    return abs(rows.pivot(index="branch", columns="site", values="sa_g").to_numpy() / reference - 1).max()
