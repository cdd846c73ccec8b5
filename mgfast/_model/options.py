"""The keywords that every life calculation shares."""

from typing import NamedTuple

from .._material import scatter
from .._material.material import LIFE_MODELS, Material
from .._material.schema import STRAIN_LIFE_MODELS
from .._support.errors import InputError, choice, flag, fraction, number


class Options(NamedTuple):
    """As a caller gives them; `analyze` says what they mean."""

    model: str | None = None
    published: bool = False
    relaxed: bool = False
    probability: float | None = None
    confidence: float | None = None

    @property
    def needs_scatter(self) -> bool:
        return self.probability is not None or self.confidence is not None


def with_options(loading: str, options: Options) -> str:
    """A loading in words, with the options that change how it is followed."""
    words = [loading]
    if options.relaxed:
        words.append("mean stress relaxed")
    if options.published:
        words.append("as in the thesis")
    return ", ".join(words)


def usable_models(material: Material, options: Options) -> list[str]:
    """The material's life models that can give the life that is asked for."""
    if not options.needs_scatter:
        return list(material.life_models)
    can = scatter.has_scatter if options.confidence is None else scatter.has_limits
    return [model for model in material.life_models if can(material._entries, f"life.{model}")]


def default_model(material: Material, options: Options) -> str:
    """The material's first model. For a probability, a log-normal scatter keeps it so.

    Failing that, the last Weibull curve serves. No other model steps in unasked, since its life at
    5 % failed can be longer than the median of the first.
    """
    first = next(iter(material.life_models), "coffin-manson")
    usable = usable_models(material, options)
    weibull = [model for model in usable if f"life.{model}.beta" in material]
    is_log_normal = first in usable and first not in weibull
    return weibull[-1] if options.needs_scatter and weibull and not is_log_normal else first


def checked_shares(
    probability: float | None, confidence: float | None
) -> tuple[float | None, float | None]:
    if probability is not None:
        probability = fraction("probability", probability)
    if confidence is not None:
        hint = "It is the one-sided confidence of a lower limit, such as 0.95."
        confidence = number("confidence", fraction("confidence", confidence), 0.5, hint=hint)
    return probability, confidence


def checked(options: Options, material: Material) -> Options:
    """The options as plain values, with the model chosen."""
    model, published, relaxed, probability, confidence = options
    probability, confidence = checked_shares(probability, confidence)
    usable = usable_models(material, options)
    model = (
        default_model(material, options) if model is None else choice("model", model, LIFE_MODELS)
    )
    if options.needs_scatter and model in material.life_models and model not in usable:
        raise without_scatter(material, model, usable, confidence is not None)
    return Options(
        model, flag("published", published), flag("relaxed", relaxed), probability, confidence
    )


def life_table(material: Material, model: str) -> str:
    """The table that a life model reads."""
    borrowed = model in STRAIN_LIFE_MODELS and f"life.{model}" not in material
    return "life.coffin-manson" if borrowed else f"life.{model}"


def without_scatter(material: Material, model: str, usable: list[str], limits: bool) -> InputError:
    table = life_table(material, model)
    other = f" Or choose the model {' or '.join(usable)}." if usable else ""
    if limits:
        return InputError(
            f"A confidence limit needs the tests behind a life curve, and [{table}] of "
            f"{material.name} does not describe them. Fit the curve with `mgfast fit`, or leave "
            f"confidence out.{other}"
        )
    return InputError(
        f"[{table}] of {material.name} states no scatter and no Weibull beta, so it cannot tell "
        "what share of parts has failed. Fit the curve with `mgfast fit`, or state the standard "
        f"deviation of ln N: material.replace({{'{table}.scatter': ...}}), or the line "
        f"scatter = ... in the file.{other}"
    )
