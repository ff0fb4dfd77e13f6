package dev.hornbeam.database.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the answers of a watched query differ from those of the last change. Rows are as in an {@link AnswerStream}.
 *
 * @param commit the number of the commit that has these answers
 */
public record AnswerChange(long commit, List<List<@Nullable Object>> added, List<List<@Nullable Object>> removed) {}
