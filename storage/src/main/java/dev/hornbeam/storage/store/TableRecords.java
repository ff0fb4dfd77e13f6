package dev.hornbeam.storage.store;

import dev.hornbeam.storage.block.ValueBytes;
import dev.hornbeam.storage.file.RecordSource;
import dev.hornbeam.storage.schema.Binary;
import dev.hornbeam.storage.schema.TableDefinition;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.WriteBuffer;

/** The bytes of a table's manifest, which lists its blocks, and of the changes that small commits have made since. */
final class TableRecords {
    private TableRecords() {}

    static byte[] manifest(TableVersion version) {
        if (!version.layers.isEmpty()) {
            throw new IllegalArgumentException("a manifest has no room for changes");
        }
        WriteBuffer out = ValueBytes.newBuffer(1024);
        ByteArrayOutputStream definition = new ByteArrayOutputStream();
        try {
            Binary.writeDefinition(version.definition(), new DataOutputStream(definition));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        ValueBytes.writeBytes(definition.toByteArray(), out.putVarLong(version.number()));
        version.totals
                .uses()
                .forEach(use -> out.put((byte) (use.hasNull() ? 1 : 0)).putVarInt(use.scale()));
        out.putVarLong(version.totals.lastId()).putVarInt(version.baseline.blocks.size());
        for (Block block : version.baseline.blocks) {
            out.putVarLong(block.key())
                    .putVarInt(block.bytes())
                    .putVarInt(block.rows())
                    .putVarLong(block.firstId())
                    .putVarLong(block.lastId());
            out.putVarInt(block.deleted().length);
            long before = block.firstId();
            for (long id : block.deleted()) {
                out.putVarLong(id - before);
                before = id;
            }
        }
        return ValueBytes.toArray(out);
    }

    static TableVersion readManifest(ByteBuffer in, RecordSource source) {
        long number = DataUtils.readVarLong(in);
        TableDefinition definition;
        try {
            definition = Binary.readDefinition(new DataInputStream(new ByteArrayInputStream(ValueBytes.readBytes(in))));
        } catch (IOException impossibleUnderItsChecksum) {
            throw new UncheckedIOException(impossibleUnderItsChecksum);
        }
        List<ColumnUse> uses = new ArrayList<>();
        while (uses.size() < definition.columns().size()) {
            uses.add(new ColumnUse(in.get() == 1, DataUtils.readVarInt(in)));
        }
        long lastId = DataUtils.readVarLong(in);
        List<Block> blocks = new ArrayList<>();
        long rows = 0;
        for (int left = DataUtils.readVarInt(in); left > 0; left--) {
            blocks.add(readBlock(in));
            rows += blocks.get(blocks.size() - 1).liveRows();
        }
        return TableVersion.empty(definition, number, source).on(blocks, new RowCounts(lastId, rows, uses));
    }

    /** One commit's changes. They begin with the key of the table's record before them. */
    static byte[] changes(Changes changes, long earlierKey) {
        WriteBuffer out = ValueBytes.newBuffer(256).putVarLong(earlierKey);
        for (Collection<Row> rows : List.of(changes.deleted(), changes.inserted())) {
            out.putVarInt(rows.size());
            rows.forEach(row -> row.write(out));
        }
        return ValueBytes.toArray(out);
    }

    /** The buffer must stand behind the earlier key. */
    static Changes readChanges(ByteBuffer in, int arity) {
        Changes changes = new Changes();
        for (int left = DataUtils.readVarInt(in); left > 0; left--) {
            changes.delete(Row.read(in, arity));
        }
        for (int left = DataUtils.readVarInt(in); left > 0; left--) {
            changes.insert(Row.read(in, arity));
        }
        return changes;
    }

    private static Block readBlock(ByteBuffer in) {
        Block block = new Block(
                DataUtils.readVarLong(in),
                DataUtils.readVarInt(in),
                DataUtils.readVarInt(in),
                DataUtils.readVarLong(in),
                DataUtils.readVarLong(in),
                new long[DataUtils.readVarInt(in)],
                false);
        long id = block.firstId();
        for (int i = 0; i < block.deleted().length; i++) {
            id += DataUtils.readVarLong(in);
            block.deleted()[i] = id;
        }
        return block;
    }
}
