"""Work lists that are counted ahead, for an installation too large to count while one waits."""
