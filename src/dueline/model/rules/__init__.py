"""The rules that a valid plan keeps. Each has a module with its check and its wording."""
