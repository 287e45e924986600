import numpy as np

import hitsub

a, b, c = np.eye(3)
planes = [np.column_stack(pair) for pair in [(a, b), (a, c), (b, c)]]  # the columns span each plane

result = hitsub.solve(planes, eps=1e-6)
print(f"{result.status}: {result.value:.3f}, with the shares {result.x.round(3)}")
print("whole planes that fit:", len(hitsub.pack(planes).chosen))

exact = hitsub.solve(planes, exact=True)
print("proved:", hitsub.verify(planes, exact))
