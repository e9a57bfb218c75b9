"""A user's own OpenFAST deck: checking it, and running it without changing it."""
