package dev.hornbeam.resolution;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.resolution.Tree.Struct;
import dev.hornbeam.resolution.Tree.Var;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Searches the steps of a calculus, depth-first or by iterative deepening, on an explicit stack. */
public final class Prover {
    /** Hears of a search as it goes. Only what it says that it wants is worked out. */
    public interface Listener {
        /** Each distinct answer once. */
        void answer(String text);

        default boolean wantsEvents() {
            return false;
        }

        default void event(Event event) {}

        default boolean wantsDerivations() {
            return false;
        }

        /** Each SLD refutation, whether or not its answer is new. */
        default void refutation(SldDerivation derivation) {}
    }

    /** A state with moves still to try. {@code mark} is where the trail stands in it. */
    private static final class Choice {
        final Iterator<Calculus.Move> moves;
        final int mark;
        final int selected;
        boolean led;

        Choice(Iterator<Calculus.Move> moves, int mark, int selected) {
            this.moves = moves;
            this.mark = mark;
            this.selected = selected;
        }
    }

    private final ProverSettings settings;
    private final Listener listener;
    private final Effort effort;
    private final Bindings bindings;
    private final HornClause.Variant goal;
    private final List<Var> shown;
    private final Set<String> answers = new HashSet<>();
    private final List<Choice> choices = new ArrayList<>();
    private @Nullable Transcript transcript;
    private boolean deeperStatesExist;

    private Prover(HornProgram program, ProverSettings settings, Listener listener, Budget budget) {
        this.settings = settings;
        this.listener = listener;
        this.effort = new Effort(settings.maxSteps(), budget);
        this.bindings = new Bindings(!settings.method().detectsLoops(), effort);
        this.goal = program.goal().rename("", bindings);
        this.shown = goal.renaming().values().stream()
                .filter(variable -> !variable.name.startsWith("_"))
                .toList();
    }

    /** Resolves the program's one goal. */
    public static Report prove(HornProgram program, ProverSettings settings, Listener listener, Budget budget) {
        Prover prover = new Prover(program, settings, listener, budget);
        Calculus calculus = null;
        Report.Ending ending;
        try {
            calculus = switch (settings.method()) {
                case GOAL_TERMINATION -> new GoalTermination(program, prover.goal, settings, prover.bindings);
                case COALP -> new LazyDerivation(program, prover.goal, settings.observations(), prover.bindings);
                default -> new Resolution(program, prover.goal.body(), settings, prover.bindings);
            };
            ending = prover.search(calculus);
        } catch (Effort.Spent spent) {
            ending = Report.Ending.CUT_OFF;
        }
        return calculus instanceof GoalTermination counted
                ? new Report(
                        ending,
                        prover.answers.size(),
                        prover.effort.steps(),
                        counted.comparisons,
                        counted.repeatsFailed,
                        counted.mayHaveLostAnswers)
                : new Report(ending, prover.answers.size(), prover.effort.steps(), 0, 0, false);
    }

    private Report.Ending search(Calculus calculus) {
        transcript = listener.wantsDerivations() ? new Transcript(goal.body(), effort) : null;
        int start = bindings.mark();
        // The bound grows by a share of itself, or a long derivation would be repeated as many times as it has steps.
        for (long bound = settings.deepening() ? 1 : Integer.MAX_VALUE; ; bound += 1 + bound / 8) {
            deeperStatesExist = false;
            tell(calculus, Event.Kind.GOAL, 0, "", bindings.mark());
            enter(calculus, bound);
            while (!choices.isEmpty() && !hasAllAnswers() && answers.size() < settings.answers()) {
                tryNextMove(calculus, bound);
            }
            if (hasAllAnswers() || (choices.isEmpty() && !deeperStatesExist)) {
                return Report.Ending.FINISHED;
            } else if (answers.size() >= settings.answers()) {
                return Report.Ending.ENOUGH_ANSWERS;
            }
            bindings.undoTo(start);
        }
    }

    /** No answer can add to one that binds nothing. Whoever is watching the search still sees all of it. */
    private boolean hasAllAnswers() {
        return answers.contains("true") && !listener.wantsEvents() && !listener.wantsDerivations();
    }

    private void enter(Calculus calculus, long bound) {
        Optional<List<Struct>> remaining = calculus.answer();
        if (remaining.isPresent()) {
            String answer = TermText.ofAnswer(shown, remaining.get(), effort);
            tell(calculus, Event.Kind.ANSWER, choices.size() + 1, answer, bindings.mark());
            if (transcript != null) {
                listener.refutation(transcript.upTo(choices.size()));
            }
            if (answers.add(answer)) {
                listener.answer(answer);
            }
        } else if (choices.size() >= bound) {
            deeperStatesExist = true;
            tell(
                    calculus,
                    Event.Kind.TOO_DEEP,
                    choices.size() + 1,
                    "not followed beyond depth " + bound,
                    bindings.mark());
        } else {
            choices.add(new Choice(
                    calculus.moves(choices.size()),
                    bindings.mark(),
                    transcript == null ? 0 : calculus.selectedPosition()));
        }
    }

    private void tryNextMove(Calculus calculus, long bound) {
        int depth = choices.size();
        Choice choice = choices.get(depth - 1);
        bindings.undoTo(choice.mark);
        if (!choice.moves.hasNext()) {
            choices.remove(depth - 1);
            if (!choice.led) {
                tell(calculus, Event.Kind.FAIL, depth, "fails", choice.mark);
            }
            return;
        }
        Calculus.Outcome outcome = choice.moves.next().attempt();
        if (outcome instanceof Calculus.Taken taken) {
            effort.step();
            choice.led = true;
            tell(calculus, Event.Kind.STEP, depth, taken.label(), choice.mark);
            if (transcript != null) {
                transcript.record(
                        depth - 1,
                        choice.selected,
                        requireNonNull(taken.used()),
                        bindings.boundSince(choice.mark),
                        calculus.openGoals());
            }
            enter(calculus, bound);
        } else if (outcome instanceof Calculus.Repeat repeat) {
            tell(calculus, Event.Kind.REPEAT, depth, "failed as a repeat: " + repeat.note(), choice.mark);
            choices.subList(repeat.depth(), depth).clear();
        }
    }

    private void tell(Calculus calculus, Event.Kind kind, int depth, String label, int mark) {
        if (!listener.wantsEvents()) {
            return;
        } else if (kind != Event.Kind.GOAL && kind != Event.Kind.STEP) {
            listener.event(new Event(kind, depth, label, "", "", "", List.of()));
            return;
        }
        listener.event(new Event(
                kind,
                depth,
                label,
                kind == Event.Kind.GOAL ? "" : TermText.ofUnifier(bindings.boundSince(mark), effort),
                TermText.ofAtoms(goal.body(), effort),
                TermText.ofAtoms(calculus.openGoals(), effort),
                calculus.details()));
    }
}
