"""A real site, known by its log of received power.

Each module answers one question.

- `likelihood`: which fading laws make these gains likeliest? It sees numbers, and no files.
- `fit_log`: which scenario do these files describe? It reads them, and asks `likelihood`.
- `doubts`: what makes a fit doubtful?
- `user_matching`: which of the log's users is which of a scenario's?
- `alignment` and `recording`: which readings belong to the same slot, and how fast do they age?
- `trial`: what does a scheduler achieve on those slots, and within which interval?
- `model_accuracy`: how far is the model's prediction from a replay? That judges the model.
- `assessment`: is a requirement met? That judges a scheduler. Its `outcomes` come from the model,
  and from the `log_runner`.
- `sensitivity`: how much of the energy is too weak for a real rectifier?
"""
