package dev.hornbeam.storage.store;

import java.util.ArrayList;
import java.util.List;

/**
 * A transaction's changes to one table, in a form that its queries can read. A query needs a state that stays as it is, and to copy
 * and index all changes for each would make a long transaction quadratic. So the changes since the last query become a layer, which
 * never changes again, and small layers are merged until each is several times the size of the one above it.
 */
final class ChangeLayers {
    private static final int GROWTH = 8;

    /** Fewer rows than this are not worth a layer that every look-up must pass. */
    private static final int FEW_ROWS = 32;

    private record Layer(Changes changes, RowCounts counts) {}

    private final List<Layer> layers = new ArrayList<>();
    private Changes recent;

    /** Begins with a copy of the changes so far. */
    ChangeLayers(Changes earlier) {
        this.recent = earlier.then(new Changes());
    }

    /** Where later changes are to be noted. */
    Changes recent() {
        return recent;
    }

    /** The table with all changes so far. */
    TableVersion over(TableVersion table) {
        if (recent.size() > 0) {
            Changes top = recent;
            recent = new Changes();
            while (!layers.isEmpty()
                    && layers.get(layers.size() - 1).changes().size() < Math.max(FEW_ROWS, GROWTH * top.size())) {
                top = layers.remove(layers.size() - 1).changes().then(top);
            }
            layers.add(new Layer(top, RowCounts.empty(table.arity()).after(top)));
        }
        TableVersion version = table;
        for (Layer layer : layers) {
            version = version.under(layer.changes(), layer.counts());
        }
        return version;
    }
}
