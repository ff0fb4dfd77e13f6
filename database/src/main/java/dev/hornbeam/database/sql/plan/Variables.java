package dev.hornbeam.database.sql.plan;

import java.time.ZoneOffset;
import java.util.Locale;
import java.util.TimeZone;
import java.util.function.Function;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.linq4j.Linq4j;
import org.apache.calcite.linq4j.QueryProvider;
import org.apache.calcite.rel.type.TimeFrames;
import org.apache.calcite.schema.SchemaPlus;
import org.jspecify.annotations.Nullable;

/** What generated code may ask of its surroundings. SQL's clock runs in UTC, and nothing here tells of the host. */
class Variables implements DataContext {
    private static final TimeZone UTC = TimeZone.getTimeZone(ZoneOffset.UTC);

    private final Function<String, @Nullable Object> others;

    Variables(Function<String, @Nullable Object> others) {
        this.others = others;
    }

    @Override
    public @Nullable Object get(String name) {
        return switch (name) {
            case "timeZone" -> UTC;
            case "locale" -> Locale.ROOT;
            case "timeFrameSet" -> TimeFrames.CORE;
            case "user", "systemUser" -> "hornbeam";
            default -> others.apply(name);
        };
    }

    @Override
    public @Nullable SchemaPlus getRootSchema() {
        return null;
    }

    @Override
    public JavaTypeFactory getTypeFactory() {
        return SqlTypes.FACTORY;
    }

    @Override
    public QueryProvider getQueryProvider() {
        return Linq4j.DEFAULT_PROVIDER;
    }
}
