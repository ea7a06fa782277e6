"""What a model's rows say: conflicts, switched bounds, and whether it is a graph problem."""
