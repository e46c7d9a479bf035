"""Steps that follow from steps: definitions, laws, and instances of what is cited or already shown."""

from .inference import Inference
from .premise import quantified

__all__ = ["Inference", "quantified"]
