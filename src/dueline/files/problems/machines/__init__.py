"""The table of machines, and which machines a name in another table stands for."""
