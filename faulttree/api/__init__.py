"""The public functions, by topic. Programs import them from `faulttree` itself."""
