package dev.hornbeam.engine.plan;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.logic.Predicate.Adorned;

/** All that a plan is made from but the data, so that it can be made again when more is known. */
record Question(CheckedProgram checked, Query query, Adorned goal, Planner.Options options, LaterQueries later) {}
