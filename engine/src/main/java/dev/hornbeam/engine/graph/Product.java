package dev.hornbeam.engine.graph;

import dev.hornbeam.engine.path.Chain;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A chain, to be fired by the new pairs of one of its links. They are led left to the chain's start and right to its end, and
 * the head gains every pair of a node from the one side with a node from the other.
 *
 *
 * @param leftwards the rows of the links before it, nearest first and reversed
 */
record Product(Chain chain, Matrix head, List<long[] @Nullable []> leftwards, List<long[] @Nullable []> rightwards) {}
