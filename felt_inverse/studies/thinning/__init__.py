"""How the answer suffers as sites are taken away and records are spoiled."""

from felt_inverse.studies.thinning.result import ThinningStudy
from felt_inverse.studies.thinning.study import thin

__all__ = ["ThinningStudy", "thin"]
