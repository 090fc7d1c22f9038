from core import registry
from tariffs.examples import load_examples
from tariffs.reference.seed import seed_rates

registry.after_migrate(seed_rates)
registry.examples.at(20)(load_examples)
