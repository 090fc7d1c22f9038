"""Shows the speed targets on throwaway PostgreSQL databases. Start it with scripts/benchmark."""
