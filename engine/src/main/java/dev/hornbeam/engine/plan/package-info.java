/** Makes a query's plan from its rules and the statistics of its tables. Evaluators only run what it decides. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.engine.plan;

import org.jspecify.annotations.NullMarked;
