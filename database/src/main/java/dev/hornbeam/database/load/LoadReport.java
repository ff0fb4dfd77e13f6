package dev.hornbeam.database.load;

import dev.hornbeam.language.value.Column;
import java.util.List;

/** What a load did to one table, and what it decided on the way. A note about no one table has an empty {@code table}. */
public record LoadReport(String table, String action, long rows, List<Column> columns, List<String> notes) {}
