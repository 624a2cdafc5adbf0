"""From noisy outcomes to probable rules, and to the experiments that would test them."""
