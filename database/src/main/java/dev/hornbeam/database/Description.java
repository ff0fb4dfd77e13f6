package dev.hornbeam.database;

import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Heading;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a statement takes and gives, before it runs. A statement that gives no rows has no heading. */
public record Description(
        List<DataType> parameters, @Nullable Heading heading, List<String> labels) {}
