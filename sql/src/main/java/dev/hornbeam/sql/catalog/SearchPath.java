package dev.hornbeam.sql.catalog;

import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Structure;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Which schema a name is in, when it does not say.
 *
 * @param temporary the schema of the session's temporary tables, which comes first; empty if it has none
 * @param strict whether a write to a schema that does not exist is always an error
 */
public record SearchPath(List<String> schemas, String temporary, boolean strict) {
    public static final SearchPath DEFAULT = new SearchPath(List.of(Schemas.DEFAULT_SCHEMA), "", false);

    /** What any session calls the schema of its own temporary tables. */
    private static final String OWN_TEMPORARY = "pg_temp";

    /** The schemas that exist, in order. */
    public List<String> existing(Structure structure) {
        return schemas.stream().filter(Schemas.schemas(structure)::contains).toList();
    }

    /** The stored name of what a query reads. If there is no such thing, it is the name to show in the error. */
    public String find(List<String> parts, Predicate<String> exists) {
        String last = parts.get(parts.size() - 1);
        if (parts.size() > 1) {
            return Schemas.exact(isTemporary(parts) ? List.of(temporary, last) : parts);
        } else if (temporary.isEmpty() && schemas.equals(DEFAULT.schemas)) {
            return Schemas.exact(parts);
        }
        List<String> candidates = Stream.concat(Stream.of(temporary), schemas.stream())
                .filter(schema -> !schema.isEmpty())
                .map(schema -> Schemas.exact(List.of(schema, last)))
                .toList();
        return candidates.stream()
                .filter(exists)
                .findFirst()
                .orElseGet(() -> last.contains(".") || !exists.test(Schemas.exact(parts))
                        ? Schemas.exact(parts)
                        : candidates.isEmpty() ? "." + last : candidates.get(candidates.size() - 1));
    }

    /** The stored name of a table, a view or a sequence that is to be changed. */
    public String toChange(List<String> parts, Structure structure) {
        return toChange(parts, structure, "");
    }

    /** The same while the table {@code beingMade} is not in the structure yet. */
    public String toChange(List<String> parts, Structure structure, String beingMade) {
        String found =
                parts.size() > 1 && !strict && !parts.get(parts.size() - 2).startsWith(OWN_TEMPORARY)
                        ? Schemas.stored(parts, structure)
                        : find(
                                parts,
                                name -> name.equals(beingMade)
                                        || structure.tables().containsKey(name)
                                        || View.namesIn(structure).contains(name)
                                        || Sequence.find(name, structure).isPresent());
        // Where the path leads to no table, the table's own name can only mean itself.
        return parts.size() == 1
                        && !structure.tables().containsKey(found)
                        && beingMade.endsWith("." + TableDefinition.folded(parts.get(0)))
                ? beingMade
                : found;
    }

    /** For a name inside a text, as nextval takes it. */
    public String toChange(String text, Structure structure) {
        return toChange(Schemas.partsOf(text), structure);
    }

    /** The stored name of one that is to be created. */
    public String toCreate(List<String> parts, Structure structure) {
        if (parts.size() > 1 && !strict) {
            return Schemas.stored(parts, structure);
        }
        List<String> named = parts.size() > 1 ? parts.subList(parts.size() - 2, parts.size() - 1) : schemas;
        String schema = named.stream()
                .filter(Schemas.schemas(structure)::contains)
                .findFirst()
                .orElseThrow(
                        () -> Schemas.noSuchSchema(named.isEmpty() ? "\"\"" : named.get(named.size() - 1), structure));
        return Schemas.exact(List.of(schema, parts.get(parts.size() - 1)));
    }

    private boolean isTemporary(List<String> parts) {
        return !temporary.isEmpty() && parts.get(parts.size() - 2).equalsIgnoreCase(OWN_TEMPORARY);
    }
}
