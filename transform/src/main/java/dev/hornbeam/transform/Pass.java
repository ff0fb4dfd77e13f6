package dev.hornbeam.transform;

import dev.hornbeam.language.logic.Program;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiFunction;

/** The passes that follow normalisation, in the order in which they run. */
public enum Pass {
    LINEARISE("linearise", Linearisation::apply),
    ORDER("order", BodyOrdering::apply),
    TAUTOLOGIES("tautologies", TautologyLoops::apply),
    LEFT_RECURSION("left-recursion", LeftRecursion::apply),
    BASE_FIRST("base-first", BaseLiteralFirst::apply);

    private final String id;

    @SuppressWarnings("ImmutableEnumChecker") // Each is a reference to a static method.
    private final BiFunction<Program, Rewriting, Program> function;

    Pass(String id, BiFunction<Program, Rewriting, Program> function) {
        this.id = id;
        this.function = function;
    }

    public String id() {
        return id;
    }

    /** Any spelling that begins as a pass's name does will do, such as linearize or tautology-loops. */
    public static Optional<Pass> named(String name) {
        return Arrays.stream(values())
                .filter(pass -> name.regionMatches(true, 0, pass.id, 0, 4))
                .findFirst();
    }

    public Program apply(Program program, Rewriting rewriting) {
        return function.apply(program, rewriting).reachable();
    }
}
