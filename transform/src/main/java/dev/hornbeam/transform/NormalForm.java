package dev.hornbeam.transform;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Declarations;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** The whole pipeline applied to a whole program, and printed as a program that runs and gives the same answers. */
public final class NormalForm {
    /** The program after the pass called {@code name}. */
    public record Step(String name, Program program) {}

    private final CheckedProgram checked;
    private final Rewriting rewriting = Rewriting.forNormalForm();
    private final List<Step> steps = new ArrayList<>();

    public NormalForm(CheckedProgram checked, Set<Pass> skipped) {
        this.checked = checked;
        Program program = checked.normalised().withGoals(goals()).reachable();
        steps.add(new Step("normalise", program));
        for (Pass pass : Pass.values()) {
            if (!skipped.contains(pass)) {
                program = pass.apply(program, rewriting);
                steps.add(new Step(pass.id(), program));
            }
        }
    }

    public List<Step> steps() {
        return steps;
    }

    public List<Rewriting.PassedOver> passedOver() {
        return rewriting.passedOver();
    }

    /** The calls that the queries make; or, with no queries, every one of the user's predicates. */
    private List<Adorned> goals() {
        Program program = checked.normalised();
        Modes modes = new Modes(program, null);
        if (checked.queries().isEmpty()) {
            return relations().stream()
                    .filter(Relation::hasRules)
                    .map(Relation::predicate)
                    .map(predicate -> new Adorned(
                            predicate,
                            modes.isSelfSufficient(predicate)
                                    ? Binding.allFree(predicate.arity())
                                    : Binding.allBound(predicate.arity())))
                    .toList();
        }
        return Specialiser.reordering(program, modes).rules().stream()
                .filter(rule -> belongsToQuery(rule.predicate()))
                .flatMap(rule -> rule.atoms().stream())
                .flatMap(atom -> atom.predicate() instanceof Adorned call && call.of() instanceof Named
                        ? Stream.of(call)
                        : Stream.empty())
                .distinct()
                .toList();
    }

    private List<Relation> relations() {
        return checked.relationsAndHelpers().stream()
                .filter(relation -> !checked.isBuiltIn(relation.predicate()))
                .toList();
    }

    private static boolean belongsToQuery(Predicate predicate) {
        return predicate instanceof Predicate.Generated generated
                ? belongsToQuery(generated.of())
                : predicate instanceof Predicate.Answer;
    }

    /**
     * Prints the final program. With {@code everyStep}, the earlier ones come first as comments.
     *
     * @param rowsOfTable gives the rows of a table that also has rules, or whose repeated rows a total counts, which the normal form holds under a new name
     */
    public String print(boolean everyStep, Function<String, List<List<Value>>> rowsOfTable) {
        Program.gateIn(steps.get(0).program().definitions().keySet()).ifPresent(gate -> {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    "a program with " + gate.feature() + " has no normal form as Horn rules",
                    "use hornbeam explain");
        });
        Printer printer = new Printer();
        relations().forEach(relation -> printer.name(relation.hasRules() ? relation.predicate() : relation.stored()));
        Program last = steps.get(steps.size() - 1).program();
        StringBuilder out = new StringBuilder();
        for (int i = 0; everyStep && i < steps.size(); i++) {
            Program program = steps.get(i).program();
            boolean same = i > 0
                    && program.toString().equals(steps.get(i - 1).program().toString());
            out.append("% after ").append(steps.get(i).name()).append(same ? ": no change\n" : ":\n");
            (same ? List.<Rule>of() : program.rules())
                    .forEach(rule ->
                            out.append("%   ").append(printer.rule(rule)).append('\n'));
            out.append('\n');
        }
        passedOver()
                .forEach(note -> out.append("% ")
                        .append(note.toString().replaceAll("[\r\n]", " "))
                        .append('\n'));
        paragraph(out, declarations(last, printer));
        List<String> facts = new ArrayList<>();
        for (Relation relation : relations()) {
            relation.facts().forEach(row -> facts.add(printer.fact(relation.stored(), row)));
            if (relation.hasTable() && relation.hasRules()) {
                rowsOfTable.apply(relation.tableName()).forEach(row -> facts.add(printer.fact(relation.stored(), row)));
            }
        }
        last.rules().stream()
                .flatMap(rule -> rule.atoms().stream())
                .map(Atom::predicate)
                .distinct()
                .filter(predicate -> predicate instanceof Predicate.Stored stored && stored.isNumbered())
                .forEach(numbered -> {
                    List<List<Value>> rows = rowsOfTable.apply(numbered.userName());
                    for (int row = 0; row < rows.size(); row++) {
                        facts.add(printer.fact(
                                numbered,
                                Stream.concat(rows.get(row).stream(), Stream.of(Value.of(row)))
                                        .toList()));
                    }
                });
        paragraph(out, facts);
        paragraph(out, last.rules().stream().map(printer::rule).toList());
        paragraph(
                out,
                checked.queries().stream()
                        .map(query -> "?- " + query.text() + ".")
                        .toList());
        return out.toString().stripTrailing() + "\n";
    }

    private List<String> declarations(Program program, Printer printer) {
        List<String> lines = new ArrayList<>();
        if (checked.mayHoldNull()) {
            lines.add(":- " + Declarations.NULL_IS_CONSTANT + ".");
        }
        Set<Predicate> empty = new LinkedHashSet<>();
        program.definitions().keySet().stream()
                .filter(predicate -> program.rulesOf(predicate).isEmpty())
                .forEach(empty::add);
        Set<Predicate> asked = new HashSet<>();
        checked.clauses().stream()
                .filter(clause -> belongsToQuery(clause.predicate()))
                .forEach(clause -> clause.atoms().forEach(atom -> asked.add(atom.predicate())));
        boolean namesColumns =
                checked.queries().stream().anyMatch(query -> query.text().contains(":"));
        for (Relation relation : relations()) {
            boolean isAsked = asked.contains(relation.predicate());
            if (relation.hasRules() && !program.defines(relation.predicate()) && !isAsked) {
                continue;
            }
            boolean hasDecimals = relation.columns().stream().anyMatch(column -> column.type() == Type.DECIMAL);
            if (relation.isDeclared() || (isAsked && (namesColumns || hasDecimals))) {
                lines.add(relationDeclaration(relation));
            } else if (relation.hasRules() ? !program.defines(relation.predicate()) : !relation.hasRows()) {
                empty.add(relation.hasRules() ? relation.predicate() : relation.stored());
            }
            if (relation.hasRules() && relation.hasTable() && relation.facts().isEmpty()) {
                empty.add(relation.stored());
            }
        }
        empty.forEach(predicate -> lines.add(":- dynamic " + printer.name(predicate) + "/" + predicate.arity() + "."));
        program.definitions().keySet().stream()
                .filter(program.coinductive()::contains)
                .forEach(predicate ->
                        lines.add(":- coinductive " + printer.name(predicate) + "/" + predicate.arity() + "."));
        program.groups().stream()
                .filter(program::needsSettling)
                .map(group -> group.iterator().next())
                .forEach(predicate ->
                        lines.add(":- acyclic " + printer.name(predicate) + "/" + predicate.arity() + "."));
        return lines;
    }

    private static String relationDeclaration(Relation relation) {
        String columns = relation.columns().stream()
                .map(column -> Printer.text(column.name())
                        + (column.type() == Type.ANY ? "" : ": " + column.type().id()))
                .collect(joining(", "));
        return ":- relation " + Printer.text(relation.name()) + "(" + columns + ").";
    }

    private static void paragraph(StringBuilder out, List<String> lines) {
        lines.forEach(line -> out.append(line).append('\n'));
        out.append(lines.isEmpty() ? "" : "\n");
    }
}
