from bases.building import FANS
from equivclasses.building import ORBITS
from equivclasses.management.build import BuildCommand


class Command(BuildCommand):
    help = "Add slices to the catalogue: orbits, then fans. Without -p and -n: the default ones."
    stages = (ORBITS, FANS)
