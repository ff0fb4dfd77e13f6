package dev.hornbeam.engine.plan;

/** Which bindings a plan passes into lower groups. */
public enum Passing {
    /** Those that are expected to pick out a small part of the relation. */
    WHERE_IT_PAYS,
    ALWAYS,
    /** Only those without which a rule would have an unbound variable. */
    WHERE_NEEDED
}
