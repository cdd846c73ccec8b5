"""Where pickles of releases 0.1 and 0.2 look for `Notch`."""

from .._model.control import Notch as Notch
