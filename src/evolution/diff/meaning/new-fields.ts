import type { Term } from "../logic/term.js";
import type { Terms } from "../logic/terms.js";
import type { Outline, Place } from "../outline/place.js";
import { otherSide, type Side } from "../version.js";

/** The default mode's one assumption: a producer writes no field that only the other version names. */
export function withoutNewFields(outline: Outline, writer: Side, terms: Terms): Term {
  const newKeys = (place: Place): string[] =>
    [...place.names[otherSide(writer)]].filter((key) => {
      // A map whose values have a schema invites any key.
      const schemas = place.members.fields.get(key)?.schemas[writer].all ?? [];
      return !place.names[writer].has(key) && schemas.every((node) => node.acceptsAll || node.rejectsAll);
    });
  const leading = outline.leadingTo((place) => newKeys(place).length > 0);

  function termOf(place: Place): Term {
    return leading.has(place)
      ? terms.ref(`new fields ${writer} ${place.id}`, () => build(place))
      : terms.true;
  }

  function build(place: Place): Term {
    const { fields, patterns, otherKeys, tuple, otherItems } = place.members;
    const { key: tagKey = "", shared = [] } = place.variants ?? {};
    const unnamed = terms.not(terms.among([...fields.keys()]));
    const unmatched = terms.not(terms.any([...patterns.keys()].map((source) => terms.matches(source))));
    return terms.all([
      ...newKeys(place).map((key) => terms.not(terms.field(key))),
      ...[...fields].map(([key, field]) => terms.ifField(key, termOf(field))),
      ...[...patterns].map(([source, each]) =>
        terms.everyEntry(terms.and(unnamed, terms.matches(source)), termOf(each)),
      ),
      terms.everyEntry(terms.and(unnamed, unmatched), termOf(otherKeys)),
      ...tuple.map((item, index) => terms.not(terms.item(index, terms.not(termOf(item))))),
      terms.everyItem(tuple.length, termOf(otherItems)),
      ...[...shared].map(([tag, variant]) =>
        terms.implies(terms.field(tagKey, terms.among([tag])), termOf(variant)),
      ),
    ]);
  }

  return termOf(outline.root);
}
