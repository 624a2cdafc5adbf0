from equivclasses.building import ORBITS
from equivclasses.management.build import BuildCommand


class Command(BuildCommand):
    help = "Fill the table of classes and data sets. Without -p and -n: the default catalogue."
    stages = (ORBITS,)
