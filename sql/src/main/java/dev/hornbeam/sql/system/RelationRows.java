package dev.hornbeam.sql.system;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.sql.catalog.Comments;
import dev.hornbeam.sql.catalog.DeclaredIndex;
import dev.hornbeam.sql.catalog.Listed;
import dev.hornbeam.sql.catalog.QuotedNames;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.catalog.StoredExpression;
import dev.hornbeam.sql.catalog.View;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.PgType;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.TemporaryNames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Describes tables, views, derived relations, sequences, indexes and constraints in the tables of pg_catalog. */
final class RelationRows {
    private final PgCatalog catalog;
    private final Structure structure;
    private final Map<String, List<DeclaredIndex>> indexes;

    RelationRows(PgCatalog catalog) {
        this.catalog = catalog;
        this.structure = catalog.rules.structure();
        this.indexes = DeclaredIndex.all(structure).stream().collect(Collectors.groupingBy(DeclaredIndex::table));
    }

    void addAll() {
        for (SystemTable table : SystemTable.all()) {
            long oid = catalog.oids.ofSystem(table.name());
            addClass(
                    catalog.register(oid, SystemTable.SCHEMA, table.name()),
                    table.query().isEmpty() ? "r" : "v",
                    table.columns().size(),
                    null);
            for (int i = 0; i < table.columns().size(); i++) {
                addAttribute(oid, i + 1, table.columns().get(i), table.types().get(i), null);
            }
        }
        Listed.all(catalog.rules).forEach(this::addRelation);
        for (Sequence sequence : Sequence.all(structure)) {
            addClass(member(sequence.name()), "S", 0, null);

            catalog.add(
                    "pg_sequence",
                    "seqrelid",
                    member(sequence.name()).oid(),
                    "seqtypid",
                    PgType.INT8.oid,
                    "seqstart",
                    sequence.start(),
                    "seqincrement",
                    sequence.step(),
                    "seqmax",
                    sequence.greatest(),
                    "seqmin",
                    sequence.least(),
                    "seqcache",
                    1);
            addComment(sequence.name(), Comments.WHOLE, 0);
        }
    }

    private PgCatalog.Member member(String stored) {
        return catalog.register(
                catalog.oids.of("relation", stored),
                Schemas.schemaOf(stored, structure),
                QuotedNames.of(stored, structure));
    }

    private void addClass(PgCatalog.Member member, String kind, int columns, @Nullable TableDefinition table) {
        List<Constraint> constraints = table == null ? List.of() : table.constraints();
        // psql looks for foreign keys only where this says that there are triggers, which is how PostgreSQL enforces
        // them.
        boolean hasForeignKeys = table != null
                && structure.tables().values().stream()
                        .anyMatch(other -> other.definition().constraints(Constraint.ForeignKey.class).stream()
                                .anyMatch(key -> key.target().equals(table.name())
                                        || other.definition().name().equals(table.name())));
        catalog.add(
                "pg_class",
                "oid",
                member.oid(),
                "relname",
                member.name(),
                "relnamespace",
                catalog.schema(member.schema()),
                "relowner",
                PgCatalog.ROLE,
                "relkind",
                kind,
                "relam",
                kind.equals("r") ? SystemRows.HEAP : kind.equals("i") ? SystemRows.BTREE : 0,
                "reltuples",
                -1.0,
                "relnatts",
                columns,
                "relpersistence",
                member.schema().startsWith(TemporaryNames.ALL_SCHEMAS) ? "t" : "p",
                "relhasindex",
                table != null
                        && (indexes.containsKey(table.name())
                                || constraints.stream().anyMatch(Constraint.Key.class::isInstance)),
                "relchecks",
                constraints.stream().filter(Constraint.Check.class::isInstance).count(),
                "relhastriggers",
                hasForeignKeys,
                "relispopulated",
                true,
                "relreplident",
                kind.equals("r") ? "d" : "n");
    }

    private void addAttribute(long relation, int number, String name, DataType type, @Nullable TableColumn column) {
        Sequence.Use use = column == null
                ? Sequence.Use.FREE
                : Sequence.of(column, structure).map(Sequence::use).orElse(Sequence.Use.FREE);
        String identity = use == Sequence.Use.ALWAYS ? "a" : use == Sequence.Use.BY_DEFAULT ? "d" : "";
        boolean hasDefault = column != null && !column.defaultSql().isEmpty() && identity.isEmpty();
        int length = PgType.lengthOf(type);
        catalog.add(
                "pg_attribute",
                "attrelid",
                relation,
                "attnum",
                number,
                "attname",
                name,
                "atttypid",
                PgType.oidOf(type),
                "atttypmod",
                PgType.modifierOf(type),
                "attlen",
                length,
                "attndims",
                type.is(DataType.Kind.ARRAY) ? 1 : 0,
                "attstattarget",
                -1,
                "attstorage",
                length < 0 ? "x" : "p",
                "attnotnull",
                column != null && column.notNull(),
                "atthasdef",
                hasDefault,
                "attidentity",
                identity,
                "attislocal",
                true);
        if (column != null && hasDefault) {
            catalog.add(
                    "pg_attrdef",
                    "oid",
                    catalog.oids.of("default", relation + " " + name),
                    "adrelid",
                    relation,
                    "adnum",
                    number,
                    "adbin",
                    Sequence.shownDefault(column, structure));
        }
        if (column != null && use != Sequence.Use.FREE) {
            long classes = catalog.oids.ofSystem("pg_class");
            catalog.add(
                    "pg_depend",
                    "classid",
                    classes,
                    "objid",
                    member(Sequence.of(column, structure).orElseThrow().name()).oid(),
                    "refclassid",
                    classes,
                    "refobjid",
                    relation,
                    "refobjsubid",
                    number,
                    "deptype",
                    identity.isEmpty() ? "a" : "i");
        }
    }

    private void addComment(String relation, String column, int number) {
        String text = Comments.on(relation, column, structure);
        if (text != null) {
            catalog.add(
                    "pg_description",
                    "objoid",
                    member(relation).oid(),
                    "classoid",
                    catalog.oids.ofSystem("pg_class"),
                    "objsubid",
                    number,
                    "description",
                    text);
        }
    }

    private void addRelation(Listed relation) {
        PgCatalog.Member member = member(relation.name());
        TableDefinition table = relation.isTable() ? definition(relation.name()) : null;
        addClass(member, table == null ? "v" : "r", relation.columns().size(), table);
        addComment(relation.name(), Comments.WHOLE, 0);
        for (int i = 0; i < relation.columns().size(); i++) {
            TableColumn column = relation.columns().get(i);
            addAttribute(member.oid(), i + 1, column.name(), DataType.of(column.type()), column);
            addComment(relation.name(), column.name(), i + 1);
        }
        if (table == null) {
            catalog.definitions.put(
                    member.oid(),
                    path -> View.find(relation.name(), structure)
                            .map(view -> " " + view.sql() + ";")
                            .orElseGet(() -> rulesOf(relation.name())));
            return;
        }
        List<DeclaredIndex> declared = indexes.getOrDefault(table.name(), List.of());
        declared.stream()
                .filter(index -> !index.unique())
                .forEach(index -> addIndex(
                        table, QuotedNames.of(index.name(), structure), index.items(), index.condition(), null));
        for (Constraint constraint : table.constraints()) {
            if (constraint instanceof Constraint.Key key) {
                addIndex(
                        table,
                        key.name(),
                        key.columns().stream().map(SqlToken::quote).toList(),
                        "",
                        key);
            }
            if (declared.stream()
                    .noneMatch(index -> index.unique()
                            && QuotedNames.of(index.name(), structure).equals(constraint.name()))) {
                addConstraint(table, constraint);
            }
        }
    }

    /** A derived relation's definition is its rules, as they were written. */
    private String rulesOf(String relation) {
        return catalog.rules.checked().clauses().stream()
                .filter(clause -> clause.predicate().userName().equalsIgnoreCase(relation))
                .map(clause -> clause.origin().span().text())
                .distinct()
                .collect(joining("\n"));
    }

    private TableDefinition definition(String table) {
        return requireNonNull(structure.tables().get(table)).definition();
    }

    private long indexOid(TableDefinition table, String name) {
        return catalog.oids.of("index", table.name() + " " + name);
    }

    private void addIndex(
            TableDefinition table, String name, List<String> items, String condition, Constraint.@Nullable Key key) {
        PgCatalog.Member owner = member(table.name());
        PgCatalog.Member index = catalog.register(indexOid(table, name), owner.schema(), name);
        List<Long> numbers = items.stream()
                .map(item -> DeclaredIndex.columnOf(item)
                        .map(column -> table.position(column) + 1L)
                        .orElse(0L))
                .toList();
        List<String> shown = items.stream()
                .map(item -> DeclaredIndex.columnOf(item)
                        .map(column -> Schemas.quoteIfNeeded(table.columnNames().get(table.position(column))))
                        .orElse(item))
                .toList();
        List<Long> options = items.stream()
                .map(item -> DeclaredIndex.columnOf(item).isPresent()
                                && Tokens.stored(name, item).contains("desc")
                        ? 3L
                        : 0L)
                .toList();
        List<Long> zeros = Collections.nCopies(items.size(), 0L);
        addClass(index, "i", items.size(), null);
        for (int i = 0; i < items.size(); i++) {
            TableColumn column = numbers.get(i) == 0
                    ? null
                    : table.columns().get(numbers.get(i).intValue() - 1);
            addAttribute(
                    index.oid(),
                    i + 1,
                    column == null ? "expr" : column.name(),
                    column == null ? DataType.TEXT : DataType.of(column.type()),
                    null);
        }
        catalog.add(
                "pg_index",
                "indexrelid",
                index.oid(),
                "indrelid",
                owner.oid(),
                "indnatts",
                items.size(),
                "indnkeyatts",
                items.size(),
                "indisunique",
                key != null,
                "indisprimary",
                key != null && key.primary(),
                "indimmediate",
                true,
                "indisvalid",
                true,
                "indisready",
                true,
                "indislive",
                true,
                "indkey",
                numbers,
                "indcollation",
                zeros,
                "indclass",
                zeros,
                "indoption",
                options,
                "indexprs",
                items.stream()
                        .filter(item -> DeclaredIndex.columnOf(item).isEmpty())
                        .reduce((first, next) -> first + ", " + next)
                        .orElse(null),
                "indpred",
                condition.isEmpty() ? null : "(" + condition + ")");
        catalog.indexItems.put(index.oid(), shown);
        catalog.definitions.put(
                index.oid(),
                path -> "CREATE " + (key == null ? "" : "UNIQUE ") + "INDEX " + Schemas.quoteIfNeeded(name) + " ON "
                        + Schemas.qualified(table.name(), structure)
                        + " USING btree "
                        + IntStream.range(0, shown.size())
                                .mapToObj(i -> shown.get(i) + (options.get(i) == 0 ? "" : " DESC"))
                                .collect(joining(", ", "(", ")"))
                        + (condition.isEmpty() ? "" : " WHERE " + condition));
    }

    private void addConstraint(TableDefinition table, Constraint constraint) {
        long oid = catalog.oids.of("constraint", table.name() + " " + constraint.name());
        PgCatalog.Member owner = member(table.name());
        List<@Nullable Object> row = new ArrayList<>(List.of(
                "oid",
                oid,
                "conname",
                constraint.name(),
                "connamespace",
                catalog.schema(owner.schema()),
                "conrelid",
                owner.oid(),
                "convalidated",
                true,
                "conislocal",
                true));
        if (constraint instanceof Constraint.Key key) {
            row.addAll(List.of(
                    "contype",
                    key.primary() ? "p" : "u",
                    "conindid",
                    indexOid(table, key.name()),
                    "conkey",
                    numbers(table, key.columns())));
            catalog.definitions.put(oid, path -> (key.primary() ? "PRIMARY KEY " : "UNIQUE ") + list(key.columns()));
        } else if (constraint instanceof Constraint.ForeignKey key) {
            TableDefinition target = definition(key.target());
            PgCatalog.Member referred = member(target.name());
            List<String> columns = key.columnsIn(target);
            long index = target.constraints(Constraint.Key.class).stream()
                    .filter(each -> each.isOn(columns))
                    .mapToLong(each -> indexOid(target, each.name()))
                    .findFirst()
                    .orElse(0);
            boolean restricts = key.onDelete() == Constraint.OnDelete.RESTRICT;
            row.addAll(List.of(
                    "contype",
                    "f",
                    "conindid",
                    index,
                    "conkey",
                    numbers(table, key.columns()),
                    "confrelid",
                    referred.oid(),
                    "confkey",
                    numbers(target, columns),
                    "confupdtype",
                    "a",
                    "confmatchtype",
                    "s",
                    "confdeltype",
                    restricts ? "a" : key.onDelete() == Constraint.OnDelete.CASCADE ? "c" : "n"));
            catalog.definitions.put(
                    oid,
                    path -> "FOREIGN KEY " + list(key.columns()) + " REFERENCES " + catalog.shown(referred, path)
                            + list(columns)
                            + (restricts
                                    ? ""
                                    : " ON DELETE " + key.onDelete().name().replace('_', ' ')));
        } else {
            String sql = StoredExpression.of((Constraint.Check) constraint).sql();
            List<String> named = Tokens.stored(constraint.name(), sql).rest().stream()
                    .filter(SqlToken::isName)
                    .map(SqlToken::name)
                    .filter(table::hasColumn)
                    .distinct()
                    .toList();
            row.addAll(List.of("contype", "c", "conkey", numbers(table, named), "conbin", "(" + sql + ")"));
            catalog.definitions.put(oid, path -> "CHECK (" + sql + ")");
        }
        catalog.add("pg_constraint", row.toArray());
    }

    private static List<Long> numbers(TableDefinition table, List<String> columns) {
        return columns.stream().map(column -> table.position(column) + 1L).toList();
    }

    private static String list(List<String> columns) {
        return columns.stream().map(Schemas::quoteIfNeeded).collect(joining(", ", "(", ")"));
    }
}
