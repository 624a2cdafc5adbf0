from bases.building import FANS
from equivclasses.management.build import BuildCommand


class Command(BuildCommand):
    help = "Fill the table of model bases, for slices that precompute_orbits has built."
    stages = (FANS,)
