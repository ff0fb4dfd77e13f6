package dev.hornbeam.souffle.lower;

import dev.hornbeam.formats.table.Names;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.souffle.syntax.Element;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A declared relation, under its full name.
 *
 * @param tables the names under which its input is looked for; none if it has none
 */
public record RelationHeading(
        String name, Element.RelationDeclaration declaration, List<Sort> sorts, List<String> tables) {
    public boolean isEquivalence() {
        return declaration.qualifiers().contains("eqrel");
    }

    /** For an equivalence: the relation of each member to the leader of its class. */
    public String classes() {
        return name + " class";
    }

    /** Named without the ? that some programs begin each with. */
    public List<Column> columns() {
        List<String> names = Names.ofColumns(
                declaration.attributes().stream().map(Element.Attribute::name).toList());
        return IntStream.range(0, sorts.size())
                .mapToObj(i -> new Column(names.get(i), sorts.get(i).kind.type, false))
                .toList();
    }
}
