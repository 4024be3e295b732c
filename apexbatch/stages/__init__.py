"""One module for each kind of stage. Each splits its work into tasks and judges the results."""
