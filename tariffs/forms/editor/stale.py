"""A component's page that was left open undoes nothing that others saved since."""

from dataclasses import dataclass, replace

from core.posts.stale import digest
from tariffs.engine import codec
from tariffs.engine.terms import Component


@dataclass(frozen=True)
class Merged:
    component: Component
    conflicts: dict[str, str]
    """The labels of what both changed, by attribute. A list of rows counts as one."""


def digests(component: Component) -> dict[str, str]:
    written = codec.COMPONENT.write(component)
    return {field.attribute: digest(written.get(field.key)) for field in codec.COMPONENT.fields}


def merged(typed: Component, stored: Component, seen: dict[str, str]) -> Merged:
    """What was typed, with the stored value of now wherever its user changed nothing."""
    mine, theirs, taken, conflicts = digests(typed), digests(stored), {}, {}
    for field in codec.COMPONENT.fields:
        name = field.attribute
        if theirs[name] in (seen.get(name, theirs[name]), mine[name]):
            continue
        if mine[name] == seen[name]:
            taken[name] = getattr(stored, name)
        else:
            conflicts[name] = field.label
    if taken:
        typed = codec.COMPONENT.read(codec.COMPONENT.write(replace(typed, **taken)))
    return Merged(typed, conflicts)
