package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.Arrays;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Numbered sets of ids. A set within one word needs no array of its own; a larger one is a list, a hash table or a bitmap, as its
 * size and density ask. Threads may add to different sets at once, or all read.
 */
@SuppressWarnings("EnumOrdinal") // A set's kind is packed into two bits of its head.
public final class IdSets {
    private static final int LIST = SetKind.LIST.ordinal();
    private static final int HASH = SetKind.HASH.ordinal();
    private static final int BITMAP = SetKind.BITMAP.ordinal();
    private static final int KIND_BITS = 2;
    private static final int COUNT_SHIFT = Integer.SIZE + KIND_BITS;
    private static final int LONGEST_LIST = 8;

    /** A bitmap is used where at least one word in so many holds an id. */
    private static final int WORDS_PER_ENTRY = 8;

    private static final int BYTES_PER_SET = Long.BYTES + Integer.BYTES;

    private final Memory memory;

    /** A set's only entry; or, with no bits, its kind and its number of entries in place of the word; or zero if it is empty. */
    private long[] heads = {};

    private long[][] bodies = {};

    public IdSets(Memory memory) {
        this.memory = memory;
    }

    /** Makes sure that the sets below {@code count} exist. New ones are empty. */
    public void ensure(int count) {
        if (count > heads.length) {
            int length = (int) Math.min(Math.max(count, heads.length * 3L / 2 + 4), Integer.MAX_VALUE - 8);
            memory.charge((long) BYTES_PER_SET * (length - heads.length));
            heads = Arrays.copyOf(heads, length);
            bodies = Arrays.copyOf(bodies, length);
        }
    }

    long bytes() {
        long bytes = (long) BYTES_PER_SET * heads.length;
        for (int set = 0; set < heads.length; set++) {
            bytes += hasBody(heads[set]) ? SetScratch.bytesOf(bodies[set].length) : 0;
        }
        return bytes;
    }

    public boolean isEmpty(int set) {
        return heads[set] == 0;
    }

    public int entryCount(int set) {
        long head = heads[set];
        return Entries.bits(head) != 0 ? 1 : (int) (head >>> COUNT_SHIFT);
    }

    /** The id in a set that has just one. */
    public int only(int set) {
        return Entries.lowestId(heads[set], Entries.bits(heads[set]));
    }

    /** Makes the id the only one in a set that has at most one. */
    public void setOnly(int set, int id) {
        heads[set] = Entries.ofId(id);
    }

    public boolean contains(int set, int id) {
        return (bitsOf(set, Entries.wordOfId(id)) & 1 << id) != 0;
    }

    public void forEach(int set, IntConsumer action) {
        Entries entries = new Entries();
        read(set, entries);
        for (int i = 0; i < entries.size(); i++) {
            long entry = entries.array()[i];
            for (int bits = Entries.bits(entry); bits != 0; bits &= bits - 1) {
                action.accept(Entries.lowestId(entry, bits));
            }
        }
    }

    /** Appends the set's entries, in no particular order. */
    public void read(int set, Entries into) {
        long head = heads[set];
        if (Entries.bits(head) != 0) {
            into.add(head);
        } else if (head != 0) {
            long[] entries = into.reserve((int) (head >>> COUNT_SHIFT) + 1);
            into.resize(
                    kind(head) == BITMAP
                            ? readBitmap(bodies[set], entries, into.size())
                            : readEntries(bodies[set], entries, into.size()));
        }
    }

    /**
     * Copies those ids of some entries that the set has, or else those that it lacks, and returns where the copy ends. It may
     * overwrite the entries.
     */
    public int filter(int set, boolean keepMembers, long[] entries, int from, int to, long[] into, int start) {
        long head = heads[set];
        int flip = keepMembers ? 0 : -1;
        int end = start;
        if (Entries.bits(head) == 0 && kind(head) == BITMAP) {
            long[] bitmap = bodies[set];
            for (int i = from; i < to; i++) {
                end = keep(entries[i], bitmapBits(bitmap, Entries.word(entries[i])) ^ flip, into, end);
            }
        } else {
            for (int i = from; i < to; i++) {
                end = keep(entries[i], bitsOf(set, Entries.word(entries[i])) ^ flip, into, end);
            }
        }
        return end;
    }

    /** Adds the ids of one entry, and returns the bits of those that are new. */
    public int add(int set, long entry, SetScratch scratch) {
        long head = heads[set];
        if (head == 0 || (Entries.bits(head) != 0 && Entries.word(head) == Entries.word(entry))) {
            heads[set] = head | entry;
            return Entries.bits(entry & ~head);
        }
        int missing = Entries.bits(entry) & ~bitsOf(set, Entries.word(entry));
        if (missing != 0) {
            scratch.oneEntry[0] = entry;
            addToBody(set, scratch.oneEntry, 0, 1, scratch);
        }
        return missing;
    }

    /**
     * Adds one entry to each of some sets, where the set stays within one word, and leaves only the new ids in that entry. Lists
     * the other rows, for {@link #add}, and returns how many they are. It has no branch, since none could be predicted.
     */
    public int addWithinWords(int[] sets, long[] entries, int rows, int[] otherRows) {
        int others = 0;
        for (int row = 0; row < rows; row++) {
            long head = heads[sets[row]];
            long entry = entries[row];
            int hasBits = oneUnlessZero(Entries.bits(head));
            int other = hasBits * oneUnlessZero(Entries.word(head ^ entry))
                    | (1 - hasBits) * oneUnlessZero(Entries.word(head));
            long fits = other - 1L;
            heads[sets[row]] = head | (entry & fits);
            entries[row] = entry & ~(head & fits & 0xFFFFFFFFL);
            otherRows[others] = row;
            others += other;
        }
        return others;
    }

    /** Gives each of some sets that is empty its row's entry. Lists those sets, and returns how many they are. */
    public int startEmptyOnes(int[] sets, long[] entries, int rows, int[] started) {
        int count = 0;
        for (int row = 0; row < rows; row++) {
            long head = heads[sets[row]];
            long held = (head | -head) >> (Long.SIZE - 1);
            heads[sets[row]] = head | (entries[row] & ~held);
            started[count] = sets[row];
            count += 1 + (int) held;
        }
        return count;
    }

    /** Writes the only entry of each of some sets, and returns whether all of them are within one word. */
    public boolean readWords(int[] sets, int rows, long[] into) {
        int all = 1;
        for (int row = 0; row < rows; row++) {
            into[row] = heads[sets[row]];
            all &= oneUnlessZero(Entries.bits(into[row]));
        }
        return all == 1;
    }

    /** Adds one id to each of some sets. Those that stay within a word go first, in a loop whose misses overlap. */
    void addEach(int[] sets, int[] ids, int rows, SetScratch scratch) {
        long[] entries = scratch.batchEntries(rows);
        int[] otherRows = scratch.batchRows;
        for (int row = 0; row < rows; row++) {
            entries[row] = Entries.ofId(ids[row]);
        }
        int others = addWithinWords(sets, entries, rows, otherRows);
        for (int i = 0; i < others; i++) {
            add(sets[otherRows[i]], entries[otherRows[i]], scratch);
        }
    }

    public void addAll(int set, long[] entries, int from, int to, SetScratch scratch) {
        if (to - from == 1) {
            add(set, entries[from], scratch);
        } else {
            addToBody(set, entries, from, to, scratch);
        }
    }

    /**
     * Moves some sets that are not empty into the first places of {@code into}, which are. It stops once it has moved
     * {@code mostEntries}, and returns how many sets that was.
     */
    public int moveAll(int[] sets, int from, int to, int mostEntries, IdSets into) {
        long entries = 0;
        int place = 0;
        for (; from + place < to && entries < mostEntries; place++) {
            int set = sets[from + place];
            long head = heads[set];
            heads[set] = 0;
            into.heads[place] = head;
            if (Entries.bits(head) == 0) {
                into.bodies[place] = bodies[set];
                forgetBody(set);
                entries += head >>> COUNT_SHIFT;
            }
            entries++;
        }
        return place;
    }

    /** Empties the sets below {@code count}. */
    public void clear(int count, SetScratch scratch) {
        for (int set = Math.min(count, heads.length) - 1; set >= 0; set--) {
            if (hasBody(heads[set])) {
                scratch.free(bodies[set]);
                forgetBody(set);
            }
            heads[set] = 0;
        }
    }

    /** Empties all sets, and gives back their room. */
    public void release(SetScratch scratch) {
        clear(heads.length, scratch);
        memory.charge(-(long) BYTES_PER_SET * heads.length);
        heads = new long[0];
        bodies = new long[0][];
    }

    @SuppressWarnings("NullAway") // A head says whether its body is there.
    private void forgetBody(int set) {
        bodies[set] = null;
    }

    private static boolean hasBody(long head) {
        return head != 0 && Entries.bits(head) == 0;
    }

    private static int kind(long head) {
        return Entries.word(head) & ((1 << KIND_BITS) - 1);
    }

    private static long head(int kind, int entryCount) {
        return (long) entryCount << COUNT_SHIFT | (long) kind << Integer.SIZE;
    }

    /** Whether any bit survives cannot be predicted, so each entry is written, and counted only if one does. */
    private static int keep(long entry, int mask, long[] into, int end) {
        int bits = Entries.bits(entry) & mask;
        into[end] = Entries.of(Entries.word(entry), bits);
        return end + oneUnlessZero(bits);
    }

    private static int oneUnlessZero(int bits) {
        return (bits | -bits) >>> (Integer.SIZE - 1);
    }

    private int bitsOf(int set, int word) {
        long head = heads[set];
        if (!hasBody(head)) {
            return Entries.word(head) == word ? Entries.bits(head) : 0;
        }
        long[] body = bodies[set];
        if (kind(head) == BITMAP) {
            return bitmapBits(body, word);
        }
        int slot = kind(head) == HASH ? hashSlot(body, word) : listSlot(body, word);
        return slot < body.length ? Entries.bits(body[slot]) : 0;
    }

    private static int bitmapBits(long[] bitmap, int word) {
        int element = ((word - (int) bitmap[0]) >> 1) + 1;
        return element > 0 && element < bitmap.length ? (int) (bitmap[element] >>> ((word & 1) * Integer.SIZE)) : 0;
    }

    /** Where the word stands or would stand, which is the length if the list is full. */
    private static int listSlot(long[] list, int word) {
        int slot = 0;
        while (slot < list.length && list[slot] != 0 && Entries.word(list[slot]) != word) {
            slot++;
        }
        return slot;
    }

    private static int hashSlot(long[] table, int word) {
        int mask = table.length - 1;
        // The hash depends on the table's size, or copying one set into another in slot order would form clusters.
        int hash = (word ^ mask * 0x632BE5AB) * 0x9E3779B9;
        int slot = (hash ^ hash >>> 15) & mask;
        while (table[slot] != 0 && Entries.word(table[slot]) != word) {
            slot = (slot + 1) & mask;
        }
        return slot;
    }

    private static int readEntries(long[] body, long[] into, int start) {
        int end = start;
        for (long entry : body) {
            into[end] = entry;
            end += oneUnlessZero(Entries.bits(entry));
        }
        return end;
    }

    private static int readBitmap(long[] bitmap, long[] into, int start) {
        int end = start;
        int word = (int) bitmap[0];
        for (int element = 1; element < bitmap.length; element++, word += 2) {
            end = keep(Entries.of(word, -1), (int) bitmap[element], into, end);
            end = keep(Entries.of(word + 1, -1), (int) (bitmap[element] >>> Integer.SIZE), into, end);
        }
        return end;
    }

    private void addToBody(int set, long[] entries, int from, int to, SetScratch scratch) {
        int next = hasBody(heads[set]) ? fill(set, kind(heads[set]), entries, from, to) : from;
        if (next < to) {
            fill(set, enlarge(set, entries, next, to, scratch), entries, next, to);
        }
    }

    /** Adds entries for as long as there is room, and returns the position of the first that is left. */
    private int fill(int set, int kind, long[] entries, int from, int to) {
        long[] body = bodies[set];
        int count = (int) (heads[set] >>> COUNT_SHIFT);
        int next = from;
        if (kind == BITMAP) {
            for (; next < to; next++) {
                int word = Entries.word(entries[next]);
                int element = ((word - (int) body[0]) >> 1) + 1;
                if (element <= 0 || element >= body.length) {
                    break;
                }
                int shift = (word & 1) * Integer.SIZE;
                count += 1 - oneUnlessZero((int) (body[element] >>> shift));
                body[element] |= Integer.toUnsignedLong(Entries.bits(entries[next])) << shift;
            }
        } else {
            int room = kind == HASH ? roomInHash(body.length) : body.length;
            for (; next < to; next++) {
                int word = Entries.word(entries[next]);
                int slot = kind == HASH ? hashSlot(body, word) : listSlot(body, word);
                if (slot == body.length || body[slot] == 0) {
                    if (count == room) {
                        break;
                    }
                    count++;
                }
                body[slot] |= entries[next];
            }
        }
        heads[set] = head(kind, count);
        return next;
    }

    private static int roomInHash(int length) {
        return length / 8 * 5;
    }

    /** Moves the set into a body that has room for the entries as well, and returns its kind. */
    private int enlarge(int set, long[] entries, int from, int to, SetScratch scratch) {
        Entries old = scratch.moving;
        old.clear();
        read(set, old);
        int held = old.size();
        int count = held + to - from;
        System.arraycopy(entries, from, old.reserve(to - from), held, to - from);
        int lowest = Integer.MAX_VALUE;
        int highest = Integer.MIN_VALUE;
        long[] all = old.array();
        for (int i = 0; i < count; i++) {
            lowest = Math.min(lowest, Entries.word(all[i]));
            highest = Math.max(highest, Entries.word(all[i]));
        }
        long[] before = hasBody(heads[set]) ? bodies[set] : null;
        int kind = highest - lowest < (long) WORDS_PER_ENTRY * count ? BITMAP : count <= LONGEST_LIST ? LIST : HASH;
        if (kind == BITMAP) {
            bodies[set] = newBitmap(lowest, highest, kind(heads[set]) == BITMAP ? before : null, scratch);
        } else if (kind == LIST) {
            bodies[set] = scratch.allocate(SetKind.LIST, count <= LONGEST_LIST / 2 ? LONGEST_LIST / 2 : LONGEST_LIST);
        } else {
            int length = 2 * Integer.highestOneBit(count);
            bodies[set] = scratch.allocate(SetKind.HASH, roomInHash(length) < count ? 2 * length : length);
        }
        if (before != null) {
            scratch.free(before);
        }
        heads[set] = head(kind, 0);
        fill(set, kind, all, 0, held);
        return kind;
    }

    /** A bitmap that has been outgrown gets spare room on that side, so that growing takes linear time in all. */
    private static long[] newBitmap(int lowest, int highest, long @Nullable [] outgrown, SetScratch scratch) {
        int spare = outgrown == null ? 0 : (highest - lowest) / 8 + 2;
        int first = (outgrown != null && lowest < outgrown[0] ? lowest - spare : lowest) & ~3;
        int last = (outgrown != null && highest >= outgrown[0] + 2L * (outgrown.length - 1) ? highest + spare : highest)
                | 3;
        long[] bitmap = scratch.allocate(SetKind.BITMAP, 1 + (last + 1 - first) / 2);
        bitmap[0] = first;
        return bitmap;
    }
}
