package dev.hornbeam.sql.function;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import java.util.List;

/** Every operator, function and aggregate of one dialect. Those that need more than their arguments' values are the binder's. */
public final class Library {
    private static final Library HORNBEAM = standard(Dialect.HORNBEAM);

    public final Dialect dialect;
    public final Overloads<Routine> routines = new Overloads<>();
    public final Overloads<AggregateRoutine> aggregates = new Overloads<>();

    private Library(Dialect dialect) {
        this.dialect = dialect;
    }

    private static Library standard(Dialect dialect) {
        Library library = new Library(dialect);
        Comparisons.addTo(library);
        NumberFunctions.addTo(library);
        TextFunctions.addTo(library);
        PatternFunctions.addTo(library);
        TimeFunctions.addTo(library);
        ArrayFunctions.addTo(library);
        JsonRoutines.addTo(library);
        AggregateFunctions.addTo(library);
        return library;
    }

    /** For functions that are defined elsewhere. */
    public static Library blank() {
        return new Library(Dialect.POSTGRESQL);
    }

    public static Library of(Dialect dialect) {
        return dialect == Dialect.HORNBEAM ? HORNBEAM : Postgresql.LIBRARY;
    }

    private static final class Postgresql {
        static final Library LIBRARY = standard(Dialect.POSTGRESQL);
    }

    /** A signature is written as in "text int8? -> text", where ? marks an argument that may be left out, with all after it. */
    public void define(String names, String signature, Routine.Body body, Routine.Trait... traits) {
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
    public void generic(String names, int count, Overloads.Generic<Routine> generic) {
        routines.add(names, given -> given.size() == count ? generic.forTypes(given) : null);
    }

    static DataType type(String word) {
        DataType type = word.equals("internal")
                ? DataType.INTERNAL
                : DataType.named(Texts.trimEnd(word, "[]?")).orElseThrow();
        return word.contains("[") ? type.array() : type;
    }
}
