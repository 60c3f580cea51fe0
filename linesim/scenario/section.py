"""The base class of a scenario's parts, and pydantic's errors put into the user's words."""

from collections.abc import Mapping, Sequence
from keyword import iskeyword
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, FailFast, ValidationError, model_validator

from linesim.common.errors import ScenarioError, shown, suggest
from linesim.scenario.document import DEEPEST, MOST_VALUES, Document, NullWord
from linesim.scenario.fields import InvalidValue

Item = TypeVar("Item")
if TYPE_CHECKING:
    Many = Sequence[Item]
else:
    Many = Annotated[tuple[Item, ...], FailFast()]


def _key_of(name: str) -> str:
    """A key such as `in` is the attribute `in_`."""
    return name.removesuffix("_")


class Section(BaseModel):
    """A mapping with known keys, each declared as a typed field. A key without a value counts as absent."""

    model_config = ConfigDict(extra="forbid", frozen=True, alias_generator=_key_of, defer_build=True)

    if not TYPE_CHECKING:

        def __init__(self, /, *first: Any, **keys: Any) -> None:
            names = [name for name, field in type(self).model_fields.items() if field.kw_only is False]
            if len(first) > len(names) or keys.keys() & names[: len(first)]:
                raise TypeError(
                    f"{type(self).__name__} takes {len(names)} of its keys by position, each once"
                )
            keys = dict(zip(names, first, strict=False)) | keys
            document = document_of(
                {_key_of(name): value for name, value in keys.items()}, type(self).__name__
            )
            try:
                super().__init__(**document.data)
            except ValidationError as failure:
                raise _refusal(failure, document) from None

        def __setattr__(self, name: str, value: Any) -> None:
            raise AttributeError(f"a {type(self).__name__} never changes. Use .replace({name}=...).")

        # Without this mark, pydantic would call the slower __init__ for every section of a file.
        __init__.__pydantic_base_init__ = True

    def replace(self, **changes: Any) -> Self:
        """A copy with some keys changed, and checked."""
        return type(self)(**{name: getattr(self, name) for name in self.model_fields_set} | changes)

    def __repr_args__(self) -> Any:
        return [(name, value) for name, value in self if name in self.model_fields_set]

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, value: Any) -> Any:
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        if not isinstance(value, Mapping):
            raise InvalidValue(f"{shown(value)} is not a mapping", f"Write it like {{{keys[0]}: ...}}.")
        for key in value:
            if key not in keys:
                raise InvalidValue(f"unknown key {shown(key)}", _key_mend(str(key), keys), (str(key),))
        return {
            key: item
            for key, item in value.items()
            if item is not None and (key in ("name", "option") or not isinstance(item, NullWord))
        }


def _key_mend(key: str, keys: list[str]) -> str:
    if key.isdigit():
        return "If that is the end of a number, write it with a decimal point."
    return "Put a space after the colon." if ":" in key else suggest(key, keys)


SectionType = TypeVar("SectionType", bound=Section)


def parse(section: type[SectionType], document: Document) -> SectionType:
    """Check a document against a schema. The first fault becomes a ScenarioError with its place."""
    try:
        return section.model_validate(document.data)
    except ValidationError as failure:
        raise _refusal(failure, document) from None


def _refusal(failure: ValidationError, document: Document) -> ScenarioError:
    fault = failure.errors(include_url=False)[0]
    path, invalid = tuple(fault["loc"]), fault.get("ctx", {}).get("error")
    if isinstance(invalid, ScenarioError):  # a plug-in failed to load, which is no fault of this key
        return invalid
    if isinstance(invalid, InvalidValue):
        return document.error((*path, *invalid.below), invalid.problem, invalid.mend)
    if fault["type"] == "missing":
        return document.error(path, "this key is missing", f"Add {_example(str(path[-1]), document)}.")
    if fault["type"] in ("list_type", "tuple_type"):
        mend = "Give each item a line that starts with a dash."
        return document.error(path, f"{shown(fault['input'])} is not a list", mend)
    return document.error(path, f"{shown(fault['input'])} does not fit", f"{fault['msg']}.")


def _example(key: str, document: Document) -> str:
    """How to write a key: as in a file, or as a keyword if the caller used a class such as `Station`."""
    typed = any(section.__name__ == document.source for section in Section.__subclasses__())
    return f"`{key}{'_' * iskeyword(key)}=...`" if typed else f"`{key}: ...`"


def given_keys(section: Section) -> dict[str, Any]:
    """The keys that were written, in the order of the class's fields."""
    return {_key_of(name): value for name, value in section if name in section.model_fields_set}


def plain_data(value: Any) -> Any:
    """The keys that were given, in their usual order, in dicts and lists."""
    if isinstance(value, Section):
        return {key: plain_data(item) for key, item in given_keys(value).items() if item != ()}
    if isinstance(value, Mapping):
        return {key: plain_data(item) for key, item in value.items()}
    return [plain_data(item) for item in value] if isinstance(value, tuple) else value


def document_of(mapping: Mapping[str, Any], source: str = "") -> Document:
    """A copy of a caller's values as a document, under the limits on size that a file has."""
    values = 0

    def copied(value: Any, depth: int) -> Any:
        nonlocal values
        value = given_keys(value) if isinstance(value, Section) else value
        value = value.tolist() if hasattr(value, "tolist") else value
        if not isinstance(value, Mapping | list | tuple):
            return value
        values += len(value)
        if depth >= DEEPEST or values > MOST_VALUES:
            problem = f"the mapping is over {DEEPEST} deep, or holds over {MOST_VALUES:,} values"
            raise ScenarioError(problem, "Check that it does not contain itself, or split the plan.")
        if isinstance(value, Mapping):
            return {key: copied(item, depth + 1) for key, item in value.items()}
        return [copied(item, depth + 1) for item in value]

    return Document(copied(mapping, 0), source)
