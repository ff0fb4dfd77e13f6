package dev.hornbeam.sql.bind;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.catalog.Listed;
import dev.hornbeam.sql.catalog.QuotedNames;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.catalog.StoredExpression;
import dev.hornbeam.sql.catalog.View;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.PgType;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Structure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The views of information_schema, as rows of constants. */
final class InformationSchema {
    static final String NAME = "information_schema";

    private static final Map<String, String> HEADINGS = Map.of(
            "schemata", "catalog_name schema_name",
            "tables", "table_catalog table_schema table_name table_type is_insertable_into",
            "views", "table_catalog table_schema table_name view_definition",
            "columns",
                    "table_catalog table_schema table_name column_name ordinal_position# column_default is_nullable data_type character_maximum_length# numeric_precision# numeric_scale# datetime_precision# udt_name is_identity identity_generation is_generated udt_schema generation_expression collation_name character_set_name",
            "sequences",
                    "sequence_catalog sequence_schema sequence_name start_value increment minimum_value maximum_value data_type cycle_option",
            "table_constraints",
                    "constraint_catalog constraint_schema constraint_name table_catalog table_schema table_name constraint_type",
            "key_column_usage",
                    "constraint_catalog constraint_schema constraint_name table_catalog table_schema table_name column_name ordinal_position# position_in_unique_constraint#",
            "constraint_column_usage",
                    "constraint_catalog constraint_schema constraint_name table_catalog table_schema table_name column_name",
            "referential_constraints",
                    "constraint_catalog constraint_schema constraint_name unique_constraint_catalog unique_constraint_schema unique_constraint_name update_rule delete_rule",
            "check_constraints", "constraint_catalog constraint_schema constraint_name check_clause");

    private final Structure structure;
    private final Map<String, List<List<@Nullable Object>>> rows = new HashMap<>();

    private InformationSchema(StoredRules rules) {
        this.structure = rules.structure();
        Stream.concat(Stream.of(NAME), Schemas.schemas(structure).stream())
                .forEach(schema -> add("schemata", List.of(Schemas.DATABASE, QuotedNames.ofSchema(schema, structure))));
        Listed.all(rules).forEach(this::addRelation);
        View.all(structure).forEach(view -> add("views", qualified(view.name()), view.sql()));
        Sequence.all(structure).stream()
                .filter(sequence -> sequence.use() == Sequence.Use.FREE || sequence.use() == Sequence.Use.SERIAL)
                .forEach(sequence -> add(
                        "sequences",
                        qualified(sequence.name()),
                        Long.toString(sequence.start()),
                        Long.toString(sequence.step()),
                        Long.toString(sequence.least()),
                        Long.toString(sequence.greatest()),
                        "bigint",
                        "NO"));
        structure
                .tables()
                .values()
                .forEach(layout -> layout.definition()
                        .constraints()
                        .forEach(constraint -> addConstraint(layout.definition(), constraint)));
    }

    /** In a heading, # marks a column of integers. */
    static Bound read(String written, StoredRules rules, BindingContext binding) {
        String view = Texts.lower(written);
        String heading = HEADINGS.get(view);
        if (heading == null) {
            throw new InputException(
                    Code.UNKNOWN_TABLE,
                    NAME + " has no view called " + view,
                    "it has " + String.join(", ", new TreeSet<>(HEADINGS.keySet())));
        }
        List<Expr.Variable> columns = Texts.split(heading, " ").stream()
                .map(name ->
                        binding.variable(name.endsWith("#") ? DataType.INTEGER : DataType.TEXT, name.replace("#", "")))
                .toList();
        List<List<Expr>> values = new InformationSchema(rules)
                .rows.getOrDefault(view, List.of()).stream()
                        .map(row -> IntStream.range(0, columns.size())
                                .<Expr>mapToObj(i -> new Expr.Constant(
                                        row.get(i) instanceof Integer number ? (Object) number.longValue() : row.get(i),
                                        columns.get(i).type()))
                                .toList())
                        .toList();
        return Bound.of(new Rel.Values(values, columns), NAME + "." + view, columns);
    }

    private void add(String view, List<String> names, @Nullable Object... more) {
        List<@Nullable Object> row = new ArrayList<>(names);
        row.addAll(Arrays.asList(more));
        rows.computeIfAbsent(view, unused -> new ArrayList<>()).add(row);
    }

    private List<String> qualified(String name) {
        return List.of(Schemas.DATABASE, QuotedNames.schemaOf(name, structure), QuotedNames.of(name, structure));
    }

    private void addRelation(Listed relation) {
        add(
                "tables",
                qualified(relation.name()),
                relation.isTable() ? "BASE TABLE" : "VIEW",
                relation.isTable() ? "YES" : "NO");
        for (TableColumn column : relation.columns()) {
            DataType type = DataType.of(column.type());
            Sequence.Use use = Sequence.of(column, structure).map(Sequence::use).orElse(Sequence.Use.FREE);
            boolean identity = use == Sequence.Use.ALWAYS || use == Sequence.Use.BY_DEFAULT;
            Integer bits = Map.of(DataType.SMALLINT, 16, DataType.INTEGER, 32, DataType.BIGINT, 64, DataType.DOUBLE, 53)
                    .get(type);
            boolean sized = type.isNumber() && type.precision() > 0;
            add(
                    "columns",
                    qualified(relation.name()),
                    column.name(),
                    relation.columns().indexOf(column) + 1,
                    identity || column.defaultSql().isEmpty() ? null : Sequence.shownDefault(column, structure),
                    column.notNull() ? "NO" : "YES",
                    type.is(DataType.Kind.ARRAY) ? "ARRAY" : type.toString(),
                    type.isNumber() || type.precision() == 0 ? null : (Object) type.precision(),
                    sized ? (Object) type.precision() : bits,
                    sized || type.isInteger() ? (Object) type.scale() : null,
                    !type.hasDate() ? null : (Object) (type.is(DataType.Kind.DATE) ? 0 : 6),
                    PgType.nameOf(type),
                    identity ? "YES" : "NO",
                    identity ? use.name().replace('_', ' ') : null,
                    "NEVER",
                    "pg_catalog",
                    null,
                    null,
                    null);
        }
    }

    private void addConstraint(TableDefinition table, Constraint constraint) {
        List<String> name = List.of(Schemas.DATABASE, QuotedNames.schemaOf(table.name(), structure), constraint.name());
        add(
                "table_constraints",
                concat(name, qualified(table.name())),
                constraint instanceof Constraint.Key key
                        ? (key.primary() ? "PRIMARY KEY" : "UNIQUE")
                        : constraint instanceof Constraint.Check ? "CHECK" : "FOREIGN KEY");
        List<String> used = constraint.columns();
        TableDefinition owner = table;
        if (constraint instanceof Constraint.Check check) {
            add("check_constraints", name, StoredExpression.of(check).sql());
        } else if (constraint instanceof Constraint.ForeignKey key) {
            owner = requireNonNull(structure.tables().get(key.target())).definition();
            used = key.columnsIn(owner);
            List<String> wanted = used;
            String unique = owner.constraints(Constraint.Key.class).stream()
                    .filter(each -> each.isOn(wanted))
                    .map(Constraint::name)
                    .findFirst()
                    .orElse("");
            add(
                    "referential_constraints",
                    name,
                    Schemas.DATABASE,
                    QuotedNames.schemaOf(owner.name(), structure),
                    unique,
                    "NO ACTION",
                    key.onDelete() == Constraint.OnDelete.RESTRICT
                            ? "NO ACTION"
                            : key.onDelete().name().replace('_', ' '));
        }
        for (int i = 0; i < used.size(); i++) {
            add(
                    "key_column_usage",
                    concat(name, qualified(table.name())),
                    constraint.columns().get(i),
                    i + 1,
                    constraint instanceof Constraint.ForeignKey ? (Object) (i + 1) : null);
            add("constraint_column_usage", concat(name, qualified(owner.name())), used.get(i));
        }
    }

    private static List<String> concat(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
