package dev.hornbeam.sql.catalog;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.TemporaryNames;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Schemas. What is in one other than the default is stored under the name {@code schema.name}. */
public final class Schemas {
    public static final String DATABASE = "hornbeam";
    public static final String DEFAULT_SCHEMA = "public";

    private static final String KIND = "schema";
    private static final Pattern PLAIN = Pattern.compile("[a-z_][a-z_0-9$]*");

    /** The words that must be quoted as names, here or in PostgreSQL. */
    public static final Set<String> RESERVED = Set.of("""
all and any array as asc between both case cast check collate column constraint create cross default desc distinct do else end except
exists false fetch for foreign from full grant group having in inner intersect into is join left like limit natural not null offset on
only or order outer primary recursive references returning right select table then to true union unique user using values when where
window with""".split("\\s+"));

    private Schemas() {}

    public static NavigableSet<String> schemas(Structure structure) {
        NavigableSet<String> schemas = new TreeSet<>(structure.objects(KIND).keySet());
        schemas.add(DEFAULT_SCHEMA);
        return schemas;
    }

    /** The default schema is stored too from then on, as a sign that the database uses schemas. */
    public static void create(String schema, Transaction transaction) {
        transaction.setObject(KIND, DEFAULT_SCHEMA, Optional.of(""));
        transaction.setObject(KIND, schema, Optional.of(""));
    }

    public static void drop(String schema, Transaction transaction) {
        transaction.setObject(KIND, schema, Optional.empty());
        QuotedNames.forget(schema + ".", transaction);
    }

    /** The stored name that a qualified one spells. */
    public static String exact(List<String> parts) {
        String schema = parts.size() > 1 ? parts.get(parts.size() - 2) : DEFAULT_SCHEMA;
        return Texts.lower(
                ((schema.equalsIgnoreCase(DEFAULT_SCHEMA) ? "" : schema + ".") + parts.get(parts.size() - 1)));
    }

    /** The same, for a write. A database that has never had a schema ignores the ones in a script from elsewhere. */
    public static String stored(List<String> parts, Structure structure) {
        if (parts.size() == 1 || structure.objects(KIND).isEmpty()) {
            return exact(parts.subList(parts.size() - 1, parts.size()));
        }
        String schema = Texts.lower(parts.get(parts.size() - 2));
        if (!schemas(structure).contains(schema)) {
            throw noSuchSchema(schema, structure);
        }
        return exact(parts);
    }

    /** Of a name inside a text, as nextval takes it. */
    public static List<String> partsOf(String text) {
        if (Tokens.isBlank(new Source("a name", text))) {
            throw Failures.unreadable(text, "name");
        }
        return Tokens.stored("a name", text).qualifiedName();
    }

    public static String quoteIfNeeded(String name) {
        return PLAIN.matcher(name).matches() && !RESERVED.contains(name) ? name : SqlToken.quote(name);
    }

    /** A stored name as SQL writes it, whatever the search path. */
    public static String qualified(String stored, Structure structure) {
        return quoteIfNeeded(QuotedNames.schemaOf(stored, structure)) + "."
                + quoteIfNeeded(QuotedNames.of(stored, structure));
    }

    public static InputException noSuchSchema(String schema, Structure structure) {
        return new InputException(
                        Code.NOT_FOUND,
                        "there is no schema called " + schema,
                        Spelling.suggest(schema, schemas(structure), "create it first"))
                .inState("3F000");
    }

    public static String schemaOf(String stored, Structure structure) {
        if (TemporaryNames.isOne(stored)) {
            return stored.substring(0, stored.indexOf('.'));
        }
        return structure.objects(KIND).keySet().stream()
                .filter(schema -> stored.startsWith(schema + "."))
                .findFirst()
                .orElse(DEFAULT_SCHEMA);
    }

    /** The name without its schema. */
    public static String inSchema(String stored, Structure structure) {
        String schema = schemaOf(stored, structure);
        return schema.equals(DEFAULT_SCHEMA) ? stored : stored.substring(schema.length() + 1);
    }
}
