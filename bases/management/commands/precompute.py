from bases.management.fans import FansCommand
from equivclasses.building import ORBITS


class Command(FansCommand):
    help = "Add slices to the catalogue: orbits, then fans. Without -p and -n: the default ones."
    earlier_stages = (ORBITS,)
