package dev.hornbeam.storage.store;

import dev.hornbeam.storage.block.ValueBytes;
import dev.hornbeam.storage.file.RecordFile;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.WriteBuffer;

/**
 * The receipts of the latest commits that had one. They are stored a page to a record, each naming the page before, so a commit
 * writes one small record. The oldest pages are let go.
 */
final class Receipts {
    static final Receipts NONE = new Receipts(List.of());

    private static final int PAGE_BYTES = 4096;
    private static final int MOST_PAGES = 2048;

    private record Page(long key, int bytes, Map<String, byte[]> byName) {}

    private final List<Page> pages;

    private Receipts(List<Page> pages) {
        this.pages = pages;
    }

    /** Reads what {@link #writeTo} wrote, which a head may lack. */
    static Receipts read(ByteBuffer head, LongFunction<ByteBuffer> records) {
        Deque<Page> pages = new ArrayDeque<>();
        int count = head.hasRemaining() ? DataUtils.readVarInt(head) : 0;
        for (long key = count == 0 ? 0 : DataUtils.readVarLong(head); pages.size() < count; ) {
            ByteBuffer in = records.apply(key);
            Page page = new Page(key, in.remaining(), new HashMap<>());
            key = DataUtils.readVarLong(in);
            while (in.hasRemaining()) {
                String name = ValueBytes.readText(in);
                byte[] contents = new byte[DataUtils.readVarInt(in)];
                in.get(contents);
                page.byName().put(name, contents);
            }
            pages.push(page);
        }
        return new Receipts(List.copyOf(pages));
    }

    void writeTo(WriteBuffer head) {
        if (!pages.isEmpty()) {
            head.putVarInt(pages.size()).putVarLong(pages.get(pages.size() - 1).key());
        }
    }

    Optional<byte[]> find(String name) {
        for (Page page : pages) {
            if (page.byName().containsKey(name)) {
                return Optional.of(page.byName().get(name));
            }
        }
        return Optional.empty();
    }

    /** These and one more, whose record is added to {@code records}. */
    Receipts with(String name, byte[] contents, RecordFile file, Map<Long, byte[]> records) {
        List<Page> later = new ArrayList<>(pages);
        Map<String, byte[]> last = new HashMap<>(Map.of(name, contents));
        if (!later.isEmpty() && later.get(later.size() - 1).bytes() < PAGE_BYTES) {
            last.putAll(later.remove(later.size() - 1).byName());
        }
        WriteBuffer out = ValueBytes.newBuffer(2 * PAGE_BYTES)
                .putVarLong(later.isEmpty() ? 0 : later.get(later.size() - 1).key());
        last.forEach((each, bytes) -> {
            ValueBytes.writeText(each, out);
            out.putVarInt(bytes.length).put(bytes);
        });
        byte[] record = ValueBytes.toArray(out);
        Page page = new Page(file.newKey(), record.length, last);
        records.put(page.key(), record);
        later.add(page);
        return new Receipts(later.subList(Math.max(0, later.size() - MOST_PAGES), later.size()));
    }

    /** The records that these need, and those of the next commit do not. Only the first and the last page can go. */
    List<Long> keysDroppedBy(Receipts next) {
        return pages.isEmpty() || next == this
                ? List.of()
                : Stream.of(pages.get(0), pages.get(pages.size() - 1))
                        .map(Page::key)
                        .filter(key -> next.pages.stream().noneMatch(page -> page.key() == key))
                        .toList();
    }
}
