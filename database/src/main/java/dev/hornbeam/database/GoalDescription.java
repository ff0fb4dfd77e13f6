package dev.hornbeam.database;

import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Heading;
import dev.hornbeam.storage.schema.SqlType;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Describes a goal before its parameters have values. One without a type gets that of the column or the operand that it meets. */
final class GoalDescription {
    private final CheckedProgram program;
    private final Map<String, Type> types = new HashMap<>();

    private GoalDescription(CheckedProgram program) {
        this.program = program;
    }

    static Description of(Source goal, List<String> names, List<DataType> declared, KnowledgeBase knowledge) {
        Map<String, Value> samples = new HashMap<>();
        names.forEach(name -> samples.put(name, Value.NULL));
        List<DataType> parameters = new ArrayList<>(declared);
        if (declared.contains(DataType.UNKNOWN)) {
            GoalDescription description = new GoalDescription(knowledge.checkQuestion(
                    Goals.parse(goal, List.of(), knowledge.meter()), new QueryOptions(samples)));
            GoalPattern.onlyQuestion(goal).ifPresent(question -> description.visit(question.body()));
            for (int i = 0; i < names.size(); i++) {
                Type type = description.types.get(names.get(i));
                if (type != null && parameters.get(i).is(DataType.Kind.UNKNOWN)) {
                    parameters.set(i, DataType.of(SqlType.of(type)));
                }
            }
        }
        IntStream.range(0, names.size())
                .forEach(i -> samples.put(
                        names.get(i), sample(parameters.get(i).stored().valueType())));
        Heading heading = Heading.of(knowledge
                .checkQuestion(Goals.parse(goal, List.of(), knowledge.meter()), new QueryOptions(samples))
                .queries()
                .get(0)
                .columns());
        return new Description(parameters, heading, heading.names());
    }

    private static Value sample(Type type) {
        return switch (type) {
            case INTEGER -> Value.of(1);
            case DECIMAL -> new Value.Decimal(new BigDecimal("1.5"));
            case BOOLEAN -> new Value.Bool(true);
            case DATE -> new Value.Date(LocalDate.EPOCH);
            case TIMESTAMP -> new Value.Timestamp(LocalDate.EPOCH.atStartOfDay());
            case TEXT, RECORD, ANY -> Value.of("");
        };
    }

    private void visit(Node node) {
        List<Column> columns = node.functor()
                .flatMap(name -> program.relations().stream()
                        .filter(relation -> relation.name().equals(name))
                        .findFirst())
                .map(relation -> relation.columns())
                .orElse(List.of());
        if (!columns.isEmpty()) {
            for (int i = 0; i < node.children().size(); i++) {
                Node argument = node.children().get(i);
                boolean isNamed = argument.isOperator(":");
                int position = isNamed
                        ? Column.indexOf(
                                columns, argument.children().get(0).functor().orElse(""))
                        : i;
                if (position >= 0 && position < columns.size()) {
                    expect(
                            isNamed ? argument.children().get(1) : argument,
                            columns.get(position).type());
                }
            }
        } else if (node.isOperator(",") || node.isOperator(";") || node.isOperator("not")) {
            node.children().forEach(this::visit);
        } else {
            node.children().stream().flatMap(this::typesIn).findFirst().ifPresent(type -> expect(node, type));
        }
    }

    /** The types of the variables and constants in an expression, outside the arguments of functions. */
    private Stream<Type> typesIn(Node node) {
        List<Column> variables = program.queries().get(0).variables();
        if (node instanceof Node.Var variable) {
            return variables.stream()
                    .filter(column -> column.name().equals(variable.name()))
                    .map(Column::type)
                    .filter(type -> type != Type.ANY);
        }
        return node instanceof Node.Scalar scalar
                ? Stream.of(scalar.value().type())
                : node instanceof Node.Operator ? node.children().stream().flatMap(this::typesIn) : Stream.empty();
    }

    private void expect(Node node, Type type) {
        if (node instanceof Node.Parameter parameter && type != Type.ANY) {
            types.putIfAbsent(parameter.name(), type);
        } else if (node instanceof Node.Operator) {
            node.children().forEach(operand -> expect(operand, type));
        }
    }
}
