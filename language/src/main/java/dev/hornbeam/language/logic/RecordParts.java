package dev.hornbeam.language.logic;

import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.List;

/** The literals that take a record apart. */
public final class RecordParts {
    private RecordParts() {}

    /** Together they say what the assignment that builds the record does: first its size, and then each field that is a term. */
    public static List<Assignment> of(Assignment built) {
        List<Expression> fields = ((Expression.Call) built.value()).arguments();
        Term size = new Term.Constant(Value.of(fields.size()));
        List<Assignment> parts = new ArrayList<>(
                List.of(new Assignment(size, new Expression.Call(Builtin.RECORD_SIZE, List.of(built.target())))));
        for (int i = 0; i < fields.size(); i++) {
            if (fields.get(i) instanceof Term field) {
                parts.add(new Assignment(
                        field,
                        new Expression.Call(
                                Builtin.RECORD_FIELD,
                                List.of(built.target(), new Term.Constant(Value.of(i + 1)), size))));
            }
        }
        return parts;
    }
}
