package dev.hornbeam.resolution;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.Parser;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Runs a prover on a text, and keeps all that it tells. */
final class Proving implements Prover.Listener {
    final List<String> answers = new ArrayList<>();
    final List<Event> events = new ArrayList<>();
    final List<SldDerivation> refutations = new ArrayList<>();
    Report report;

    Method.Selection selection = Method.Selection.LEFTMOST;
    Method.History history = Method.History.ASSERTION;
    boolean deepening;
    boolean traced;
    boolean transcribed;
    long wanted = Long.MAX_VALUE;
    long maxSteps = 5000;

    static HornProgram program(String text) {
        return new HornProgram(List.of(Parser.program(new Source("test.pl", text))), Map.of());
    }

    static Proving of(Method method, String text) {
        return of(method, text, proving -> {});
    }

    static Proving of(Method method, String text, Consumer<Proving> setUp) {
        Proving proving = new Proving();
        proving.deepening = method == Method.COALP;
        setUp.accept(proving);
        proving.report = Prover.prove(
                program(text),
                new ProverSettings(
                        method,
                        proving.selection,
                        proving.deepening,
                        proving.history,
                        proving.wanted,
                        proving.maxSteps,
                        3),
                proving,
                new Budget(Limits.standard()));
        return proving;
    }

    boolean finished() {
        return report.ending() == Report.Ending.FINISHED;
    }

    /** The search tree in preorder, each node as its depth and its label, or its kind where the branch ends. */
    String tree() {
        return events.stream()
                .skip(1)
                .map(event -> event.depth() + ":" + (event.kind() == Event.Kind.STEP ? event.label() : event.kind()))
                .collect(joining(" "));
    }

    @Override
    public void answer(String text) {
        answers.add(text);
    }

    @Override
    public boolean wantsEvents() {
        return traced;
    }

    @Override
    public void event(Event event) {
        events.add(event);
    }

    @Override
    public boolean wantsDerivations() {
        return transcribed;
    }

    @Override
    public void refutation(SldDerivation derivation) {
        refutations.add(derivation);
    }
}
