"""The traders of a model. docs/models.md says what each wants and knows."""
