package dev.hornbeam.database.jdbc;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.client.ExtraRequest;
import dev.hornbeam.database.StoredProgram;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.sql.catalog.Comments;
import dev.hornbeam.sql.catalog.DeclaredIndex;
import dev.hornbeam.sql.catalog.Listed;
import dev.hornbeam.sql.catalog.QuotedNames;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.catalog.StoredExpression;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Structure;
import java.sql.DatabaseMetaData;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The listings of {@link DatabaseMetaData}. Tables are of type TABLE, and views and derived relations of type VIEW. */
final class Metadata {

    private static final int LISTED_SCALE = 40;

    private final Structure structure;

    private final List<TableDefinition> tables;
    private final NavigableMap<String, List<TableColumn>> columns = new TreeMap<>();

    Metadata(StoredProgram program) {
        tables = program.structure().tables().values().stream()
                .map(Structure.Layout::definition)
                .toList();
        structure = program.structure();
        Listed.all(program).forEach(relation -> columns.put(relation.name(), relation.columns()));
    }

    Listing schemas(@Nullable String pattern) {
        Listing listing = new Listing("TABLE_SCHEM TABLE_CATALOG");
        Schemas.schemas(structure).stream()
                .map(schema -> QuotedNames.ofSchema(schema, structure))
                .filter(schema -> matches(pattern, schema))
                .forEach(listing::add);
        return listing;
    }

    static Listing types() {
        Listing listing = new Listing(
                "TYPE_NAME DATA_TYPE# PRECISION# LITERAL_PREFIX LITERAL_SUFFIX CREATE_PARAMS NULLABLE# CASE_SENSITIVE? SEARCHABLE# UNSIGNED_ATTRIBUTE?"
                        + " FIXED_PREC_SCALE? AUTO_INCREMENT? LOCAL_TYPE_NAME MINIMUM_SCALE# MAXIMUM_SCALE# SQL_DATA_TYPE# SQL_DATETIME_SUB# NUM_PREC_RADIX#");
        Arrays.stream(SqlType.Kind.values())
                .map(SqlType::new)
                .sorted(Comparator.comparing(JdbcTypes::code))
                .forEach(type -> {
                    String quote = type.kind() == SqlType.Kind.VARCHAR ? "'" : null;
                    listing.add(
                            type.toString(),
                            JdbcTypes.code(type),
                            JdbcTypes.size(type),
                            quote,
                            quote,
                            null,
                            DatabaseMetaData.typeNullable,
                            quote != null,
                            DatabaseMetaData.typeSearchable,
                            false,
                            false,
                            false,
                            null,
                            0,
                            type.kind() == SqlType.Kind.DECIMAL ? LISTED_SCALE : 0,
                            null,
                            null,
                            10);
                });
        return listing;
    }

    Listing tables(@Nullable String schema, @Nullable String table, @Nullable List<String> types) {
        Listing listing = new Listing(
                "TABLE_CAT TABLE_SCHEM TABLE_NAME TABLE_TYPE REMARKS TYPE_CAT TYPE_SCHEM TYPE_NAME SELF_REFERENCING_COL_NAME REF_GENERATION");
        for (String type : List.of("TABLE", "VIEW")) {
            names(schema, table)
                    .filter(name ->
                            tables.stream().anyMatch(stored -> stored.name().equals(name)) == type.equals("TABLE"))
                    .filter(name ->
                            types == null || types.isEmpty() || types.stream().anyMatch(type::equalsIgnoreCase))
                    .forEach(name -> listing.add(
                            null,
                            QuotedNames.schemaOf(name, structure),
                            QuotedNames.of(name, structure),
                            type,
                            Comments.on(name, Comments.WHOLE, structure)));
        }
        return listing;
    }

    Listing columns(@Nullable String schema, @Nullable String table, @Nullable String pattern) {
        Listing listing = new Listing(
                "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME DATA_TYPE# TYPE_NAME COLUMN_SIZE# BUFFER_LENGTH# DECIMAL_DIGITS# NUM_PREC_RADIX# NULLABLE# REMARKS COLUMN_DEF"
                        + " SQL_DATA_TYPE# SQL_DATETIME_SUB# CHAR_OCTET_LENGTH# ORDINAL_POSITION# IS_NULLABLE SCOPE_CATALOG SCOPE_SCHEMA SCOPE_TABLE SOURCE_DATA_TYPE# IS_AUTOINCREMENT IS_GENERATEDCOLUMN");
        names(schema, table).forEach(name -> {
            List<TableColumn> all = requireNonNull(columns.get(name));
            all.stream()
                    .filter(column -> matches(pattern, column.name()))
                    .forEach(column -> listing.add(
                            null,
                            QuotedNames.schemaOf(name, structure),
                            QuotedNames.of(name, structure),
                            column.name(),
                            JdbcTypes.code(column.type()),
                            JdbcTypes.name(column.type()),
                            JdbcTypes.size(column.type()),
                            null,
                            column.type().scale(),
                            10,
                            column.notNull() ? DatabaseMetaData.columnNoNulls : DatabaseMetaData.columnNullable,
                            Comments.on(name, column.name(), structure),
                            column.defaultSql().isEmpty()
                                    ? null
                                    : StoredExpression.defaultOf(column).sql(),
                            null,
                            null,
                            null,
                            all.indexOf(column) + 1,
                            column.notNull() ? "NO" : "YES",
                            null,
                            null,
                            null,
                            null,
                            Sequence.of(column, structure).isPresent() ? "YES" : "NO",
                            "NO"));
        });
        return listing;
    }

    Listing keys(ExtraRequest question) {
        return switch (question.verb()) {
            case PRIMARY_KEYS -> primaryKeys(question.argument(0));
            case FOREIGN_KEYS -> foreignKeys(question.argument(0), question.argument(1));
            default -> indexes(question.argument(0), question.argument(1).equals("true"));
        };
    }

    private Listing primaryKeys(String name) {
        Listing listing = new Listing("TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME KEY_SEQ# PK_NAME");
        named(name)
                .forEach(table -> table.primaryKey()
                        .ifPresent(key -> key.columns().stream()
                                .sorted()
                                .forEach(column -> listing.add(
                                        null,
                                        QuotedNames.schemaOf(table.name(), structure),
                                        QuotedNames.of(table.name(), structure),
                                        column,
                                        key.columns().indexOf(column) + 1,
                                        key.name()))));
        return listing;
    }

    private Listing foreignKeys(String targetName, String holderName) {
        Listing listing = new Listing(
                "PKTABLE_CAT PKTABLE_SCHEM PKTABLE_NAME PKCOLUMN_NAME FKTABLE_CAT FKTABLE_SCHEM FKTABLE_NAME FKCOLUMN_NAME KEY_SEQ# UPDATE_RULE# DELETE_RULE# FK_NAME PK_NAME DEFERRABILITY#");
        for (TableDefinition target : named(targetName)) {
            for (TableDefinition holder : named(holderName)) {
                holder.constraints(Constraint.ForeignKey.class).stream()
                        .filter(key -> key.target().equals(target.name()))
                        .forEach(key -> {
                            int onDelete = switch (key.onDelete()) {
                                case RESTRICT -> DatabaseMetaData.importedKeyNoAction;
                                case CASCADE -> DatabaseMetaData.importedKeyCascade;
                                case SET_NULL -> DatabaseMetaData.importedKeySetNull;
                            };
                            IntStream.range(0, key.columns().size())
                                    .forEach(i -> listing.add(
                                            null,
                                            QuotedNames.schemaOf(target.name(), structure),
                                            QuotedNames.of(target.name(), structure),
                                            key.columnsIn(target).get(i),
                                            null,
                                            QuotedNames.schemaOf(holder.name(), structure),
                                            QuotedNames.of(holder.name(), structure),
                                            key.columns().get(i),
                                            i + 1,
                                            DatabaseMetaData.importedKeyNoAction,
                                            onDelete,
                                            key.name(),
                                            null,
                                            DatabaseMetaData.importedKeyNotDeferrable));
                        });
            }
        }
        return listing;
    }

    private Listing indexes(String name, boolean onlyUnique) {
        Listing listing = new Listing(
                "TABLE_CAT TABLE_SCHEM TABLE_NAME NON_UNIQUE? INDEX_QUALIFIER INDEX_NAME TYPE# ORDINAL_POSITION# COLUMN_NAME ASC_OR_DESC CARDINALITY# PAGES# FILTER_CONDITION");
        named(name)
                .forEach(table -> table.constraints(Constraint.Key.class)
                        .forEach(key -> key.columns()
                                .forEach(column -> listing.add(
                                        null,
                                        QuotedNames.schemaOf(table.name(), structure),
                                        QuotedNames.of(table.name(), structure),
                                        false,
                                        null,
                                        key.name(),
                                        (int) DatabaseMetaData.tableIndexHashed,
                                        key.columns().indexOf(column) + 1,
                                        column))));
        named(name)
                .forEach(table -> DeclaredIndex.all(structure).stream()
                        .filter(index ->
                                !onlyUnique && !index.unique() && index.table().equals(table.name()))
                        .forEach(index -> index.items()
                                .forEach(item -> listing.add(
                                        null,
                                        QuotedNames.schemaOf(table.name(), structure),
                                        QuotedNames.of(table.name(), structure),
                                        true,
                                        null,
                                        QuotedNames.of(index.name(), structure),
                                        (int) DatabaseMetaData.tableIndexHashed,
                                        index.items().indexOf(item) + 1,
                                        DeclaredIndex.columnOf(item)
                                                .map(column ->
                                                        table.columnNames().get(table.position(column)))
                                                .orElse(item),
                                        null,
                                        null,
                                        null,
                                        index.condition().isEmpty() ? null : index.condition()))));
        return listing;
    }

    private List<TableDefinition> named(String name) {
        return tables.stream()
                .filter(table -> name.isEmpty()
                        || table.name().equalsIgnoreCase(name)
                        || (!structure.tables().containsKey(Schema.tableName(name))
                                && QuotedNames.of(table.name(), structure).equalsIgnoreCase(name)))
                .toList();
    }

    private Stream<String> names(@Nullable String schema, @Nullable String table) {
        return columns.keySet().stream()
                .filter(name -> matches(schema, QuotedNames.schemaOf(name, structure))
                        && matches(table, QuotedNames.of(name, structure)));
    }

    /** A LIKE pattern in any letter case. Protobuf turns a null into an empty one, so both match anything. */
    private static boolean matches(@Nullable String pattern, String name) {
        if (pattern == null || pattern.isEmpty()) {
            return true;
        }
        // The positions of the name that the pattern so far can reach.
        BitSet reached = BitSet.valueOf(new long[] {1});
        for (int i = 0; i < pattern.length() && !reached.isEmpty(); i++) {
            boolean escaped = pattern.charAt(i) == '\\' && i + 1 < pattern.length();
            int at = escaped ? ++i : i;
            if (!escaped && pattern.charAt(at) == '%') {
                reached.set(reached.nextSetBit(0), name.length() + 1);
            } else {
                BitSet next = new BitSet();
                reached.stream()
                        .filter(from -> from < name.length()
                                && ((!escaped && pattern.charAt(at) == '_')
                                        || name.regionMatches(true, from, pattern, at, 1)))
                        .forEach(from -> next.set(from + 1));
                reached = next;
            }
        }
        return reached.get(name.length());
    }
}
