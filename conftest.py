import os

# The workers fill the cores already. This must be said before NumPy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
