package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;

/** A growable list of {@code int}, also used as a stack. */
public final class IntList {
    private static final int[] EMPTY = {};

    private final Memory memory;
    private int[] values = EMPTY;
    private int size;

    public IntList(Memory memory) {
        this.memory = memory;
    }

    public int size() {
        return size;
    }

    public boolean isEmpty() {
        return size == 0;
    }

    public int get(int index) {
        return values[index];
    }

    public void set(int index, int value) {
        values[index] = value;
    }

    /** Returns the index of the new value. */
    public int add(int value) {
        if (size == values.length) {
            values = memory.grow(values, size + 1L);
        }
        values[size] = value;
        return size++;
    }

    public void addAll(int[] more, int count) {
        addAll(more, 0, count);
    }

    public void addAll(int[] more, int from, int count) {
        if ((long) size + count > values.length) {
            values = memory.grow(values, (long) size + count);
        }
        System.arraycopy(more, from, values, size, count);
        size += count;
    }

    public int pop() {
        return values[--size];
    }

    public void removeFirst(int count) {
        System.arraycopy(values, count, values, 0, size - count);
        size -= count;
    }

    public void clear() {
        size = 0;
    }

    /** The array behind the list, which may be longer than it, and is replaced when the list grows. */
    public int[] array() {
        return values;
    }

    public void release() {
        memory.free(values);
        values = EMPTY;
        size = 0;
    }
}
