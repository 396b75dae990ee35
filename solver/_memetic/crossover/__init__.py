"""Ways to make one solution of two: SREX and partition crossover."""
