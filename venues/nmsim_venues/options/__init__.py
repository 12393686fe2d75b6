"""BZX Options, which is the BATS exchange under another rulebook."""
