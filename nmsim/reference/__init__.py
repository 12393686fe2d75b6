"""The rule reference: a catalogue of the rules, a runnable example of each, and their pages."""

from pathlib import Path

EXAMPLES = Path(__file__).parent / "examples"
