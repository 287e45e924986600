import numpy as np

import hitsub

planes = [np.random.default_rng(k).normal(size=(5, 2)) for k in range(5)]  # five planes in R^5
result = hitsub.solve(planes, eps=1e-6)
print(result.value, result.status, hitsub.verify(planes, result), sep="\n")
