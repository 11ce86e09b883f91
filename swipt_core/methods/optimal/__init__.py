"""The best schedulers, under which the user with the highest score decodes.

They solve the three problems of Chynonova, Morsi, Ng and Schober (arXiv 1502.02179), which are not
in the paper that the other methods follow. With R = log₂(1 + γ̄h_n), user n's score is

    w_n·R + b_n − ν·φ(Ph_n).

The price ν buys the total energy that is required. The weights w_n give equal throughput, or else
the offsets b_n give equal access. All are multipliers of a convex dual problem, and any choice of
them bounds the rate from above. So the gap to that bound tells how good a result is.

Each module builds on those before it:

- `scoring`: the rule, and the `Solution` that a caller gets.
- `cells`: each user's law, cut into thin cells, and meshes that merge those.
- `wins`: how often each user has the highest score on a mesh, and what it then gets.
- `refinement`: whether a mesh suits a rule, and where it must be finer.
- `guess`: weights and offsets to start from.
- `conditions`: the equations that make a rule fair, and Newton's step for them.
- `fair`: the fair rule at one price.
- `prices`: the search among prices.
- `tracing`: a whole boundary from a few of its points.
- `solver`: the two entry points, `best_rule` and `fair_curve`.

Throughout, a user's *forgone* energy is what it would have harvested in the slots in which it
decodes. The *loss* is the sum of that over the users, and the *value* is the rate that is
maximised. Energies are in watts, and rates and scores in bit per channel use. An axis called
*quantity* holds the rate and then the harvest.

Most constants here steer the search. Unless a comment derives one, it is a judgement, which trades
work against the risk that an attempt fails and a finer one must take over.
"""
