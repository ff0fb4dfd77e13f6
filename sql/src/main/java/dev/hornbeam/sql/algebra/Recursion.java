package dev.hornbeam.sql.algebra;

import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.sql.type.DataType;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** Queries that read each other. {@code linear} says that no branch reads them twice, or in a subquery. */
public record Recursion(List<Member> members, boolean keepsDuplicates, boolean linear, Span place) {
    /** {@code working} holds its rows for the next round. Seeds do not read the recursion, and steps do. */
    public record Member(
            String name, Expr.Variable working, List<DataType> types, List<BoundQuery> seeds, List<BoundQuery> steps) {
        public List<BoundQuery> branches() {
            return Stream.concat(seeds.stream(), steps.stream()).toList();
        }
    }

    public boolean isReadBy(Rel relation) {
        BitSet free = Slots.free(relation);
        return members.stream().anyMatch(member -> free.get(member.working().slot()));
    }
}
