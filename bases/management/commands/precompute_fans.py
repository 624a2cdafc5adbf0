from bases.management.fans import FansCommand


class Command(FansCommand):
    help = "Fill the table of model bases, for slices that precompute_orbits has built."
