/**
 * The way of a query. {@code plan} makes its plan. {@link Answers} streams its rows from {@link Attempts}, which runs one {@link
 * Evaluation} at a time over a {@link Workspace}. That gives goals to {@code goal}, whose bodies {@code join} runs a row at a time,
 * and whole relations to {@code bottomup}, whose bodies {@code batch} runs a batch at a time. {@link QuerySeries} answers all the
 * queries of a file. Internal: it may change in any release.
 */
@NullMarked
package dev.hornbeam.engine;

import org.jspecify.annotations.NullMarked;
