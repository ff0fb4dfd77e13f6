package dev.hornbeam.sql.system;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.catalog.QuotedNames;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.catalog.SearchPath;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.ObjectRef;
import dev.hornbeam.sql.type.PgType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The rows of pg_catalog for one structure, and the names and definitions that its functions look up. */
public final class PgCatalog {
    /** The one role, which is whoever is asking. */
    static final long ROLE = 10;

    static final long SYSTEM_SCHEMA = 11;
    private static final long PUBLIC_SCHEMA = 2200;
    private static final long INFORMATION_SCHEMA = 4999;

    /** A table, a view, a sequence or an index. */
    record Member(long oid, String schema, String name) {}

    final StoredRules rules;
    final Oids oids = new Oids();
    /** The text of each constraint, view and index, for a search path. */
    final Map<Long, Function<SearchPath, String>> definitions = new HashMap<>();

    final Map<Long, List<String>> indexItems = new HashMap<>();

    private final Map<String, List<Map<String, Object>>> rows = new HashMap<>();
    private final Map<Long, Member> members = new HashMap<>();
    private final Map<String, Member> byStoredName = new HashMap<>();
    private final Map<String, Long> schemas = new TreeMap<>(Map.of(
            SystemTable.SCHEMA,
            SYSTEM_SCHEMA,
            Schemas.DEFAULT_SCHEMA,
            PUBLIC_SCHEMA,
            "information_schema",
            INFORMATION_SCHEMA));
    private final Map<String, Long> functions = new HashMap<>();

    private PgCatalog(StoredRules rules) {
        this.rules = rules;
    }

    public static PgCatalog of(StoredRules rules) {
        return rules.plan(PgCatalog.class, PgCatalog.class, () -> {
            PgCatalog catalog = new PgCatalog(rules);
            SystemRows.addTo(catalog);
            new RelationRows(catalog).addAll();
            Schemas.schemas(rules.structure()).forEach(catalog::schema);
            catalog.schemas.forEach((name, oid) -> catalog.add(
                    "pg_namespace",
                    "oid",
                    oid,
                    "nspname",
                    QuotedNames.ofSchema(name, rules.structure()),
                    "nspowner",
                    ROLE));
            return catalog;
        });
    }

    public List<Map<String, Object>> rows(String table, SessionContext session) {
        return SystemRows.ofSession(table, session).orElseGet(() -> rows.getOrDefault(table, List.of()));
    }

    /** {@code values} are the names of columns, each followed by its value. */
    void add(String table, @Nullable Object... values) {
        rows.computeIfAbsent(table, unused -> new ArrayList<>()).add(row(values));
    }

    static Map<String, Object> row(@Nullable Object... values) {
        Map<String, Object> row = new HashMap<>();
        for (int i = 0; i < values.length; i += 2) {
            if (values[i + 1] != null) {
                row.put((String) requireNonNull(values[i]), values[i + 1]);
            }
        }
        return row;
    }

    long schema(String name) {
        return schemas.computeIfAbsent(name, unused -> oids.of("schema", name));
    }

    ObjectRef function(String name) {
        return new ObjectRef(
                functions.computeIfAbsent(name, unused -> {
                    long oid = oids.ofSystem(name);
                    add(
                            "pg_proc",
                            "oid",
                            oid,
                            "proname",
                            name,
                            "pronamespace",
                            SYSTEM_SCHEMA,
                            "proowner",
                            ROLE,
                            "prokind",
                            "f");
                    return oid;
                }),
                name);
    }

    Member register(long oid, String schema, String name) {
        Member member = new Member(oid, schema, name);
        members.put(oid, member);
        byStoredName.putIfAbsent(Schemas.exact(List.of(schema, name)), member);
        return member;
    }

    Optional<Member> member(long oid) {
        return Optional.ofNullable(members.get(oid));
    }

    private Optional<Member> member(List<String> parts, SearchPath path) {
        return Optional.ofNullable(byStoredName.get(path.find(parts, byStoredName::containsKey)))
                .or(() -> Optional.ofNullable(
                        parts.size() > 1 ? null : byStoredName.get(SystemTable.SCHEMA + "." + parts.get(0))));
    }

    /** Whether its name alone finds it. */
    boolean isVisible(Member member, SearchPath path) {
        return member(List.of(member.name()), path).equals(Optional.of(member));
    }

    String shown(Member member, SearchPath path) {
        return (isVisible(member, path)
                        ? ""
                        : Schemas.quoteIfNeeded(QuotedNames.ofSchema(member.schema(), rules.structure())) + ".")
                + Schemas.quoteIfNeeded(member.name());
    }

    /** The cast of a name or an id to regclass or one of its like. */
    public ObjectRef refer(Object nameOrOid, DataType.Kind kind, SearchPath path) {
        if (nameOrOid instanceof String name && !name.matches("[0-9]{1,10}")) {
            return find(name, kind, path)
                    .orElseThrow(() -> new InputException(
                            kind == DataType.Kind.REGCLASS ? Code.UNKNOWN_TABLE : Code.NOT_FOUND,
                            "there is nothing called " + Texts.left(name, 60) + " in the catalog",
                            "check its spelling and its schema"));
        }
        long oid = Long.parseLong(nameOrOid.toString());
        Optional<String> name = switch (kind) {
            case REGCLASS -> member(oid).map(member -> shown(member, path));
            case REGTYPE -> PgType.format(oid, -1);
            default ->
                (kind == DataType.Kind.REGPROC ? functions : schemas)
                        .entrySet().stream()
                                .filter(entry -> entry.getValue() == oid)
                                .map(Map.Entry::getKey)
                                .findFirst()
                                .map(found -> kind == DataType.Kind.REGPROC
                                        ? found
                                        : Schemas.quoteIfNeeded(QuotedNames.ofSchema(found, rules.structure())));
        };
        return new ObjectRef(oid, name.orElse(oid == 0 ? "-" : Long.toString(oid)));
    }

    Optional<ObjectRef> find(String name, DataType.Kind kind, SearchPath path) {
        String plain = Texts.lower(
                name.strip().replaceFirst("(?i)^\"?pg_catalog\"?\\.", "").replace("\"", ""));
        Optional<Long> oid = switch (kind) {
            case REGCLASS -> member(Schemas.partsOf(name), path).map(Member::oid);
            case REGTYPE -> PgType.oidNamed(plain).map(Integer::longValue);
            default -> Optional.ofNullable((kind == DataType.Kind.REGPROC ? functions : schemas).get(plain));
        };
        return oid.map(found -> refer(found, kind, path));
    }
}
