package dev.hornbeam.transform;

import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.Modes;
import java.util.List;

/** Improves, from what it knows of the data, the order that the shape of a rule suggests. */
public interface BodyPlanner {
    BodyPlanner BY_SHAPE = (rule, head, modes) -> rule.body();

    /** The rule's body is in a safe order for a call with that binding, and so is the result. */
    List<Literal> reorder(Rule rule, Binding head, Modes modes);
}
