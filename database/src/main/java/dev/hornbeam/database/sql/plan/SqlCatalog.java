package dev.hornbeam.database.sql.plan;

import dev.hornbeam.database.StoredProgram;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Structure;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.calcite.jdbc.CalciteSchema;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.schema.impl.AbstractTable;
import org.apache.calcite.sql.type.SqlTypeName;

/** The tables and derived relations that one statement can name, and the working tables that it adds. */
public final class SqlCatalog {
    public static final String SCHEMA = "public";

    /** The extra column of a table that is named {@link #withRowIds}. */
    public static final String ROW_ID = "row\tid";

    /** A feed as Calcite sees it. */
    static final class FeedTable extends AbstractTable {
        final Feed feed;

        FeedTable(Feed feed) {
            this.feed = feed;
        }

        @Override
        public RelDataType getRowType(RelDataTypeFactory factory) {
            return feed.rowType();
        }
    }

    final CalciteSchema root = CalciteSchema.createRootSchema(false, false);
    private final CalciteSchema schema = root.add(SCHEMA, new org.apache.calcite.schema.impl.AbstractSchema());
    private final Set<String> names = new TreeSet<>();
    private int temporaries;

    SqlCatalog(StoredProgram program, Snapshot snapshot, Span place) {
        Map<String, Feed> feeds = new HashMap<>();
        program.structure().tables().forEach((name, layout) -> {
            RelDataTypeFactory.Builder row =
                    SqlTypes.FACTORY.builder().addAll(rowType(layout).getFieldList());
            double size = (double) snapshot.table(name).rowCount();
            feeds.put(name, new TableFeed(name, row.build(), size, Map.of()));
            schema.add(
                    withRowIds(name),
                    new FeedTable(new TableFeed(
                            name, row.add(ROW_ID, SqlTypeName.BIGINT).build(), size, Map.of())));
        });
        RuleFeed.Rules rules = new RuleFeed.Rules(program, List.of(), Map.of(), Map.of(), place);
        for (Relation relation : program.derivedRelations()) {
            RelDataTypeFactory.Builder row = SqlTypes.FACTORY.builder();
            columnsOf(relation)
                    .forEach(column ->
                            row.add(column.name(), SqlTypes.of(SqlType.of(column.type()), SqlTypes.OPEN_SCALE, true)));
            feeds.remove(relation.hasTable() ? Schema.tableName(relation.name()) : relation.name());
            feeds.put(relation.name(), new RuleFeed(relation.name(), row.build(), relation.columns(), rules, Map.of()));
        }
        feeds.forEach((name, feed) -> schema.add(name, new FeedTable(feed)));
        names.addAll(feeds.keySet());
    }

    /** The columns that SQL sees. A relation with no arguments has one row, which says whether it holds. */
    public static List<Column> columnsOf(Relation relation) {
        return relation.columns().isEmpty() ? List.of(new Column("answer", Type.BOOLEAN, false)) : relation.columns();
    }

    public static RelDataType rowType(Structure.Layout layout) {
        RelDataTypeFactory.Builder row = SqlTypes.FACTORY.builder();
        for (int i = 0; i < layout.uses().size(); i++) {
            TableColumn column = layout.definition().columns().get(i);
            row.add(
                    column.name(),
                    SqlTypes.of(
                            column.type(),
                            layout.uses().get(i).scale(),
                            layout.uses().get(i).hasNull()));
        }
        return row.build();
    }

    /** No table can have a tab in its name, so these hide none. */
    public static String withRowIds(String table) {
        return table + "\t";
    }

    /** Returns the name under which the feed can be selected from. */
    public String add(Feed feed) {
        String name = "\t" + temporaries++;
        schema.add(name, new FeedTable(feed));
        return name;
    }

    public Set<String> names() {
        return names;
    }
}
