"""The Analysis page, and the rules that choose benchmarks."""
