package dev.hornbeam.database.sql.plan;

import java.util.List;
import java.util.Map;

/** A query's plan, with the feeds and the constants that its generated code refers to by number and name. */
record CompiledQuery(Subplan plan, List<Feed> feeds, Map<String, Object> stash) {}
