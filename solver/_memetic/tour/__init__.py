"""One long route, ordered by a population of its own under edge assembly crossover (Nagata and Kobayashi, 2013)."""
