"""Proofs for small workshops: one model, which CP-SAT solves on whole times and SCIP on any others."""
