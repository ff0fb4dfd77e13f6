package dev.hornbeam.database.sql;

import dev.hornbeam.database.Session;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.SqlStatement;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** What one database made of a statement: rows, or an error with its code. */
record Outcome(List<List<Object>> rows, String code, String message) {
    private static final double FLOAT_TOLERANCE = 1e-12;

    static Outcome of(Session session, String sql) {
        try (Result result = session.execute(
                SqlStatement.parse(new Source("test.sql", sql)),
                List.of(),
                new Budget(Limits.standard().withTimeout(Duration.ofSeconds(60))))) {
            return new Outcome(
                    result.toList().stream()
                            .map(row -> row.stream()
                                    .<Object>map(value -> value.isNull()
                                            ? null
                                            : value instanceof Value.Numeric number
                                                    ? number.decimal()
                                                    : value.toString())
                                    .toList())
                            .toList(),
                    "",
                    "");
        } catch (HornbeamException error) {
            return new Outcome(
                    List.of(),
                    error.firstError().code().id(),
                    error.firstError().message());
        } catch (RuntimeException crash) {
            throw new AssertionError(sql, crash);
        }
    }

    static Outcome of(Connection postgresql, String sql) {
        try (Statement statement = postgresql.createStatement()) {
            statement.setEscapeProcessing(false);
            return new Outcome(
                    statement.execute(sql)
                            ? read(statement.getResultSet())
                            : List.of(List.of(BigDecimal.valueOf(statement.getUpdateCount()))),
                    "",
                    "");
        } catch (SQLException error) {
            return new Outcome(List.of(), error.getSQLState(), error.getMessage());
        }
    }

    private static List<List<Object>> read(ResultSet found) throws SQLException {
        List<List<Object>> rows = new ArrayList<>();
        while (found.next()) {
            List<Object> row = new ArrayList<>();
            for (int column = 1; column <= found.getMetaData().getColumnCount(); column++) {
                String text = found.getString(column);
                row.add(
                        text == null
                                ? null
                                : switch (found.getMetaData().getColumnTypeName(column)) {
                                    case "int2", "int4", "int8", "serial", "numeric" ->
                                        text.matches("[-.0-9]+") ? new BigDecimal(text) : text;
                                    case "float4", "float8" -> Double.valueOf(text);
                                    case "bool" -> String.valueOf(text.equals("t"));
                                    case "timestamptz" -> text.replace("+00", "");
                                    default -> text;
                                });
            }
            rows.add(row);
        }
        return rows;
    }

    boolean failed() {
        return !code.isEmpty();
    }

    /** Whether it has a value that Hornbeam is documented not to have. */
    boolean isBeyondLimits() {
        return rows.stream()
                .flatMap(List::stream)
                .anyMatch(value -> value instanceof BigDecimal number
                        ? !Value.fits(number)
                        : String.valueOf(value).matches("NaN|-?Infinity|24:00:00"));
    }

    /** PostgreSQL's floats may differ in their last digits. With {@code sameZeros}, 1.0 is not 1.00. */
    boolean agreesWith(Outcome postgresql, boolean ordered, boolean sameZeros) {
        List<List<Object>> unmatched = new ArrayList<>(rows);
        for (List<Object> wanted : postgresql.rows) {
            OptionalInt match = IntStream.range(0, ordered ? Math.min(1, unmatched.size()) : unmatched.size())
                    .filter(row -> unmatched.get(row).size() == wanted.size()
                            && IntStream.range(0, wanted.size())
                                    .allMatch(i -> agree(unmatched.get(row).get(i), wanted.get(i), sameZeros)))
                    .findFirst();
            if (match.isEmpty()) {
                return false;
            }
            unmatched.remove(match.getAsInt());
        }
        return unmatched.isEmpty();
    }

    private static boolean agree(Object ours, Object theirs, boolean sameZeros) {
        if (ours instanceof BigDecimal number && theirs instanceof Double approximate) {
            return Math.abs(number.doubleValue() - approximate) <= FLOAT_TOLERANCE * Math.abs(approximate);
        } else if (ours instanceof BigDecimal number && theirs instanceof BigDecimal exact) {
            return sameZeros ? number.toPlainString().equals(exact.toPlainString()) : number.compareTo(exact) == 0;
        }
        // Hornbeam's own dialect shows an array in square brackets.
        return Objects.equals(ours, theirs)
                || (!sameZeros
                        && ours instanceof String shown
                        && theirs instanceof String array
                        && shown.startsWith("[")
                        && array.startsWith("{")
                        && elements(shown).equals(elements(array)));
    }

    private static String elements(String array) {
        return array.substring(1, array.length() - 1).replace(", ", ",").replace("null", "NULL");
    }

    @Override
    public String toString() {
        return failed() ? code + " " + message.lines().findFirst().orElse("") : rows.toString();
    }
}
