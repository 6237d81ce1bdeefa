"""The first half of reading: what each table, column and row is taken for, and what is left out."""
