package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.command.option.Quantities;
import dev.hornbeam.command.output.TableOutput;
import dev.hornbeam.command.run.Invocation;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.resolution.DerivationChecker;
import dev.hornbeam.resolution.Event;
import dev.hornbeam.resolution.Method;
import dev.hornbeam.resolution.Prover;
import dev.hornbeam.resolution.ProverSettings;
import dev.hornbeam.resolution.Report;
import dev.hornbeam.resolution.SldDerivation;
import java.io.IOException;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Resolve a goal step by step, over Horn clauses with function symbols.")
final class ProveCommand extends Subcommand {
    private enum Search {
        DEPTH_FIRST,
        ITERATIVE_DEEPENING
    }

    @Mixin
    ProverOptions program = new ProverOptions();

    @Option(
            names = "--method",
            paramLabel = "M",
            description = "sld, goal-termination, structural, co-sld, co-structural or coalp. Default: sld.")
    String method = "sld";

    @Option(
            names = "--select",
            paramLabel = "leftmost|rightmost|fair",
            description = "Which atom is resolved next. Default: leftmost.")
    @Nullable
    String select;

    @Option(
            names = "--search",
            paramLabel = "depth-first|iterative-deepening",
            description = "Default: depth-first, but iterative deepening for coalp.")
    @Nullable
    String search;

    @Option(
            names = "--history",
            paramLabel = "global|clause|side-clause|assertion",
            description = "Where goal-termination records goals. Default: assertion.")
    @Nullable
    String history;

    @Option(
            names = "--observe",
            paramLabel = "N",
            converter = Quantities.Count.class,
            description = "How often coalp unfolds an infinite answer. Default: ${DEFAULT-VALUE}.")
    long observations = 3;

    @Option(
            names = "--answers",
            paramLabel = "N",
            converter = Quantities.Count.class,
            description = "Stop after N answers.")
    long answers = Long.MAX_VALUE;

    @Option(names = "--trace", description = "Print each step as it is taken.")
    boolean trace;

    @Option(
            names = "--tree",
            paramLabel = "text|dot|json",
            description = "Print the search tree. With dot and json, the answers go to standard error.")
    @Nullable
    SearchOutput tree;

    @Option(names = "--check", description = "Have the independent checker validate each sld refutation.")
    boolean check;

    @Override
    protected int run(Terminal terminal) throws IOException {
        ProverSettings settings = settings();
        PrintStream out = tree == null || tree == SearchOutput.TEXT
                ? new PrintStream(terminal.out(), terminal.interactive(), UTF_8)
                : terminal.err();
        Watcher watcher = new Watcher(out);
        Report report = Prover.prove(program.load(terminal), settings, watcher, program.budget());
        if (tree != null) {
            tree.write(watcher.events, terminal.out());
        }
        out.println("% " + ending(report) + "; " + counted(report.answers(), "answer")
                + (check ? "; " + counted(watcher.checked, "refutation") + " checked" : ""));
        if (settings.method() == Method.GOAL_TERMINATION) {
            out.println("% " + counted(report.comparisons(), "history comparison") + ", "
                    + counted(report.repeatsFailed(), "repeat") + " failed");
        }
        out.flush();
        if (report.mayHaveLostAnswers()) {
            terminal.err()
                    .println(
                            "warning: a repeat was failed that had work behind it, so answers may be missing\n  help: hornbeam run lets such a repeat wait for the first goal's answers");
        }
        return report.ending() == Report.Ending.CUT_OFF ? Invocation.LIMIT_REACHED : 0;
    }

    private String ending(Report report) {
        String steps = counted(report.steps(), "step");
        return switch (report.ending()) {
            case FINISHED -> "the search finished after " + steps;
            case ENOUGH_ANSWERS -> "the search was stopped by --answers after " + steps + ", and there may be more";
            case CUT_OFF ->
                "the search was cut off after " + steps
                        + (report.steps() < program.maxSteps
                                ? ", whose terms took all the work that --max-steps allows"
                                : ", the limit of --max-steps")
                        + ", and answers may be missing";
        };
    }

    private static String counted(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    private ProverSettings settings() {
        Method chosen = named(Method.class, "--method", method);
        if (select != null && (chosen == Method.COALP || chosen == Method.GOAL_TERMINATION)) {
            throw new UsageException(method + " has its own way to select an atom, so it does not take --select");
        } else if ((history != null && chosen != Method.GOAL_TERMINATION) || (check && chosen != Method.SLD)) {
            throw new UsageException("--history is for goal-termination alone, and --check for sld");
        }
        return new ProverSettings(
                chosen,
                named(Method.Selection.class, "--select", Objects.requireNonNullElse(select, "leftmost")),
                search == null
                        ? chosen == Method.COALP
                        : named(Search.class, "--search", search) == Search.ITERATIVE_DEEPENING,
                named(Method.History.class, "--history", Objects.requireNonNullElse(history, "assertion")),
                answers,
                program.maxSteps,
                observations);
    }

    private static <E extends Enum<E>> E named(Class<E> type, String flag, String name) {
        Map<String, E> choices = new LinkedHashMap<>();
        EnumSet.allOf(type)
                .forEach(choice ->
                        choices.put(choice.name().toLowerCase(Locale.ROOT).replace('_', '-'), choice));
        return Optional.ofNullable(choices.get(name))
                .orElseThrow(() -> new UsageException(flag + " is one of " + String.join(", ", choices.keySet())));
    }

    private final class Watcher implements Prover.Listener {
        /** The tree of the last pass, where there are several. */
        final List<Event> events = new ArrayList<>();

        private final PrintStream out;
        long checked;

        Watcher(PrintStream out) {
            this.out = out;
        }

        @Override
        public void answer(String text) {
            out.println(TableOutput.printable(text));
        }

        @Override
        public boolean wantsEvents() {
            return trace || tree != null;
        }

        @Override
        public void event(Event event) {
            out.print(trace ? SearchOutput.lines(event) : "");
            if (event.kind() == Event.Kind.GOAL || tree == null) {
                events.clear();
            }
            events.add(event);
        }

        @Override
        public boolean wantsDerivations() {
            return check;
        }

        @Override
        public void refutation(SldDerivation derivation) {
            DerivationChecker.fault(derivation).ifPresent(fault -> {
                throw new IllegalStateException("the checker refuses a derivation: " + fault);
            });
            checked++;
        }
    }
}
