"""Materials, parts, textures and the waves in them."""

from mudrock.elastic.lossy import without_loss
from mudrock.elastic.material import VOID, Material
from mudrock.elastic.nearest import nearest_ti
from mudrock.elastic.part import Part
from mudrock.elastic.texture import Texture
from mudrock.elastic.viscous import fluid

__all__ = ["VOID", "Material", "Part", "Texture", "fluid", "nearest_ti", "without_loss"]
