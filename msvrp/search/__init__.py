"""What all algorithms share: a run, its budget and stop rules, and the first solution."""
