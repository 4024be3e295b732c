"""The paper's pseudocode in plain Python, one function for each algorithm. It never imports the kernels."""
