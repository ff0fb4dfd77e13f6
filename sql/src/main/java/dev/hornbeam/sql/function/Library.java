package dev.hornbeam.sql.function;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import java.util.List;

/** Every operator, function and aggregate of one dialect. Those that need more than their arguments' values are the binder's. */
public final class Library {
    private static final Library HORNBEAM = new Library(Dialect.HORNBEAM);

    public final Dialect dialect;
    public final Overloads<Routine> routines = new Overloads<>();
    public final Overloads<AggregateRoutine> aggregates = new Overloads<>();

    private Library(Dialect dialect) {
        this.dialect = dialect;
        Comparisons.addTo(this);
        NumberFunctions.addTo(this);
        TextFunctions.addTo(this);
        PatternFunctions.addTo(this);
        TimeFunctions.addTo(this);
        ArrayFunctions.addTo(this);
        JsonRoutines.addTo(this);
        AggregateFunctions.addTo(this);
    }

    public static Library of(Dialect dialect) {
        return dialect == Dialect.HORNBEAM ? HORNBEAM : Postgresql.LIBRARY;
    }

    private static final class Postgresql {
        static final Library LIBRARY = new Library(Dialect.POSTGRESQL);
    }

    /** A signature is written as in "text int8? -> text", where ? marks an argument that may be left out, with all after it. */
    void define(String names, String signature, Routine.Body body, Routine.Trait... traits) {
        List<String> words = Texts.split(signature, " ");
        List<DataType> types = words.stream()
                .filter(word -> !word.equals("->"))
                .map(Library::type)
                .toList();
        for (int count = 0; count < types.size(); count++) {
            if (count == types.size() - 1 || words.get(count).endsWith("?")) {
                Routine routine = Routine.of(
                        Texts.splitPart(names, ", ", 1),
                        types.subList(0, count),
                        types.get(types.size() - 1),
                        body,
                        traits);
                routines.add(names, given -> routine);
            }
        }
    }

    /** For a routine whose types follow from those of its arguments, of which there must be {@code count}. */
    void generic(String names, int count, Overloads.Generic<Routine> generic) {
        routines.add(names, given -> given.size() == count ? generic.forTypes(given) : null);
    }

    static DataType type(String word) {
        DataType type = DataType.named(Texts.trimEnd(word, "[]?")).orElseThrow();
        return word.contains("[") ? type.array() : type;
    }
}
