"""The arithmetic of a bill: plain functions over frozen values, without Django."""
