from equivclasses.models.annotations import Annotation
from equivclasses.models.catalogue import DataSet, EquivalenceClass, Slice

__all__ = ["Annotation", "DataSet", "EquivalenceClass", "Slice"]
