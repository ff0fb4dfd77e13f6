package dev.hornbeam.command.output;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.proof.Outline;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** An outline as an indented tree. A step that comes up again is shown once, under a number, and referred to by that. */
final class OutlineTree {
    /** Deeper steps are not indented further, but say their depth. */
    private static final int DEEPEST_INDENT = 24;

    /** A step to write, or with {@code leaving} one whose children have been written. */
    private record Visit(int step, int depth, String indent, boolean last, boolean leaving) {}

    private final List<Outline.Step> steps;
    private final Writer out;
    private final int[] parents;
    private final Map<Integer, Integer> numbers = new HashMap<>();
    private final BitSet above = new BitSet();
    private final Map<String, String> rules = new LinkedHashMap<>();

    OutlineTree(Outline outline, Writer out) {
        this.steps = outline.steps();
        this.out = out;
        this.parents = new int[steps.size()];
        parents[0] = 1;
        steps.forEach(step -> step.children().forEach(child -> parents[child]++));
    }

    void write() throws IOException {
        Deque<Visit> pending = new ArrayDeque<>(List.of(new Visit(0, 0, "", true, false)));
        while (!pending.isEmpty()) {
            Visit visit = pending.pop();
            if (visit.leaving()) {
                above.clear(visit.step());
            } else if (writeLine(visit)) {
                above.set(visit.step());
                pending.push(new Visit(visit.step(), 0, "", true, true));
                String indent = visit.depth() == 0 || visit.depth() >= DEEPEST_INDENT
                        ? visit.indent()
                        : visit.indent() + (visit.last() ? "   " : "│  ");
                List<Integer> children = steps.get(visit.step()).children();
                for (int i = children.size() - 1; i >= 0; i--) {
                    pending.push(
                            new Visit(children.get(i), visit.depth() + 1, indent, i == children.size() - 1, false));
                }
            }
        }
        out.write(rules.isEmpty() ? "" : "\n");
        for (Map.Entry<String, String> rule : rules.entrySet()) {
            out.write(TableOutput.printable(rule.getValue() + "  " + rule.getKey()) + "\n");
        }
    }

    /** Returns whether the step's children are still to be shown. */
    private boolean writeLine(Visit visit) throws IOException {
        Outline.Step step = steps.get(visit.step());
        Integer earlier = numbers.get(visit.step());
        String remark = OutlineOutput.remark(step);
        if (earlier != null) {
            remark = (above.get(visit.step()) ? "assumed, as it is being shown at #" : "shown at #") + earlier;
        } else if (parents[visit.step()] > 1 && !step.children().isEmpty()) {
            numbers.put(visit.step(), numbers.size() + 1);
            remark += " (#" + numbers.size() + ")";
        }
        if (step.rule() != null && step.kind() != Outline.Kind.ATTEMPT) {
            rules.computeIfAbsent(
                    step.rule().text().replaceAll("\\s+", " ") + ".",
                    unused -> OutlineOutput.place(requireNonNull(step.rule())));
        }
        String branch = visit.depth() == 0
                ? ""
                : visit.depth() > DEEPEST_INDENT ? "[" + visit.depth() + "] " : visit.last() ? "└─ " : "├─ ";
        out.write(visit.indent() + branch + TableOutput.printable(step.text() + "  % " + remark) + "\n");
        return earlier == null;
    }
}
