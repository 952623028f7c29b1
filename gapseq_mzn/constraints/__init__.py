"""Side constraints. Each says whether a pattern satisfies it, and names its MiniZinc fragment."""
