"""Finding a ground-motion model by the name that a study gives it."""

from seisrate.errors import InputError, suggest
from seisrate.hazard.openquake_models import OPENQUAKE_CLASSES, OpenQuakeModel, has_openquake, openquake_class_names
from seisrate.hazard.pygmm_models import PYGMM_CLASSES, PygmmModel
from seisrate.hazard.scenarios import GroundMotionModel
from seisrate.study.hazard import GroundMotion


def load_model(name: str, entry: GroundMotion) -> GroundMotionModel:
    """Return the model with this short or full name, set up for the entry's period and site.

    A model that both libraries have is taken from pygmm, so installing OpenQuake changes no result.
    """
    if name in PYGMM_CLASSES or name in PYGMM_CLASSES.values():
        return PygmmModel(name, entry)

    if not has_openquake():
        if name in OPENQUAKE_CLASSES or name in OPENQUAKE_CLASSES.values():
            raise InputError(f"models: {name} needs OpenQuake's hazardlib, which is not installed. See docs/hazard.md.")
        suggestion = suggest(name, PYGMM_CLASSES)
        raise InputError(f"models: pygmm has no '{name}', and OpenQuake is not installed. {suggestion}")

    class_names = openquake_class_names()
    if OPENQUAKE_CLASSES.get(name, name) not in class_names:
        suggestion = suggest(name, [*PYGMM_CLASSES, *OPENQUAKE_CLASSES, *class_names])
        raise InputError(f"models: there is no model '{name}'. {suggestion}")
    return OpenQuakeModel(name, entry)
