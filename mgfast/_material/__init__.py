"""Materials: their schema, the frozen object, and the library."""

from .loading import library_names, load_material
from .material import Material

__all__ = ["Material", "library_names", "load_material"]
